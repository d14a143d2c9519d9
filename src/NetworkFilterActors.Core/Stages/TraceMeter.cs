using System.Diagnostics;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>The time of a run, from when its nodes began. It is the wall's until an engine gives its own.</summary>
internal sealed class RunClock
{
    private Func<double> _read;

    public RunClock()
    {
        var wall = Stopwatch.StartNew();
        _read = () => wall.Elapsed.TotalSeconds;
    }

    public double Seconds => _read();

    public void Follow(Func<double> now)
    {
        double began = now();
        _read = () => now() - began;
    }
}

/// <summary>
/// Adds to each row of the trace what only an onlooker knows: the time, and the distance from the true weights. It also
/// checks the user's invariants.
/// </summary>
internal sealed class TraceMeter(TrueWeights? truth, IReadOnlyList<Invariant> invariants, SolverState state)
{
    /// <summary>For each layout, its edges' unknowns and their true values.</summary>
    private readonly Dictionary<ShiftSpace, (int[] Edges, double[] Weights)> _truths = [];

    public RunClock Clock { get; } = new();

    /// <summary>What earlier processes of a resumed run have taken.</summary>
    public double EarlierSeconds { get; } = state.Trace.LastOrDefault().Seconds ?? 0;

    public IterationRecord Measure(IterationRecord row, ShiftSpace space, double[] unknowns)
    {
        row = row with
        {
            Round = row.Round ?? state.Traffic.Rounds,
            Joules = row.Joules ?? state.Traffic.Joules,
            Seconds = EarlierSeconds + (row.Seconds ?? Clock.Seconds),
            WeightError = double.IsNaN(row.Nmse) ? null : ErrorOf(space, unknowns),
        };
        RunStep? step = invariants.Count == 0 ? null : new RunStep(row, space.EdgeWeights(unknowns));
        return invariants.FirstOrDefault(invariant => !invariant.Holds(step!)) is { } broken
            ? throw new InvariantException(broken, step!)
            : row;
    }

    private double? ErrorOf(ShiftSpace space, double[] unknowns)
    {
        if (truth is null)
        {
            return null;
        }

        (int[] Edges, double[] Weights) known = _truths.GetOrAdd(space, () =>
        {
            double[] byLink = truth.On(space.Topology.Graph, space.Family);
            int[] edges = [.. space.Edges];
            return (edges, Array.ConvertAll(edges, p => byLink[space.ModelEdge(p)]));
        });
        double error = WeightComparison.ErrorOf(Array.ConvertAll(known.Edges, p => unknowns[p]), known.Weights);
        return double.IsFinite(error) ? error : null;
    }
}
