using NetworkFilterActors.Actors;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>The keys of one entry under 'faults'.</summary>
internal static class FaultTable
{
    public static IReadOnlyList<Setting<Fault>> All { get; } =
    [
        Key("kind", (o, v) => o with { Kind = v.Choice<FaultKind>() }),
        Key("probability", (o, v) => o with { Probability = v.Number() }),
        Key("enter", (o, v) => o with { Enter = v.Number() }),
        Key("leave", (o, v) => o with { Leave = v.Number() }),
        Key("delay", (o, v) => o with { Delay = v.Duration() }),
        Key("jitter", (o, v) => o with { Jitter = v.Duration() }),
        Key("nodes", (o, v) => o with { Nodes = v.Items }),
        Key("links", (o, v) => o with { Links = Pairs(v) }),
        Key("one-way", (o, v) => o with { OneWay = v.YesOrNo() }),
        Key("traffic", (o, v) => o with { Traffic = v.Choice<FaultTraffic>() }),
        Key("count", (o, v) => o with { Count = v.Whole() }),
        Key("worker", (o, v) => o with { Worker = v.Whole() }),
        Key("duration", (o, v) => o with { Duration = v.Optional(x => x.Duration()) }),
        Key("from-round", (o, v) => o with { FromRound = v.Optional(x => x.Whole()) }),
        Key("to-round", (o, v) => o with { ToRound = v.Optional(x => x.Whole()) }),
        Key("from", (o, v) => o with { From = v.Optional(x => x.Duration()) }),
        Key("until", (o, v) => o with { Until = v.Optional(x => x.Duration()) }),
    ];

    /// <summary>Builds a fault, refusing keys that its kind would ignore.</summary>
    public static Fault Build(IReadOnlyList<Assignment> assignments)
    {
        Fault fault = assignments.Aggregate(new Fault(FaultKind.Loss), All.Apply);
        bool Has(string key) =>
            assignments.Any(assignment => assignment.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
        string[] allowed =
        [
            "kind",
            "from-round",
            "from",
            .. fault.IsOnWorker ? Array.Empty<string>() : ["to-round", "until"],
            .. KeysOf(fault.Kind),
        ];
        if (!Has("kind") || (fault.Kind is FaultKind.Loss or FaultKind.Duplicate && !Has("probability")))
        {
            throw new InputException(
                $"{assignments[0].Origin}: this fault needs a '{(Has("kind") ? "probability" : "kind")}'."
            );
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

    private static string[] KeysOf(FaultKind kind)
    {
        string[] where = ["nodes", "links", "one-way", "traffic"];
        return kind switch
        {
            FaultKind.Loss or FaultKind.Duplicate => ["probability", .. where],
            FaultKind.Burst => ["probability", "enter", "leave", .. where],
            FaultKind.Delay => ["probability", "delay", "jitter", .. where],
            FaultKind.Straggler => ["nodes", "count", "delay", "jitter"],
            FaultKind.Outage => where,
            FaultKind.Partition => ["nodes", "one-way", "traffic"],
            FaultKind.Crash => ["nodes", "count", "duration"],
            FaultKind.CoordinatorCrash => ["count", "duration"],
            FaultKind.KillWorker => ["worker"],
            _ => ["worker", "duration"],
        };
    }

    private static Setting<Fault> Key(string key, Func<Fault, Assignment, Fault> apply) => new(key, "", "", apply);

    private static (string, string)[] Pairs(Assignment links) =>
        links.Items.Length % 2 == 0
            ? [.. links.Items.Chunk(2).Select(pair => (pair[0], pair[1]))]
            : throw links.Bad("a list of pairs, such as [[n1, n2], [n4, coordinator]]");
}
