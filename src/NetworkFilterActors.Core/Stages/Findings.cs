using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Checking;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>
/// All that a coordinator has found, before it is put on the graph. Apart from its vectors and rows, its size does not
/// depend on the graph.
/// </summary>
internal sealed record Findings(ScaledModel Model, SearchRecord Search, Checks Checks, Scorecard Scores)
{
    public required Survivors Survivors { get; init; }

    public required string[] Notes { get; init; }

    public string[] Warnings { get; init; } = [];

    /// <summary>Null if all noise was taken to be in the outputs.</summary>
    public NoiseLevels? Noise { get; init; }

    /// <summary>See <see cref="FitResult.Disagreement"/>.</summary>
    public double? Disagreement { get; init; }

    public ProgramResult? Program { get; init; }

    /// <summary>The same, with each vector of unknowns, each vector by node and each set of rows replaced.</summary>
    public Findings With(
        Func<EdgeVector, EdgeVector> unknowns,
        Func<EdgeVector, EdgeVector> byNode,
        Func<NodeRows, NodeRows> rows
    )
    {
        NodeRows? Rows(NodeRows? given) => given is null ? null : rows(given);
        Judgement judgement = Checks.Judgement;
        return this with
        {
            Model = Model with { Weights = unknowns(Model.Weights), Levels = Rows(Model.Levels) },
            Search = Search with
            {
                Starts = Array.ConvertAll(Search.Starts, start => start with { Weights = unknowns(start.Weights) }),
                InputEnergy = byNode(Search.InputEnergy),
            },
            Checks = Checks with
            {
                Judgement = judgement with
                {
                    Misfits = Rows(judgement.Misfits),
                    Outliers = Rows(judgement.Outliers),
                    Histories = Rows(judgement.Histories),
                },
                Discounted = Rows(Checks.Discounted),
            },
            Scores = Scores with
            {
                NodeErrors = byNode(Scores.NodeErrors),
                Gains = Array.ConvertAll(Scores.Gains, gains => Rows(gains)!),
            },
        };
    }
}

/// <summary>How a model was found.</summary>
/// <param name="Starts">Where each start of the last fit ended.</param>
/// <param name="Best">Which of them gave the model.</param>
/// <param name="Trials">The models that validation compared.</param>
/// <param name="Passes">What the nodes shifted.</param>
/// <param name="Samples">How many samples were fitted.</param>
/// <param name="Outputs">How many known outputs those have.</param>
/// <param name="InputEnergy">Each node's sum of squared inputs.</param>
internal sealed record SearchRecord(
    Ending[] Starts,
    int Best,
    IReadOnlyList<ModelTrial> Trials,
    PassChoice Passes,
    int Samples,
    long Outputs,
    EdgeVector InputEnergy
)
{
    public static SearchRecord Of(Fit fit)
    {
        (SolverContext context, Estimate estimate) = (fit.Context, fit.Estimate);
        PassChoice passes = context switch
        {
            { Noise: not null } => new PassChoice(
                PassMode.Condensed,
                "the loss for noisy inputs needs each node's row of the filter"
            ),
            { Form.CanCondense: true } => context.Passes.Describe(estimate.Objective.Order),
            _ => new PassChoice(PassMode.Samples, $"a model with {context.Form.Label} cannot be condensed"),
        };
        return new SearchRecord(
            [.. estimate.Starts.Select(start => Ending.Of(context.Scope.Label(start.Name), start.Descent))],
            estimate.Starts.ToList().IndexOf(estimate.Best),
            fit.Choice.Trials,
            passes,
            estimate.Window.Count,
            (long)fit.Loss.Gaps.Outputs,
            estimate.Window.InputEnergy
        );
    }
}

/// <summary>Where one start ended, and with which filter.</summary>
internal sealed record Ending(string Name, double Nmse, int Steps, StopReason Stop, EdgeVector Weights, Filter Filter)
{
    public static Ending Of(string name, Descent end) =>
        new(name, end.Point.Nmse, end.Steps, end.Stop!.Value, end.Point.Weights, end.Point.Filter);
}
