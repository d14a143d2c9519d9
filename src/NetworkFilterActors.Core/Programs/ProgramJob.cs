using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Programs;

/// <summary>A job with no coordinator, in which every node runs a <see cref="NodeProgram"/>.</summary>
internal sealed record ProgramJob(PreparedFit Fit, EstimateLog Log)
    : Job(Fit.Topology, Fit.Data.Signals, Fit.Plan.Options.Seed)
{
    public FitOptions Options => Fit.Plan.Options;

    public UserProgram Program { get; } =
        Fit.Plan.Options.Program ?? UserProgram.BuiltIn($"{Fit.Plan.Options.Method}")!;

    public override string? WorkerProgram => Program.WorkerArgument;

    /// <summary>A node sees its gaps as gaps, and none of the held-out rows.</summary>
    public NodeFacts FactsOf(int node)
    {
        NodeSignals signals = Signals[node];
        ReadOnlyMemory<double> x = WithGaps(signals.X, signals.Guessed, isGap: error => error > 0);
        ReadOnlyMemory<double> y = WithGaps(signals.Y, signals.Observed, isGap: known => known == 0);

        return new NodeFacts(Topology.Name(node), Array.ConvertAll([.. Topology.Neighbours(node)], Topology.Name), x, y)
        {
            Order = Options.Order!.Value,
            Shift = Options.Shift!.Value,
            Seed = new SeededRandom(Seed, node).Next(int.MaxValue),
            Options = Options.ProgramOptions,
            MaxIterations = Options.MaxIterations,
        };
    }

    private ReadOnlyMemory<double> WithGaps(Block signal, double[]? marks, Func<double, bool> isGap)
    {
        var fitted = new ReadOnlyMemory<double>(signal.Data, signal.Offset, Fit.Data.FitCount);
        return marks is null
            ? fitted
            : fitted.ToArray().Zip(marks, (value, mark) => isGap(mark) ? double.NaN : value).ToArray();
    }
}
