using NetworkFilterActors.Actors;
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
            FaultKind.Death => ["nodes", "count"],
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
