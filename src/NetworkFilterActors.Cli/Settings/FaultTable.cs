using NetworkFilterActors.Actors;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The keys of one entry under 'faults'.</summary>
internal static class FaultTable
{
    public static IReadOnlyList<Setting<Fault>> All { get; } =
    [
        new(nameof(Fault.Kind)),
        new(nameof(Fault.Probability)),
        new(nameof(Fault.Enter)),
        new(nameof(Fault.Leave)),
        new(nameof(Fault.Delay)),
        new(nameof(Fault.Jitter)),
        new("nodes", "", "", (fault, value) => fault with { Nodes = value.Items }),
        new("links", "", "", (fault, value) => fault with { Links = Pairs(value) }),
        new(nameof(Fault.OneWay)),
        new(nameof(Fault.Traffic)),
        new(nameof(Fault.Size)),
        new(nameof(Fault.FromRow)),
        new(nameof(Fault.Count)),
        new(nameof(Fault.Worker)),
        new(nameof(Fault.Duration)),
        new(nameof(Fault.FromRound)),
        new(nameof(Fault.ToRound)),
        new(nameof(Fault.From)),
        new(nameof(Fault.Until)),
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

    private static (string, string)[] Pairs(Assignment links) =>
        links.Items.Length % 2 == 0
            ? [.. links.Items.Chunk(2).Select(pair => (pair[0], pair[1]))]
            : throw links.Bad("a list of pairs, such as [[n1, n2], [n4, coordinator]]");
}
