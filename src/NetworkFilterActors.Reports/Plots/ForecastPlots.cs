namespace NetworkFilterActors.Reports.Plots;

/// <summary>A series' forecasts, and how far off they were.</summary>
internal static class ForecastPlots
{
    public static Figure Excerpt(SeriesExcerpt excerpt, IReadOnlyList<string>? times, int index)
    {
        double[][] ahead = excerpt.Ahead ?? [];
        int next = excerpt.FirstSample + excerpt.Observed.Length;
        IEnumerable<(double, double)> Points(double[] values) =>
            values.Select((value, t) => ((double)excerpt.FirstSample + t, value));

        // The band opens from the last prediction, so that even one step shows.
        IEnumerable<(double, double)> Ahead(int part) =>
            ahead.Select((step, h) => ((double)next + h, step[part])).Prepend((next - 1, excerpt.Predicted[^1]));

        string band = ahead.Length > 0 ? " The future begins at the dashed line, and has its 90% band." : "";
        Chart chart = new Chart($"Forecast at the node of {excerpt.Why}: {Chart.Label(excerpt.Node, most: 18)}")
            .Rows(excerpt.FirstSample, times)
            .Y("value")
            .Band(Ahead(1), Ahead(2), Palette.Model)
            .Line(Points(excerpt.Observed), Palette.Truth, "observed", 1)
            .Line(Points(excerpt.Predicted).Concat(Ahead(0)), Palette.Model, "forecast", 1.6);
        chart = ahead.Length > 0 ? chart.Divide(next - 1, Palette.Truth) : chart;
        return chart.Draw($"forecast-{index + 1}", $"Each value is forecast from the rows before it.{band}");
    }

    public static Figure Steps(IReadOnlyList<StepScores> steps)
    {
        Chart chart = new Chart("Held-out error by step").X("steps ahead", whole: true).Y("RMSE");
        (string Name, Func<StepScores, double> Error)[] baselines =
        [
            ("last value", step => step.LastValue),
            ("no edges", step => step.NoEdges),
            ("fixed weights", step => step.FixedWeights),
        ];
        IEnumerable<(double, double)> Curve(Func<StepScores, double> error) =>
            Chart.Thin(steps, 200).Select(step => ((double)step.Step, error(step)));
        foreach ((int index, (string name, Func<StepScores, double> error)) in baselines.Index())
        {
            chart.Line(Curve(error), Palette.Baseline, name, style: Palette.Dash(index));
        }

        return chart
            .Line(Curve(step => step.Model), Palette.Model, "model", thickness: 2.4, marks: steps.Count <= 30)
            .Draw(
                "steps",
                "The gaps between the lines show what memory, the graph and the fitted weights are each worth."
            );
    }
}
