namespace NetworkFilterActors.Reports;

/// <summary>A number that matters, with what it should be compared with.</summary>
internal sealed record KeyFigure(string Name, string Value, params string[] Beside);

/// <summary>The few figures that a run's report opens with.</summary>
internal static class KeyFigures
{
    public static IEnumerable<KeyFigure> Of(RunSummary run, RunDetails details)
    {
        KeyFigure?[] figures =
        [
            Error(run),
            Forecast(run.Steps),
            Weights(run, details),
            Model(run),
            Sent(run.Traffic),
            Energy(run.Traffic),
        ];
        return figures.OfType<KeyFigure>();
    }

    private static string Number(double value) => DisplayText.Number(value);

    private static KeyFigure Error(RunSummary run)
    {
        Scores scores = run.Holdout ?? run.Training;
        return new KeyFigure(
            run.Holdout is null ? "Training NMSE" : "Held-out NMSE",
            Number(scores.Model),
            $"{Number(scores.UnitWeights)} on {(run.Shift == ShiftFamily.Directed ? "fixed" : "unit")} weights",
            $"{Number(scores.RepeatLast)} for repeating {(run.IsSeries ? "the last value" : "the input")}"
        );
    }

    private static KeyFigure? Forecast(IReadOnlyList<StepScores>? steps) =>
        steps is [.., var last]
            ? new(
                $"RMSE, {Plural.Of(last.Step, "step")} ahead",
                Number(last.Model),
                $"{Number(last.NoEdges)} with no edges",
                $"{Number(last.LastValue)} for the last value"
            )
            : null;

    private static KeyFigure? Weights(RunSummary run, RunDetails details)
    {
        string[] open =
            run.UndeterminedEdges > 0 ? [$"{Plural.Of(run.UndeterminedEdges, "weight")} not determined"] : [];
        if (run.Truth is { } scores && details.TrueWeights is { } truth)
        {
            double ofUnitWeights = new WeightComparison([.. truth.Select(_ => 1.0)], truth).WeightError;
            return new KeyFigure(
                "Weight error",
                Number(scores.WeightError),
                [$"{Number(ofUnitWeights)} for unit weights", .. open]
            );
        }

        return run.Verdict == VerdictKind.Holds && details.MedianMargin() is { } margin
            ? new KeyFigure("Median 95% interval", $"± {Number(margin)}", ["on the weights' scale", .. open])
            : null;
    }

    private static KeyFigure Model(RunSummary run) =>
        new(
            "Model",
            run.Physics is { } physics ? $"{DisplayText.Word(physics.Dynamics)} dynamics" : $"order {run.Order}",
            [$"{DisplayText.Word(run.Shift)} shift, {Plural.Of(run.Edges, "edge")}", .. run.ModelParts ?? []]
        );

    private static KeyFigure? Energy(Traffic traffic) =>
        traffic is { BusiestNodeJoules: { } busiest, CollectBusiestNodeJoules: { } collecting }
            ? new(
                "Energy of the busiest node",
                DisplayText.Energy(busiest),
                $"{DisplayText.Energy(collecting)} to collect the data"
            )
            : null;

    private static KeyFigure? Sent(Traffic traffic) =>
        traffic is { Messages: > 0, CollectBytes: > 0 }
            ? new(
                "Traffic",
                DisplayText.Bytes(traffic.Bytes),
                $"{DisplayText.Bytes(traffic.CollectBytes)} to collect the data"
            )
            : null;
}
