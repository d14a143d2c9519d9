using System.Globalization;

namespace NetworkFilterActors.Reports;

/// <summary>A run in plain words, the same for the terminal and the report.</summary>
internal static class DisplayText
{
    public static string Number(double? value) =>
        value is not { } number || !double.IsFinite(number)
            ? "-"
            : number.ToString(
                number == 0 || Math.Abs(number) is >= 1e-3 and < 1e4 ? "G4" : "0.00e+0",
                CultureInfo.InvariantCulture
            );

    public static string Bytes(double bytes) =>
        bytes < 1e3 ? $"{bytes:0} B"
        : bytes < 1e6 ? $"{bytes / 1e3:0.#} kB"
        : bytes < 1e9 ? $"{bytes / 1e6:0.#} MB"
        : $"{bytes / 1e9:0.##} GB";

    public static string Duration(double seconds) =>
        seconds < 600 ? $"{Number(seconds)} s"
        : seconds < 7200 ? $"{seconds / 60:0.#} min"
        : $"{seconds / 3600:#,0.#} h";

    /// <summary>An enum member as users write it: BestEffort is best-effort.</summary>
    public static string Word<T>(T member)
        where T : struct, Enum =>
        string.Concat(member.ToString().Select((c, i) => char.IsUpper(c) && i > 0 ? $"-{c}" : $"{c}"))
            .ToLowerInvariant();

    public static IEnumerable<string> Describe(RunSummary run)
    {
        string family = run.Shift switch
        {
            ShiftFamily.Laplacian => "a Laplacian",
            ShiftFamily.Adjacency => "an adjacency",
            _ => "a symmetric",
        };
        yield return $"Fitted a filter of order {run.Order} with {family} shift to {run.Samples:N0} "
            + $"{(run.IsSeries ? "steps of a series" : "samples")} on {run.Nodes:N0} nodes and {run.Edges:N0} edges.";
        yield return Compare("Training", run.Training, run.IsSeries);
        if (run.Holdout is { } holdout)
        {
            yield return Compare("Held-out", holdout, run.IsSeries);
        }

        if (run.Truth is { } truth)
        {
            yield return $"Against the true weights: Spearman correlation {Number(truth.Spearman)}, "
                + $"weight error {Number(truth.WeightError)}.";
        }

        yield return $"The {Word(run.Method)} method did best from the start '{run.Start}', "
            + $"which stopped after {Plural.Of(run.Iterations, "weight step")}: {Why(run.StopReason)}.";
        string sent =
            run.Traffic.Messages > 0 ? $", {run.Traffic.Messages:N0} messages and {Bytes(run.Traffic.Bytes)}" : "";
        string time = run.VirtualSeconds is { } seconds
            ? $"{Duration(seconds)} of virtual time"
            : $"{run.Seconds:0.00} s";
        yield return $"The {run.Engine} engine took {run.Traffic.Rounds:N0} rounds{sent}, in {time}.";
        if (run.EdgeCut is { } cut)
        {
            yield return $"It ended on {Plural.Of(run.Workers.Count, "worker")} with an edge cut of {cut:N0}, "
                + $"and {Bytes(run.Traffic.ProcessBytes)} crossed between processes.";
        }

        FaultCounts faults = run.Faults;
        (long Count, string One, string? Many)[] counts =
        [
            (faults.Dropped, "dropped message", null),
            (faults.Duplicated, "duplicate", null),
            (faults.Delayed, "delayed message", null),
            (faults.Crashes, "crash", "crashes"),
            (faults.WorkersLost, "lost worker", null),
            (faults.Resends, "resend request", null),
            (faults.RepeatedPasses, "repeated pass", "repeated passes"),
            (faults.Substituted, "replaced value", null),
        ];
        if (counts.Any(entry => entry.Count > 0))
        {
            yield return "Faults and recoveries: "
                + $"{string.Join(", ", counts.Where(entry => entry.Count > 0).Select(entry => Plural.Of(entry.Count, entry.One, entry.Many)))}.";
        }
    }

    private static string Compare(string samples, Scores scores, bool isSeries) =>
        $"{samples} NMSE {Number(scores.Model)}, against {Number(scores.UnitWeights)} on unit weights and "
        + $"{Number(scores.RepeatLast)} for {(isSeries ? "repeating the last value" : "repeating the input")}.";

    private static string Why(StopReason reason) =>
        reason switch
        {
            StopReason.Exact => "the fit is exact to rounding",
            StopReason.Converged => "the cost no longer fell",
            StopReason.TargetReached => "it reached the target NMSE",
            StopReason.MaxIterations => "it ran out of iterations",
            StopReason.EarlyStopped => "more steps did not help on the validation samples",
            _ => "other starts were ahead",
        };
}
