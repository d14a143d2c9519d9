namespace NetworkFilterActors.Reports;

/// <summary>A run in plain words, the same for the terminal and the report.</summary>
internal static class RunDescription
{
    /// <summary>The terminal's first line. The evidence that a model holds is left to the report.</summary>
    public static string? Verdict(RunSummary run) =>
        run.VerdictEvidence is null
            ? null
            : $"{Headline(run)}. {(run.Verdict == VerdictKind.Holds ? "" : Reason(run))}".TrimEnd();

    public static bool DoubtsOnlyTheWeights(RunSummary run) =>
        run.Verdict == VerdictKind.Doubtful && run.IsUsefulForecast();

    public static string Headline(RunSummary run) =>
        run.Verdict switch
        {
            VerdictKind.Holds => $"Verdict: the model holds. {HowGood(run.WeightUncertainty)}",
            _ when DoubtsOnlyTheWeights(run) =>
                "Verdict: doubtful as a picture of the network, but of use as a forecast",
            VerdictKind.Doubtful => "Verdict: doubtful. The weights may be far off",
            _ => "Verdict: unknown",
        };

    public static string Reason(RunSummary run) =>
        run.VerdictEvidence switch
        {
            _ when DoubtsOnlyTheWeights(run) =>
                "It beats repeating the last value. Read the weights as what forecasts well, and not as strengths.",
            [var first, .. var rest] => $"{char.ToUpperInvariant(first)}{rest}. {run.VerdictAdvice}".TrimEnd(),
            _ => "The release that made this run did not test its model.",
        };

    /// <summary>The model, and how far to trust it.</summary>
    public static IEnumerable<string> Result(RunSummary run)
    {
        if (run.IsUnscored)
        {
            return new[] { Vector(run), Metrics(run) }.OfType<string>();
        }

        bool isAfterLoss = run.UndeterminedEdges > 0 && (run.LostNodes is [_, ..] || run.LostLinks is [_, ..]);
        string?[] lines =
        [
            Model(run),
            Compare("Training", run.Training, run.IsSeries, run.Shift),
            Compare("Held-out", run.Holdout, run.IsSeries, run.Shift),
            AgainstTruth(run.Truth, isAfterLoss),
            Noise(run.Noise),
            Trust(run),
            Unit(run.Physics),
            Steadiness(run),
            Metrics(run),
        ];
        return lines.OfType<string>();
    }

    /// <summary>Whether the user asked for a method, a network or faults, and so cares how the run went.</summary>
    public static bool IsExperiment(RunSummary run) =>
        run is not { Method: FitMethod.Newton, Engine: "actors" or "direct", Coordinator: "fixed" or null }
        || Faults(run.Faults) is not null;

    /// <summary>How the run went, and what it cost.</summary>
    public static IEnumerable<string> Course(RunSummary run)
    {
        string?[] lines =
        [
            run.Coordinator == RunSummary.NoCoordinator ? Leaderless(run) : BestStart(run),
            Passes(run),
            Cost(run),
            Stages(run),
            run.IsUnscored ? null : AgainstCollecting(run.Traffic),
            Energy(run.Traffic),
            Election(run),
            Workers(run),
            Faults(run.Faults),
        ];
        return lines.OfType<string>();
    }

    /// <summary>Those of a coordinated fit that sent anything.</summary>
    public static (string Name, long Bytes)[] StagesOf(RunSummary run)
    {
        StageBytes sent = run.Traffic.Stages;
        (string Name, long Bytes)[] stages =
        [
            ("flooding", sent.Flooding),
            ("choosing", sent.Choosing),
            ("descending", sent.Descending),
            ("checking", sent.Checking),
            ("scoring", sent.Scoring),
        ];
        return Array.FindAll(stages, stage => stage.Bytes > 0 && run.Coordinator != RunSummary.NoCoordinator);
    }

    public static IEnumerable<string> PartsOf(FilterModel model)
    {
        string?[] parts =
        [
            model.IsInverse ? "an inverse filter, x = h(S) y" : null,
            model.Boundary.Count > 0 ? Plural.Of(model.Boundary.Count, "boundary node") : null,
            model.Bias is null || model.Dynamics is not null ? null : "a bias at each node",
            model.Scales is null ? null : "a scale for each node",
            model.Drives.Count > 0
                ? $"a gain at each node for {string.Join(" and ", model.Drives.Select(drive => drive.Name))}"
                : null,
            model.Lags > 1 ? $"{model.Lags} lags" : null,
            model.Trend is null ? null : "a damped trend",
            .. model.Seasons.Select(season => $"a season of {DisplayText.Number(season.Period)} rows"),
        ];
        return parts.OfType<string>();
    }

