using System.Text.Json;
using System.Text.Json.Nodes;
using NetworkFilterActors.Cli.Settings;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>What a run must give: one entry under 'expect'.</summary>
/// <param name="Key">A path in summary.json, or one of the two special keys.</param>
/// <param name="Origin">Its file and line.</param>
/// <param name="Tests">Each under its word, such as min. A plain value is under <see cref="Is"/>.</param>
internal sealed record Expectation(string Key, string Origin, Assignment[] Tests)
{
    public const string Exit = "exit";
    public const string SameModel = "same-model";
    public const string Is = "is";

    public static IReadOnlyList<string> Words { get; } = ["min", "max", "not", "contains"];

    /// <summary>Why it is not checked, if it is not.</summary>
    public string? SkippedBecause { get; init; }

    /// <summary>As a scenario has it.</summary>
    public string Text =>
        Tests is [{ Key: Is } only]
            ? ValueOf(only)
            : $"{{{string.Join(", ", Tests.Select(test => $"{test.Key}: {ValueOf(test)}"))}}}";

    public static bool IsBound(Assignment test) => test.Key is "min" or "max";

    /// <summary>A list's items, or the one value.</summary>
    public static string[] TextsOf(JsonNode? value) =>
        value switch
        {
            JsonArray items => [.. items.SelectMany(TextsOf)],
            null => [],
            _ =>
            [
                value.GetValueKind() switch
                {
                    JsonValueKind.True => "yes",
                    JsonValueKind.False => "no",
                    _ => $"{value}",
                },
            ],
        };

    public static string Show(JsonNode? value) =>
        value is JsonArray
            ? $"[{Plural.FirstFew(TextsOf(value), most: 10)}]"
            : TextsOf(value).SingleOrDefault("nothing");

    public void Validate()
    {
        foreach (Assignment test in Tests)
        {
            Setting.Check(
                () =>
                    _ =
                        IsBound(test) ? test.Number()
                        : Key == Exit && test.Key == Is ? test.Whole()
                        : 0,
                [test]
            );
        }

        if (Key == SameModel && Tests is [{ Key: Is } answer])
        {
            Setting.Check(() => answer.YesOrNo(), [answer]);
        }
    }

    /// <summary>Only that it is not something, which a value that is absent would meet by accident.</summary>
    public bool IsOnlyDenial =>
        Array.TrueForAll(Tests, test => test is { Key: "not", Items: not ["null" or "none" or "~"] });

    /// <summary>A list is compared in any order, and its min and max are those of its length.</summary>
    public bool IsMetBy(JsonNode? value) => Array.TrueForAll(Tests, test => Passes(test, value));

    private static string ValueOf(Assignment test) =>
        test.Items is [var one] ? YamlText.Scalar(one) : YamlText.List(test.Items);

    private static bool Passes(Assignment test, JsonNode? value)
    {
        string[] got = TextsOf(value);
        double? size = value is JsonArray items ? items.Count : Number(got.FirstOrDefault());
        bool IsEqual() =>
            (value is null && test.Items is ["null" or "none" or "~"])
            || (got.Length == test.Items.Length && test.Items.All(item => got.Any(own => AreAlike(item, own))));
        return test.Key switch
        {
            "min" => size >= test.Number(),
            "max" => size <= test.Number(),
            "not" => !IsEqual(),
            "contains" => test.Items.All(item =>
                got.Any(own =>
                    AreAlike(item, own) || (own.Contains(' ') && own.Contains(item, StringComparison.Ordinal))
                )
            ),
            _ => IsEqual(),
        };
    }

    public static double? Number(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : null;

    private static bool AreAlike(string wanted, string got) =>
        got
            == wanted switch
            {
                "true" => "yes",
                "false" => "no",
                _ => wanted,
            }
        || (Number(wanted) is { } number && number == Number(got));
}
