using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>A rule that a run broke, and how, where the rule alone does not say.</summary>
internal sealed record Violation(string Rule, string? Cause = null)
{
    public override string ToString() => Cause is null ? Rule : $"{Rule}: {Cause}";
}

/// <summary>What must hold under any faults that heal, and after any deaths that a run survives.</summary>
internal static class Invariants
{
    /// <summary>Runs a case with and without its faults. The violation is null if every invariant held.</summary>
    public static (Violation? Violation, FitResult? Result) Check(
        ChaosCase chaos,
        Engine faulty,
        CancellationToken cancellation
    )
    {
        // An elected run's observer checks for itself that one leader commits each step, and that an edge's ends agree.
        try
        {
            FitResult actual = Identification.Fit(
                chaos.Problem,
                chaos.Options,
                faulty,
                new SolverState(),
                cancellation
            );
            bool hasDeaths =
                actual.Statistics.Timeline.Any(entry => entry.Kind == "death")
                || actual.LostNodes.Count + actual.LostLinks.Count > 0;
            string? rule = hasDeaths
                ? ViolationAfterDeaths(chaos, actual)
                : Violation(Healthy(chaos, cancellation), actual);
            return (rule is null ? null : new Violation(rule), actual);
        }
        catch (RunInterruptedException) when (LeavesTooLittle(chaos))
        {
            return (null, null);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            return (new Violation("the run did not finish", failure.Message), null);
        }
    }

    public static bool HaveSameBits(FilterModel a, FilterModel b)
    {
        static IEnumerable<long> Bits(FilterModel model) =>
            model.Weights.Concat(model.Taps).Concat(model.Diagonal ?? []).Select(BitConverter.DoubleToInt64Bits);
        return a.Shift == b.Shift && Bits(a).SequenceEqual(Bits(b));
    }

    public static bool CostNeverRises(IEnumerable<IterationRecord> trace) =>
        trace
            .GroupBy(row => row.Start)
            .All(start => start.Zip(start.Skip(1)).All(pair => pair.Second.Cost <= pair.First.Cost));

    private static FitResult Healthy(ChaosCase chaos, CancellationToken cancellation)
    {
        Engine engine = chaos.Network is { Coordinator: CoordinatorKind.Fixed, Survive: false }
            ? new DirectEngine()
            : new SimulatedEngine(
                new NetworkOptions { Coordinator = chaos.Network.Coordinator, Survive = chaos.Network.Survive }
            );
        return Identification.Fit(chaos.Problem, chaos.Options, engine, new SolverState(), cancellation);
    }

    /// <summary>For each choice among the nodes that may die: the graph, and who is then dead or cut off.</summary>
    private static IEnumerable<(Topology Topology, Losses Losses)> PossibleLosses(ChaosCase chaos)
    {
        var topology = new Topology(chaos.Problem.Graph);
        int[] doomed = [.. Enumerable.Range(0, topology.Count).Where(node => IsDoomed(chaos, topology.Name(node)))];
        return Enumerable
            .Range(1, (1 << doomed.Length) - 1)
            .Select(choice =>
                (
                    topology,
                    SpanningForest
                        .Around(topology, Losses.None.WithNodes(doomed.Where((_, bit) => (choice >> bit & 1) == 1)))
                        .Losses
                )
            );
    }

    /// <summary>No majority may be left, or no node with all its links.</summary>
    private static bool LeavesTooLittle(ChaosCase chaos) =>
        PossibleLosses(chaos)
            .Any(left =>
                2 * left.Losses.Nodes.Count >= left.Topology.Count
                || Enumerable
                    .Range(0, left.Topology.Count)
                    .All(node => left.Topology.Degree(node) == 0 || left.Losses.CutOff(left.Topology, node).Length > 0)
            );

    /// <summary>
    /// Where deaths leave two largest pieces, either may be kept. No more is lost then, and only the dead link it to
    /// the rest.
    /// </summary>
    private static bool IsTheOtherSideOfATie(ChaosCase chaos, IReadOnlyList<string> lost)
    {
        Graph graph = chaos.Problem.Graph;
        bool IsLost(int node) => lost.Contains(graph.Nodes[node]);
        IEnumerable<string> border = graph
            .Edges.Where(edge => IsLost(edge.Source) != IsLost(edge.Target))
            .Select(edge => graph.Nodes[IsLost(edge.Source) ? edge.Source : edge.Target]);
        return border.All(name => IsDoomed(chaos, name))
            && PossibleLosses(chaos).Any(left => left.Losses.Nodes.Count == lost.Count);
    }

    private static bool IsDoomed(ChaosCase chaos, string node)
    {
        bool Kills(Fault fault) => fault.Type is Crash crash && crash.Kills(chaos.Network.Coordinator);
        return chaos.Network.Faults.Any(fault => Kills(fault) && fault.Nodes.Contains(node));
    }

    private static string? ViolationAfterDeaths(ChaosCase chaos, FitResult actual)
    {
        HashSet<string> mayBeLost =
        [
            .. PossibleLosses(chaos).SelectMany(left => left.Losses.Nodes.Select(left.Topology.Name)),
        ];
        mayBeLost.UnionWith(IsTheOtherSideOfATie(chaos, actual.LostNodes) ? actual.LostNodes : []);
        if (
            !mayBeLost.IsSupersetOf(actual.LostNodes)
            || actual.LostLinks.Any(link => !mayBeLost.Overlaps([link.From, link.To]))
        )
        {
            return "a living node or a working link was written off";
        }

        FilterModel model = actual.Model;
        bool TouchesTheLost(int edge) =>
            actual
                .LostNodes.Intersect([
                    model.Graph.Nodes[model.Edges[edge].Source],
                    model.Graph.Nodes[model.Edges[edge].Target],
                ])
                .Any();
        if (
            Enumerable
                .Range(0, model.Edges.Count)
                .Any(edge => TouchesTheLost(edge) && actual.Intervals[edge].IsDetermined != false)
        )
        {
            return "the edge of a lost node is not marked as open";
        }

        return !model.Weights.Concat(model.Taps).All(double.IsFinite) ? "the model is not finite"
            : CostNeverRises(actual.Trace) ? null
            : "the cost rose within a start";
    }

    private static string? Violation(FitResult expected, FitResult actual)
    {
        if (!HaveSameBits(expected.Model, actual.Model))
        {
            return "the model differs from the fault-free one";
        }

        if (expected.Verdict.Evidence != actual.Verdict.Evidence || !expected.Intervals.SequenceEqual(actual.Intervals))
        {
            return "the verdict or the intervals differ from the fault-free ones";
        }

        if (!CostNeverRises(actual.Trace))
        {
            return "the cost rose within a start";
        }

        return expected.Trace.Count != actual.Trace.Count ? "iterations were lost or done twice" : null;
    }
}
