using System.Text.Json.Serialization;

namespace NetworkFilterActors;

/// <summary>Why a start ended.</summary>
public enum StopReason
{
    /// <summary>The residual is at rounding level.</summary>
    Exact,

    /// <summary>No step lowers the cost by more than the tolerance.</summary>
    Converged,

    /// <summary>The NMSE reached <see cref="FitOptions.TargetNmse"/>.</summary>
    TargetReached,

    /// <summary>The budget of weight steps ran out.</summary>
    MaxIterations,

    /// <summary>Further steps made the validation error worse.</summary>
    EarlyStopped,

    /// <summary>Other starts were ahead.</summary>
    Dropped,

    /// <summary>The run had sent <see cref="FitOptions.MaxBytes"/>.</summary>
    MaxBytes,

    /// <summary>The run had taken <see cref="FitOptions.MaxTime"/>.</summary>
    MaxTime,

    /// <summary>A node program had no message or timer left.</summary>
    Finished,

    /// <summary>A node program showed no sign of ending, and a warning names the limit that it met.</summary>
    Limit,

    /// <summary>Nothing was left to happen, and some nodes of a program were still waiting for an exchange.</summary>
    Deadlock,
}

/// <summary>One iteration of one start.</summary>
/// <param name="Start">The start's name.</param>
/// <param name="Iteration">The cumulative iteration within the start.</param>
/// <param name="Nmse">The training NMSE.</param>
/// <param name="Cost">The NMSE plus any penalty. It never rises within a start.</param>
/// <param name="Messages">The messages of the whole run so far.</param>
/// <param name="Bytes">Their bytes.</param>
public readonly record struct IterationRecord(
    string Start,
    int Iteration,
    double Nmse,
    double Cost,
    long Messages,
    long Bytes
)
{
    /// <summary>
    /// The rounds of the whole run so far. Like those that follow, it is null in rows that an earlier release made.
    /// </summary>
    public long? Round { get; init; }

    /// <summary>The time since the nodes began; virtual under simulation.</summary>
    public double? Seconds { get; init; }

    /// <summary>With a radio, the energy that all the nodes have spent so far.</summary>
    public double? Joules { get; init; }

    /// <summary>As in <see cref="WeightComparison"/>, if the problem knows its true weights.</summary>
    public double? WeightError { get; init; }

    /// <summary>For a node program, how far the nodes' estimates are from their mean, as a share of its size.</summary>
    public double? Disagreement { get; init; }

    /// <summary>For a node program that publishes metrics, each one's mean over the nodes.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, double>? Metrics { get; init; }
}

/// <summary>Where one start ended.</summary>
/// <param name="Name">The start's name, as in the trace.</param>
/// <param name="Nmse">Its last training NMSE.</param>
/// <param name="Iterations">Its weight steps.</param>
/// <param name="StopReason">Why it ended.</param>
/// <param name="Weights">Its weights, in the order of <see cref="Graph.Edges"/>.</param>
public sealed record StartResult(
    string Name,
    double Nmse,
    int Iterations,
    StopReason StopReason,
    IReadOnlyList<double> Weights
);

/// <summary>The NMSE of the model and of two baselines, on the same samples.</summary>
/// <param name="Model">The fitted model.</param>
/// <param name="RepeatLast">The output taken to equal the input.</param>
/// <param name="UnitWeights">The filter whose weights are all 1, with fitted taps.</param>
public sealed record Scores(double Model, double RepeatLast, double UnitWeights);

/// <summary>A family and order that validation tried.</summary>
/// <param name="Shift">The family.</param>
/// <param name="Order">The order.</param>
/// <param name="ValidationNmse">The lowest validation NMSE on the way.</param>
/// <param name="Iterations">The weight steps that led to it.</param>
public sealed record ModelTrial(ShiftFamily Shift, int Order, double ValidationNmse, int Iterations)
{
    /// <summary>What the model has beyond the paper's, in words; null if nothing.</summary>
    public string? Form { get; init; }
}

