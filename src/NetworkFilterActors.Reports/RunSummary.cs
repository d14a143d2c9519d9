using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Reports;

/// <summary>The estimate against the known weights.</summary>
internal sealed record TruthScores(double Spearman, double WeightError)
{
    public static TruthScores Of(WeightComparison comparison) => new(comparison.Spearman, comparison.WeightError);
}

/// <summary>See <see cref="Dynamics"/> and <see cref="FitResult.WeightMovement"/>.</summary>
internal sealed record PhysicsSummary(DynamicsOrder Dynamics, int Window, string? WeightUnit, double? WeightMovement);

internal sealed record StartSummary(
    string Name,
    double Nmse,
    int Iterations,
    StopReason StopReason,
    TruthScores? Truth
);

/// <summary>One expectation of a scenario, and what the run gave.</summary>
internal sealed record CheckedExpectation(string Key, string Expected, string Got, bool IsMet, string Origin)
{
    /// <summary>For one that failed: when on the run's clock things began to go wrong, as far as is known.</summary>
    public double? Seconds { get; init; }

    /// <summary>It could not be checked, and <see cref="Got"/> says why. It is neither met nor failed.</summary>
    public bool IsSkipped { get; init; }

    [System.Text.Json.Serialization.JsonIgnore]
    public bool HasFailed => !IsMet && !IsSkipped;

    public override string ToString() => $"{Key}: expected {Expected}, got {Got} ({Origin})";
}

/// <summary>summary.json.</summary>
internal sealed record RunSummary
{
    public const string NoCoordinator = "none";

    public int Format { get; init; } = 1;

    /// <summary>Release 0.1.0 tested nothing, and did not write this or the three that follow.</summary>
    public VerdictKind Verdict { get; init; }

    public string? VerdictEvidence { get; init; }

    public string? VerdictAdvice { get; init; }

    public IReadOnlyList<string>? DoubtfulNodes { get; init; }

    public required double Nmse { get; init; }

    /// <summary>The weight steps of the best start.</summary>
    public required int Iterations { get; init; }

    public required StopReason StopReason { get; init; }

    public required string Start { get; init; }

    public required int Nodes { get; init; }

    public required int Edges { get; init; }

    public required int Samples { get; init; }

    public required bool IsSeries { get; init; }

    /// <summary>When a series' rows are, if its file told.</summary>
    public SeriesClock? Clock { get; init; }

    public required ShiftFamily Shift { get; init; }

    public required int Order { get; init; }

    /// <summary>What the model has beyond the paper's, apart from a direction, in words.</summary>
    public IReadOnlyList<string>? ModelParts { get; init; }

    /// <summary>The same, as the trials name it.</summary>
    public string? Form { get; init; }

    public required FitMethod Method { get; init; }

    public required string Engine { get; init; }

    public required int Seed { get; init; }

    /// <summary>
    /// "fixed", "elected" or "none". Release 0.1.0 had only the first, and did not write this or the two that follow.
    /// </summary>
    public string? Coordinator { get; init; }

    public IReadOnlyList<string>? LostNodes { get; init; }

    /// <summary>Each by the names of its two ends.</summary>
    public IReadOnlyList<string[]>? LostLinks { get; init; }

    /// <summary>Release 0.1.0 had only samples, and did not write this.</summary>
    public PassMode Passes { get; init; }

    public string? PassesReason { get; init; }

    public required Scores Training { get; init; }

    public Scores? Holdout { get; init; }

    /// <summary>How many steps were forecast; null for a plain fit.</summary>
    public int? Horizon { get; init; }

    /// <summary>For a forecast with a holdout, the errors of each step ahead.</summary>
    public IReadOnlyList<StepScores>? Steps { get; init; }

    public TruthScores? Truth { get; init; }

    /// <summary>Releases before 0.3.0 did not write this.</summary>
    public NoiseLevels? Noise { get; init; }

    /// <summary>See <see cref="FitResult.Disagreement"/>.</summary>
    public double? Disagreement { get; init; }

    /// <summary>Its program published only a vector or metrics, so it has no model and no scores.</summary>
    public bool IsUnscored { get; init; }

    /// <summary>
    /// See <see cref="ProgramResult.Metrics"/>. Like the three that follow, it is null under a coordinator.
    /// </summary>
    public IReadOnlyDictionary<string, double>? Metrics { get; init; }

    public IReadOnlyList<double>? Vector { get; init; }

    public long? Rounds { get; init; }

    public IReadOnlyList<string>? UnfinishedNodes { get; init; }

    public int Outliers { get; init; }

    public int UndeterminedEdges { get; init; }

    /// <summary>Half the width of the median 95% interval; null if the weights have none.</summary>
    public double? MedianMargin { get; init; }

    /// <summary>See <see cref="FitResult.WeightUncertainty"/>.</summary>
    public double? WeightUncertainty { get; init; }

    /// <summary>Null unless it is a physical network.</summary>
    public PhysicsSummary? Physics { get; init; }