    private static string HowGood(double? error) =>
        error switch
        {
            null => "How good the weights are is not known",
            < 1e-6 => "The weights are exact to rounding",
            > 0.1 => $"But the weights are loose, and may be off by about {DisplayText.Percent(error.Value)}",
            _ => $"The weights are good to about {DisplayText.Percent(error.Value)}",
        };

    private static string Vector(RunSummary run) =>
        run.Vector is { } mean
            ? "The mean of the nodes' vectors is "
                + $"{Plural.FirstFew([.. mean.Select(value => DisplayText.Number(value))])}."
            : "The program published no filter, so nothing is scored.";

    private static string? Metrics(RunSummary run) =>
        run.Metrics?.Select(metric => $"{metric.Key} {DisplayText.Number(metric.Value)}").ToArray() is [_, ..] means
            ? $"The last means over the nodes: {string.Join(", ", means)}."
            : null;

    private static string Model(RunSummary run)
    {
        string family = run.Shift switch
        {
            ShiftFamily.Laplacian => "a Laplacian",
            ShiftFamily.Adjacency => "an adjacency",
            ShiftFamily.Directed => "a directed",
            _ => "a symmetric",
        };
        string samples = run.IsSeries ? "steps of a series" : "samples";
        string parts = run.ModelParts is [_, ..] ? $" The model has {string.Join("; ", run.ModelParts)}." : "";
        string model = run.Physics is var (dynamics, window, _, _)
            ? $"{DisplayText.Word(dynamics)} dynamics, smoothed over {Plural.Of(window, "row")},"
            : $"a filter of order {run.Order} with {family} shift";
        return $"Fitted {model} to {run.Samples:N0} {samples} on "
            + $"{run.Nodes:N0} nodes and {run.Edges:N0} edges.{parts}";
    }

    private static string? Compare(string samples, Scores? scores, bool isSeries, ShiftFamily shift)
    {
        if (scores is null)
        {
            return null;
        }

        string weights = shift == ShiftFamily.Directed ? "fixed" : "unit";
        string repeated = isSeries ? "the last value" : "the input";
        return $"{samples} NMSE {DisplayText.Number(scores.Model)}, "
            + $"against {DisplayText.Number(scores.UnitWeights)} on {weights} weights "
            + $"and {DisplayText.Number(scores.RepeatLast)} for repeating {repeated}.";
    }

    private static string? AgainstTruth(TruthScores? truth, bool isAfterLoss) =>
        truth is null
            ? null
            : $"Against the true weights{(isAfterLoss ? " that are still determined" : "")}: "
                + $"Spearman correlation {DisplayText.Number(truth.Spearman)}, "
                + $"weight error {DisplayText.Number(truth.WeightError)}.";

    private static string? Noise(NoiseLevels? noise) =>
        noise is { X: > 0 }
            ? $"The fit allows for noise on both sides: about {DisplayText.Number(noise.X)} in the inputs "
                + $"and {DisplayText.Number(noise.Y)} in the outputs."
            : null;

    private static string? Trust(RunSummary run)
    {
        if (run.MedianMargin is not { } margin)
        {
            return run.Horizon is null ? "The weights have no intervals, so how exact they are is not known." : null;
        }

        string open =
            run.UndeterminedEdges > 0
                ? $"The data leaves {run.UndeterminedEdges:N0} of them open."
                : "The data determines all of them.";
        return run.Verdict == VerdictKind.Holds
            ? $"A typical weight is good to ± {DisplayText.Number(margin)} (95% interval). {open}"
            : $"The weights' intervals assume that the model holds. {open}";
    }

    private static string? Unit(PhysicsSummary? physics) =>
        physics is null ? null
        : physics.WeightUnit is { } unit ? $"The weights are in {unit}."
        : "Only the weights' ratios are found. To give them a unit, add --capacities or --known.";

    private static string? Steadiness(RunSummary run) =>
        run is { WeightUncertainty: { } error, Physics.WeightMovement: { } movement }
            ? $"The weights' scatter is {DisplayText.Percent(error)}, and they move by up to "
                + $"{DisplayText.Percent(movement)} if a fifth of the recording is left out."
            : null;

    private static string BestStart(RunSummary run) =>
        $"The {DisplayText.Word(run.Method)} method did best from the start '{run.Start}', "
        + $"which stopped after {Plural.Of(run.Iterations, "weight step")}: {Why(run.StopReason)}.";

    private static string Leaderless(RunSummary run) =>
        $"With no coordinator, the nodes ran {MethodName(run.Method)} until {Why(run.StopReason)}."
        + (
            run.Disagreement is { } share
                ? (run.IsUnscored ? " Their" : " The model is the nodes' mean, and their")
                    + $" disagreement is {DisplayText.Number(share)}."
                : ""
        );

    private static string MethodName(FitMethod method) =>
        method == FitMethod.Program ? "the program" : DisplayText.Word(method);