/// <summary>What the nodes shifted at the model's order.</summary>
/// <param name="Mode">Samples, or impulse responses.</param>
/// <param name="Reason">Why, as a clause.</param>
public sealed record PassChoice(PassMode Mode, string Reason);

/// <summary>The outcome of a fit.</summary>
public sealed class FitResult
{
    internal FitResult(FilterModel model, StartResult best, Scores training)
    {
        Model = model;
        Best = best;
        Training = training;
    }

    /// <summary>
    /// The model. The mean magnitude of its weights is 1, unless known weights fix their scale or a node program
    /// published them.
    /// </summary>
    public FilterModel Model { get; }

    /// <summary>
    /// The model's NMSE on the samples that it was fitted on; for a series, about the training means.
    /// </summary>
    public double Nmse => Training.Model;

    /// <summary>The start that gave the model.</summary>
    public StartResult Best { get; }

    /// <summary>The model and the baselines on the fitted samples.</summary>
    public Scores Training { get; }

    /// <summary>The model and the baselines on the held-out samples, if there are any.</summary>
    public Scores? Holdout { get; internal init; }

    /// <summary>Every start of the final fit.</summary>
    public IReadOnlyList<StartResult> Starts { get; internal init; } = [];

    /// <summary>The models that validation compared.</summary>
    public IReadOnlyList<ModelTrial> Trials { get; internal init; } = [];

    /// <summary>Every iteration, in the order run.</summary>
    public IReadOnlyList<IterationRecord> Trace { get; internal init; } = [];

    /// <summary>Each node's mean squared error on the fitted samples.</summary>
    public IReadOnlyList<double> NodeErrors { get; internal init; } = [];

    /// <summary>Reasons to doubt the model.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Facts about the data and the run, such as a start that was skipped.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Whether the model holds.</summary>
    public Verdict Verdict { get; internal init; } = new(VerdictKind.Unknown, "it was not tested");

    /// <summary>One for each entry of <see cref="FilterModel.Edges"/>. They assume that the model holds.</summary>
    public IReadOnlyList<WeightInterval> Intervals { get; internal init; } = [];

    /// <summary>
    /// The <see cref="WeightComparison.WeightError"/> to expect if the model holds, over the weights that are
    /// determined; null if it is not known.
    /// </summary>
    public double? WeightUncertainty { get; internal init; }

    /// <summary>
    /// For a physical network: how far the weights move, as a share of their size, if a fifth of the rows is left out.
    /// </summary>
    public double? WeightMovement { get; internal init; }

    /// <summary>The noise in the signals.</summary>
    public NoiseLevels Noise { get; internal init; } = new(0, 0);

    /// <summary>The outputs that were discounted, by node and then by row.</summary>
    public IReadOnlyList<Outlier> Outliers { get; internal init; } = [];

    /// <summary>What the nodes shifted, and why.</summary>
    public PassChoice Passes { get; internal init; } = new(PassMode.Samples, "");

    /// <summary>What the run cost on the network.</summary>
    public RunStatistics Statistics { get; internal init; } = new();

    /// <summary>For a series with a horizon and a holdout, the errors of each step ahead.</summary>
    public IReadOnlyList<StepScores> Steps { get; internal init; } = [];

    /// <summary>The nodes that stayed silent and were written off.</summary>
    public IReadOnlyList<string> LostNodes { get; internal init; } = [];

    /// <summary>The links between the other nodes that were written off, by the names of their ends.</summary>
    public IReadOnlyList<(string From, string To)> LostLinks { get; internal init; } = [];

    /// <summary>
    /// For a node program: the root mean square of the nodes' differences from the model, over that of its numbers.
    /// </summary>
    public double? Disagreement { get; internal init; }

    /// <summary>For a method with no coordinator, what its nodes had published at the end.</summary>
    public ProgramResult? Program { get; internal init; }

    internal int Samples { get; init; }

    /// <summary>See <see cref="ModelTrial.Form"/>.</summary>
    internal string? Form { get; init; }
}