    public required Traffic Traffic { get; init; }

    public required FaultCounts Faults { get; init; }

    /// <summary>The real time of the fit in this process, without reading and writing files.</summary>
    public double Seconds { get; init; }

    public double StartupSeconds { get; init; }

    public double? VirtualSeconds { get; init; }

    public long PeakMemoryBytes { get; init; }

    /// <summary>This process's time on the processors, since it began.</summary>
    public double ProcessorSeconds { get; init; }

    /// <summary>The iterations that a checkpoint had already, in a resumed run.</summary>
    public int ResumedIterations { get; init; }

    public int? EdgeCut { get; init; }

    /// <summary>Null if the scenario has none.</summary>
    public IReadOnlyList<CheckedExpectation>? Expectations { get; init; }

    /// <summary>The warnings on faults that never struck.</summary>
    public IReadOnlyList<string> IdleFaults { get; init; } = [];

    public required IReadOnlyList<WorkerLoad> Workers { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    public required IReadOnlyList<StartSummary> Starts { get; init; }

    public required IReadOnlyList<ModelTrial> Trials { get; init; }

    public required IReadOnlyList<NetworkEvent> Timeline { get; init; }

    public double? MetricOf(string name) => Metrics?.TryGetValue(name, out double value) == true ? value : null;

    /// <summary>A doubt about the weights is then no doubt about the result.</summary>
    public bool IsUsefulForecast() => Horizon is not null && FitDiagnostics.BeatsLastValue(Holdout ?? Training);
}

/// <summary>The last samples of one node of a series, with the forecasts for them.</summary>
internal sealed record SeriesExcerpt(string Node, string Why, int FirstSample, double[] Observed, double[] Predicted)
{
    /// <summary>For each step after the last row: the forecast, and the ends of its 90% interval.</summary>
    public double[][]? Ahead { get; init; }

    /// <summary>Rounds to four digits, or to more where the values differ little beside their size.</summary>
    public Func<double, double> Rounding()
    {
        double[] values = [.. Observed.Concat(Predicted).Where(double.IsFinite).DefaultIfEmpty()];
        double shared = Math.Floor(Math.Log10(values.Max(Math.Abs) / (values.Max() - values.Min())));
        string format = $"G{4 + (double.IsFinite(shared) ? Math.Clamp(shared, 0, 11) : 0)}";
        return value =>
            double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}

/// <summary>
/// details.json: what the report needs beyond the model and the summary. Lists follow the model's nodes and edges.
/// </summary>
internal sealed record RunDetails(
    IReadOnlyList<IterationRecord> Trace,
    IReadOnlyList<double> NodeErrors,
    IReadOnlyList<long> NodeBytes,
    double[][]? Positions,
    IReadOnlyList<double>? TrueWeights,
    IReadOnlyList<SeriesExcerpt> Series,
    IReadOnlyList<WeightInterval>? Intervals = null
)
{
    /// <summary>The times of the excerpts' rows, and of the steps after them.</summary>
    public string[]? Times { get; init; }

    /// <summary>Which run of a scenario it is; null unless there are several.</summary>
    public string? Case { get; init; }

    public Replay? Replay { get; init; }

    public MessageSample? Messages { get; init; }

    /// <summary>Null without a radio.</summary>
    public IReadOnlyList<double>? NodeJoules { get; init; }

    /// <summary>See <see cref="RunSummary.MedianMargin"/>.</summary>
    public double? MedianMargin() =>
        (Intervals ?? []).Select(interval => (interval.High - interval.Low) / 2).OfType<double>().Order().ToArray()
            is [_, ..] margins
            ? margins[margins.Length / 2]
            : null;
}

/// <summary>One run of a scenario that has several.</summary>
/// <param name="Folder">Its folder, relative to the scenario's.</param>
/// <param name="Case">The case's name, or empty.</param>
/// <param name="Values">Its value of each swept setting.</param>
/// <param name="Seed">Its seed.</param>
/// <param name="Summary">Its result, or null if it could not finish.</param>
internal sealed record SweepRun(string Folder, string Case, IReadOnlyList<string> Values, int Seed, RunSummary? Summary)
{
    public FitMethod Method { get; init; }

    /// <summary>The name that its program was given on the command line, if any.</summary>
    public string? ProgramName { get; init; }

    public string MethodName => ProgramName ?? DisplayText.Word(Method);

    public IReadOnlyList<CheckedExpectation> Expectations { get; init; } = Summary?.Expectations ?? [];

    public RunFailure? Failure { get; init; }

    public string Title =>
        string.Join(", ", Values.Prepend(Case).Where(part => part.Length > 0).Append($"seed {Seed}"));
}

/// <summary>failure.json: why a run has no summary.</summary>
/// <param name="IsOfProgram">Its program failed. Otherwise a fault stopped it.</param>
/// <param name="Cause">The error.</param>
internal sealed record RunFailure(bool IsOfProgram, string Cause)
{
    public int Format { get; init; } = 1;
}
