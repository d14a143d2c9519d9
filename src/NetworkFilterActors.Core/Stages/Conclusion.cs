using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>
/// What the solver has found, before it is put on the graph. Apart from its vectors, its size does not depend on the
/// graph.
/// </summary>
/// <param name="Family">The family of S.</param>
/// <param name="Weights">The unknowns, on the scale that is written.</param>
/// <param name="Powers">The filter on them.</param>
/// <param name="Scores">How they did.</param>
internal sealed record Conclusion(ShiftFamily Family, EdgeVector Weights, Filter Powers, Scorecard Scores)
{
    public required Ending[] Starts { get; init; }

    /// <summary>Which of the starts gave the model.</summary>
    public required int Best { get; init; }

    public required IReadOnlyList<ModelTrial> Trials { get; init; }

    public required PassChoice Passes { get; init; }

    public required int Samples { get; init; }

    public required long Outputs { get; init; }

    public required EdgeVector InputEnergy { get; init; }

    public required string[] Notes { get; init; }

    public bool IsInverse { get; init; }

    public Damage? Damage { get; init; }

    public static FilterModel ModelOf(ShiftSpace space, double[] weights, Filter powers, bool isInverse) =>
        new(space.Topology.Graph, space.Family, space.EdgeWeights(weights), powers.ByLag.First())
        {
            Diagonal = space.Diagonal(weights),
            IsInverse = isInverse,
            EarlierTaps = [.. powers.ByLag.Skip(1)],
        };

    /// <summary>The same, with each vector of unknowns and each vector by node replaced.</summary>
    public Conclusion With(Func<EdgeVector, EdgeVector> unknowns, Func<EdgeVector, EdgeVector> byNode) =>
        this with
        {
            Weights = unknowns(Weights),
            Starts = Array.ConvertAll(Starts, start => start with { Weights = unknowns(start.Weights) }),
            InputEnergy = byNode(InputEnergy),
            Scores = Scores with { NodeErrors = byNode(Scores.NodeErrors) },
        };

    /// <param name="space">The unknowns' layout.</param>
    /// <param name="complete">Puts back into a filter what was taken out of the signals.</param>
    /// <param name="checks">What the checks found.</param>
    public FitResult ToResult(ShiftSpace space, Func<FilterModel, FilterModel> complete, Checks checks)
    {
        FilterModel Model(double[] weights, Filter powers) => complete(ModelOf(space, weights, powers, IsInverse));
        StartResult Describe(Ending end) =>
            new(end.Name, end.Nmse, end.Steps, end.Stop, space.EdgeWeights(space.Normalize(end.Weights.Values)));

        StartResult[] starts = Array.ConvertAll(Starts, Describe);
        return new FitResult(Model(Weights.Values, Powers), starts[Best], Scores.Training)
        {
            Holdout = Scores.Holdout,
            Damage = Damage,
            Starts = starts,
            Trials = Trials,
            NodeErrors = space.Topology.InGraphOrder(
                Array.ConvertAll(Scores.NodeErrors.Values, error => error / Scores.Samples)
            ),
            Samples = Samples,
            Passes = Passes,
            Verdict = checks.Verdict,
            Intervals = checks.Intervals,
            Baselines = Scores.Baselines is [var onFixed, var withoutEdges]
                ? (Model(space.Fixed(), onFixed), Model(space.Fixed(), withoutEdges))
                : null,
            Notes = [.. Notes, .. checks.Notes],
            Warnings =
            [
                .. checks.Warnings,
                .. FitDiagnostics.AboutWeights(space, this),
                .. FitDiagnostics.AboutScores(Scores.Training, Scores.Holdout),
            ],
        };
    }
}

/// <summary>Where one start ended, and with which filter.</summary>
internal sealed record Ending(string Name, double Nmse, int Steps, StopReason Stop, EdgeVector Weights, Filter Filter);

/// <param name="Training">The model and its baselines on the fitted samples.</param>
/// <param name="Holdout">The same on the held-out ones.</param>
/// <param name="NodeErrors">Each node's sum of squared errors on the fitted samples.</param>
/// <param name="Samples">How many those are.</param>
/// <param name="Baselines">For a forecast, the filter on fixed weights and the one with no edges; else empty.</param>
internal sealed record Scorecard(
    Scores Training,
    Scores? Holdout,
    EdgeVector NodeErrors,
    int Samples,
    Filter[] Baselines
);
