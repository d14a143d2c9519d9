using System.Collections;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// Refuses an expectation whose key does not exist, or whose value that key can never have. Under 'not' such a one
/// would always be met.
/// </summary>
internal static class ExpectedValues
{
    private static readonly string[] Nothing = ["null", "none", "~"];
    private static readonly string[] YesOrNo = ["yes", "no", "true", "false"];

    /// <summary>All that can be known before the run.</summary>
    public static void RequirePossible(PlannedRun run)
    {
        foreach (Expectation expected in run.Expectations)
        {
            Kind kind = expected.Key switch
            {
                Expectation.Exit => new Kind(["0", "2", "3"]) { HasSize = true },
                Expectation.SameModel when !run.Settings.IsWatch => new Kind([.. YesOrNo, "on", "off"])
                {
                    HasSize = true,
                },
                _ => KindAt(
                    expected,
                    run.Settings.IsWatch ? JsonFiles.Default.WatchSummary : JsonFiles.Default.RunSummary
                ),
            };
            Array.ForEach(expected.Tests, test => Require(kind, expected, test));
        }
    }

    /// <summary>The names of the nodes are known only once the data is.</summary>
    public static void RequireKnownNodes(Expectation expected, Func<Graph>? graph)
    {
        if (
            graph is null
            || NodeNames.Word(expected.Key.Split('.').Last(part => !IsPosition(part)))
                is not ("lostnodes" or "lostlinks" or "doubtfulnodes" or "unfinishednodes" or "source" or "target")
        )
        {
            return;
        }

        IEnumerable<string> names = expected
            .Tests.Where(test => !Expectation.IsBound(test))
            .SelectMany(test => test.Items);
        if (
            names.Except(Nothing).ToArray() is [_, ..] named
            && named.Except(graph().Nodes).ToArray() is [_, ..] unknown
        )
        {
            throw new InputException(
                $"{expected.Origin}: the graph has no node {new NodeNames(graph().Nodes).DescribeMissing(unknown)}."
            );
        }
    }

    private static bool IsPosition(string part) =>
        int.TryParse(part, CultureInfo.InvariantCulture, out int place) && place > 0;

    private static Kind KindAt(Expectation expected, JsonTypeInfo type)
    {
        foreach (string part in expected.Key.Split('.'))
        {
            Type? next =
                type.ElementType is { } item
                && type.Kind != JsonTypeInfoKind.Object
                && (IsPosition(part) || type.Kind == JsonTypeInfoKind.Dictionary)
                    ? item
                    : type
                        .Properties.FirstOrDefault(property => NodeNames.Word(property.Name) == NodeNames.Word(part))
                        ?.PropertyType;
            var known = new NodeNames([.. type.Properties.Select(property => property.Name)]);
            type = Described(
                next
                    ?? throw new InputException(
                        $"{expected.Origin}: summary.json has no {known.DescribeMissing([part])}."
                    )
            );
        }

        return NodeNames.Word(expected.Key) switch
        {
            "engine" => new Kind(WordsOf<EngineKind>()),
            "coordinator" => new Kind([.. WordsOf<CoordinatorKind>(), RunSummary.NoCoordinator]),
            _ => KindOf(type),
        };
    }

    private static JsonTypeInfo Described(Type type) =>
        JsonFiles.Default.GetTypeInfo(Nullable.GetUnderlyingType(type) ?? type)!;

    private static string[] WordsOf<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), DisplayText.Word);

    private static Kind KindOf(JsonTypeInfo described) =>
        described.Type switch
        {
            _ when described.Kind == JsonTypeInfoKind.Enumerable => KindOf(Described(described.ElementType!)) with
            {
                HasSize = true,
                IsList = true,
            },
            _ when described.Kind != JsonTypeInfoKind.None => new Kind("nothing, since it has keys of its own", _ =>
                false
            ),
            { IsEnum: true } type => new Kind([
                .. ((IEnumerable)Enum.GetValues(type))
                    .Cast<object>()
                    .Select(value => JsonSerializer.Serialize(value, described).Trim('"')),
            ]),
            var type when type == typeof(bool) => new Kind(YesOrNo),
            var type when type == typeof(string) => new Kind("a text", _ => true),
            var type when type == typeof(double) => new Kind("a number", text => Expectation.Number(text) is not null)
            {
                HasSize = true,
            },
            _ => new Kind("a whole number", text => Expectation.Number(text) is { } number && double.IsInteger(number))
            {
                HasSize = true,
            },
        };

    private static void Require(Kind kind, Expectation expected, Assignment test)
    {
        string? problem = test.Items.Except(Nothing).FirstOrDefault(item => !kind.Allows(item)) switch
        {
            _ when Expectation.IsBound(test) => kind.HasSize
                ? null
                : $"has no {test.Key}, since it is not a number or a list",
            { } impossible => $"can never be '{impossible}'. It is {kind.InWords}",
            _ => test.Items.Length == 1 || kind.IsList ? null : "is one value, and never a list",
        };
        if (problem is not null)
        {
            throw new InputException($"{expected.Origin}: {expected.Key} {problem}.");
        }
    }

    /// <summary>What a value, or each item of a list, can be.</summary>
    private sealed record Kind(string InWords, Func<string, bool> Allows)
    {
        public Kind(string[] words)
            : this($"one of {string.Join(", ", words)}", words.Contains) { }

        public bool HasSize { get; init; }

        public bool IsList { get; init; }
    }
}
