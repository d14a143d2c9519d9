using NetworkFilterActors.Actors;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The keys of one entry under 'faults'.</summary>
internal static class FaultTable
{
    public static IReadOnlyList<Setting<Fault>> All { get; } =
    [
        Key("kind", (fault, value) => fault with { Kind = value.Choice<FaultKind>() }),
        Key("probability", (fault, value) => fault with { Probability = value.Number() }),
        Key("enter", (fault, value) => fault with { Enter = value.Number() }),
        Key("leave", (fault, value) => fault with { Leave = value.Number() }),
        Key("delay", (fault, value) => fault with { Delay = value.Duration() }),
        Key("jitter", (fault, value) => fault with { Jitter = value.Duration() }),
        Key("nodes", (fault, value) => fault with { Nodes = value.Items }),
        Key("links", (fault, value) => fault with { Links = Pairs(value) }),
        Key("one-way", (fault, value) => fault with { OneWay = value.YesOrNo() }),
        Key("traffic", (fault, value) => fault with { Traffic = value.Choice<FaultTraffic>() }),
        Key("size", (fault, value) => fault with { Size = value.Number() }),
        Key("from-row", (fault, value) => fault with { FromRow = value.Whole() }),
        Key("count", (fault, value) => fault with { Count = value.Whole() }),
        Key("worker", (fault, value) => fault with { Worker = value.Whole() }),
        Key("duration", (fault, value) => fault with { Duration = value.OrNull?.Duration() }),
        Key("from-round", (fault, value) => fault with { FromRound = value.OrNull?.Whole() }),
        Key("to-round", (fault, value) => fault with { ToRound = value.OrNull?.Whole() }),
        Key("from", (fault, value) => fault with { From = value.OrNull?.Duration() }),
        Key("until", (fault, value) => fault with { Until = value.OrNull?.Duration() }),
    ];

    /// <summary>Builds a fault, refusing keys that its kind would ignore.</summary>
    public static Fault Build(IReadOnlyList<Assignment> assignments)
    {
        Fault fault = assignments.Aggregate(new Fault(FaultKind.Loss), All.Apply);
        bool Has(string key) =>
            assignments.Any(assignment => assignment.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
        string[] allowed = ["kind", .. fault.Type.Keys];
        if (new[] { "kind", fault.Type.RequiredKey }.FirstOrDefault(key => key is not null && !Has(key)) is { } absent)
        {
            throw new InputException($"{assignments[0].Origin}: this fault needs a '{absent}'.");
        }

        if (
            assignments.FirstOrDefault(assignment =>
                !allowed.Contains(assignment.Key, StringComparer.OrdinalIgnoreCase)
            ) is
            { } idle
        )
        {
            throw new InputException(
                $"{idle.Origin}: '{idle.Key}' does not apply to a {DisplayText.Word(fault.Kind)} fault, which takes: "
                    + $"{string.Join(", ", allowed)}."
            );
        }

        Setting.Check(fault.Validate, assignments);
        return fault;
    }

    /// <summary>One line of a scenario, with only the keys that differ from their defaults.</summary>
    public static string Write(Fault fault)
    {
        IEnumerable<(string Key, string? Value)> Entries(Fault of) =>
            [
                ("probability", Csv.Number(of.Probability)),
                ("enter", Csv.Number(of.Enter)),
                ("leave", Csv.Number(of.Leave)),
                ("size", Csv.Number(of.Size)),
                ("delay", YamlText.Time(of.Delay)),
                ("jitter", YamlText.Time(of.Jitter)),
                ("nodes", YamlText.List(of.Nodes)),
                ("links", $"[{string.Join(", ", of.Links.Select(link => YamlText.List([link.From, link.To])))}]"),
                ("one-way", of.OneWay ? "yes" : "no"),
                ("traffic", DisplayText.Word(of.Traffic)),
                ("count", $"{of.Count}"),
                ("worker", $"{of.Worker}"),
                ("duration", YamlText.Time(of.Duration)),
                ("from-round", $"{of.FromRound}"),
                ("to-round", $"{of.ToRound}"),
                ("from", YamlText.Time(of.From)),
                ("until", YamlText.Time(of.Until)),
                ("from-row", $"{of.FromRow}"),
            ];
        IEnumerable<string> given = Entries(fault)
            .Except(Entries(new Fault(fault.Kind)).Where(usual => usual.Key != fault.Type.RequiredKey))
            .Select(entry => $"{entry.Key}: {entry.Value}");
        return $"{{{string.Join(", ", given.Prepend($"kind: {DisplayText.Word(fault.Kind)}"))}}}";
    }

    private static Setting<Fault> Key(string key, Func<Fault, Assignment, Fault> apply) => new(key, "", "", apply);

    private static (string, string)[] Pairs(Assignment links) =>
        links.Items.Length % 2 == 0
            ? [.. links.Items.Chunk(2).Select(pair => (pair[0], pair[1]))]
            : throw links.Bad("a list of pairs, such as [[n1, n2], [n4, coordinator]]");
}