    private static string Cost(RunSummary run)
    {
        Traffic traffic = run.Traffic;
        string sent =
            traffic.Messages > 0 ? $", {traffic.Messages:N0} messages and {DisplayText.Bytes(traffic.Bytes)}" : "";
        string time = run.VirtualSeconds is { } seconds
            ? $"{DisplayText.Duration(seconds)} of virtual time"
            : $"{run.Seconds:0.00} s";
        return $"The {run.Engine} engine took {Plural.Of(traffic.Rounds, "round")}{sent}, in {time}.";
    }

    private static string? Passes(RunSummary run)
    {
        string what = run.Passes == PassMode.Condensed ? "were condensed" : "shifted the samples";
        return run.PassesReason is null ? null : $"The passes {what}, since {run.PassesReason}.";
    }

    private static string? AgainstCollecting(Traffic traffic)
    {
        if (traffic.Messages == 0 || traffic.CollectBytes == 0)
        {
            return null;
        }

        static string Compared(long network, long collecting) =>
            $"{DisplayText.Bytes(network)} against {DisplayText.Bytes(collecting)} "
            + $"({(network < collecting ? "the network" : "collecting")} is cheaper)";
        return "Beside collecting the raw signals at the gateway, "
            + $"it sent {Compared(traffic.Bytes, traffic.CollectBytes)}, "
            + $"and its busiest node {Compared(traffic.BusiestNodeBytes, traffic.CollectBusiestNodeBytes)}.";
    }

    private static string? Energy(Traffic traffic) =>
        traffic is { Joules: { } alone, CollectJoules: null }
            ? $"The radios sent {traffic.Frames:N0} frames and spent {DisplayText.Energy(alone)}."
        : traffic
            is {
                Joules: { } all,
                BusiestNodeJoules: { } busiest,
                CollectJoules: { } collecting,
                CollectBusiestNodeJoules: { } busiestCollecting
            }
            ? $"The radios sent {traffic.Frames:N0} frames and spent {DisplayText.Energy(all)}, "
                + $"against {DisplayText.Energy(collecting)} for collecting. "
                + $"The busiest spent {DisplayText.Energy(busiest)} against {DisplayText.Energy(busiestCollecting)}."
        : null;

    private static string? Stages(RunSummary run) =>
        StagesOf(run) is [_, ..] stages
            ? "By stage: "
                + $"{string.Join(", ", stages.Select(stage => $"{stage.Name} {DisplayText.Bytes(stage.Bytes)}"))}."
            : null;

    private static string? Election(RunSummary run) =>
        run.Faults.Elections == 0
            ? null
            : $"The nodes held {Plural.Of(run.Faults.Elections, "election")}. "
                + $"The observer gathered {DisplayText.Bytes(run.Traffic.ObserverBytes)} beside their traffic.";

    private static string? Workers(RunSummary run) =>
        run.EdgeCut is not { } cut
            ? null
            : $"It ended on {Plural.Of(run.Workers.Count, "worker")} with an edge cut of {cut:N0}, "
                + $"and {DisplayText.Bytes(run.Traffic.ProcessBytes)} crossed between processes.";

    private static string? Faults(FaultCounts faults)
    {
        static string? Counted(long count, string one, string? many = null) =>
            count > 0 ? Plural.Of(count, one, many) : null;

        string?[] counts =
        [
            Counted(faults.Dropped, "dropped message"),
            Counted(faults.Corrupted, "of them corrupted", "of them corrupted"),
            Counted(faults.Collisions, "collision"),
            Counted(faults.AccessFailures, "frame that found no channel", "frames that found no channel"),
            Counted(faults.Falsified, "falsified message"),
            Counted(faults.Duplicated, "duplicate"),
            Counted(faults.Delayed, "delayed message"),
            Counted(faults.Crashes, "crash", "crashes"),
            Counted(faults.WorkersLost, "lost worker"),
            Counted(faults.Resends, "resend request"),
            Counted(faults.RepeatedPasses, "repeated pass", "repeated passes"),
            Counted(faults.Substituted, "replaced value"),
        ];
        string list = string.Join(", ", counts.OfType<string>());
        return list.Length > 0 ? $"Faults and recoveries: {list}." : null;
    }

    private static string Why(StopReason reason) =>
        reason switch
        {
            StopReason.Exact => "the fit is exact to rounding",
            StopReason.Converged => "the cost no longer fell",
            StopReason.TargetReached => "it reached the target NMSE",
            StopReason.MaxIterations => "it ran out of iterations",
            StopReason.MaxBytes => "the budget of bytes was spent",
            StopReason.MaxTime => "the budget of time was spent",
            StopReason.Finished => "no message or timer was left",
            StopReason.Deadlock => "those that had not ended waited in vain",
            StopReason.Limit => "it showed no sign of ending",
            StopReason.EarlyStopped => "more steps did not help on the validation samples",
            _ => "other starts were ahead",
        };
}
