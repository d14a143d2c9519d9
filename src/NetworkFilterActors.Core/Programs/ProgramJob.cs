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

    /// <summary>A node sees its gaps as gaps, and none of the held-out rows.</summary>
    public NodeFacts FactsOf(int node)
    {
        NodeSignals signals = Signals[node];
        double[] x = [.. signals.X.Span[..Fit.Data.FitCount]];
        double[] y = [.. signals.Y.Span[..Fit.Data.FitCount]];
        for (int t = 0; t < x.Length; t++)
        {
            x[t] = signals.Guessed?[t] > 0 ? double.NaN : x[t];
            y[t] = signals.Observed?[t] == 0 ? double.NaN : y[t];
        }

        return new NodeFacts(Topology.Name(node), Array.ConvertAll([.. Topology.Neighbours(node)], Topology.Name), x, y)
        {
            Order = Options.Order!.Value,
            Shift = Options.Shift!.Value,
            Seed = new SeededRandom(Seed, node).Next(int.MaxValue),
            Options = Options.ProgramOptions,
        };
    }
}
