using System.Diagnostics;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>
/// Makes a failing plan of faults as small as it can while it still fails: fewer faults, then fewer nodes and links,
/// then shorter windows.
/// </summary>
/// <param name="graph">The graph.</param>
/// <param name="rounds">About how many rounds a run has.</param>
/// <param name="fails">Runs a plan, and says whether it fails in the same way.</param>
internal sealed class Shrinker(Graph graph, int rounds, Func<Fault[], bool> fails)
{
    /// <summary>After this long it gives the smallest plan so far.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(45);

    private readonly Stopwatch _running = new();

    public int Trials { get; private set; }

    public bool WasCutShort => _running.Elapsed > Patience;

    public Fault[] Shrink(Fault[] plan)
    {
        _running.Restart();
        while (Smaller(plan).TakeWhile(_ => !WasCutShort).FirstOrDefault(Fails) is { } smaller)
        {
            plan = smaller;
        }

        _running.Stop();
        return plan;
    }

    private static IEnumerable<T[]> Halves<T>(IReadOnlyList<T> items) =>
        items.Count > 1 ? items.Chunk((items.Count + 1) / 2) : [];

    private static IEnumerable<Fault> Shorter(Fault fault, int rounds)
    {
        if (fault is { From: { } from, Until: { } until })
        {
            TimeSpan middle = TimeSpan.FromMilliseconds(Math.Round((from + until).TotalMilliseconds / 2));
            return middle > from && middle < until ? [fault with { Until = middle }, fault with { From = middle }] : [];
        }

        (int first, int last) = (fault.FromRound ?? 1, fault.ToRound ?? rounds);
        int half = (first + last) / 2;
        return first < last
            ? [fault with { FromRound = first, ToRound = half }, fault with { FromRound = half + 1, ToRound = last }]
            : [];
    }

    private bool Fails(Fault[] plan)
    {
        Trials++;
        return fails(plan);
    }

    private IEnumerable<Fault[]> Smaller(Fault[] plan) =>
        Halves(plan)
            .Concat(plan.Length > 2 ? plan.Select((_, gone) => plan.Where((_, at) => at != gone).ToArray()) : [])
            .Concat(
                plan.Index()
                    .SelectMany(
                        entry => Simpler(entry.Item),
                        (entry, simpler) => (Fault[])[.. plan[..entry.Index], simpler, .. plan[(entry.Index + 1)..]]
                    )
            );

    private IEnumerable<Fault> Simpler(Fault fault)
    {
        bool isOnLinks =
            fault.Kind
            is FaultKind.Loss
                or FaultKind.Burst
                or FaultKind.Corrupt
                or FaultKind.Duplicate
                or FaultKind.Delay
                or FaultKind.Outage;
        bool hasWindow = isOnLinks || fault.Kind is FaultKind.Partition or FaultKind.Straggler;
        IReadOnlyList<string> nodes = isOnLinks && fault is { Nodes: [], Links: [] } ? graph.Nodes : fault.Nodes;
        return
        [
            .. Halves(nodes).Select(half => fault with { Nodes = half }),
            .. isOnLinks && nodes is [var only]
                ? LinksOf(only).Select(link => fault with { Nodes = [], Links = [link] })
                : [],
            .. hasWindow ? Shorter(fault, rounds) : [],
            .. fault.Duration is null ? [] : new[] { fault with { Duration = null } },
        ];
    }

    private IEnumerable<(string, string)> LinksOf(string node) =>
        graph
            .Edges.Select(edge => (From: graph.Nodes[edge.Source], To: graph.Nodes[edge.Target]))
            .Where(link => link.From == node || link.To == node);
}
