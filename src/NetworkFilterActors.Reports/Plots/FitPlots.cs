using NetworkFilterActors.Graphs;
using OxyPlot;
using OxyPlot.Axes;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>How the fit went, and what filter it found.</summary>
internal static class FitPlots
{
    private const int MostStarts = 40;

    public static Figure Convergence(
        RunSummary run,
        IReadOnlyList<IterationRecord> trace,
        string name = "convergence",
        string title = "NMSE by iteration"
    )
    {
        ILookup<string, IterationRecord> rows = trace.ToLookup(row => row.Start);
        IEnumerable<StartSummary> bestFirst = run
            .Starts.OrderBy(start => start.Name != run.Start)
            .ThenBy(start => start.Nmse);
        string[] starts = [.. bestFirst.Take(MostStarts).Select(start => start.Name)];
        IEnumerable<double> errors = starts.SelectMany(start => rows[start]).Select(row => row.Nmse);
        Chart chart = new Chart(title).X("cumulative iteration", whole: true).LogY("training NMSE", errors);

        IEnumerable<(double, double)> Curve(string start) =>
            Chart.Thin([.. rows[start]], 300).Select(row => ((double)row.Iteration, Chart.Positive(row.Nmse)));

        foreach (string start in starts.Skip(Chart.ColourCount))
        {
            chart.Line(Curve(start), Chart.Faint, thickness: 1.2);
        }

        // Colours follow the order in which the starts ran, so a start keeps its own from one run's plot to the next.
        string[] named = [.. starts.Take(Chart.ColourCount)];
        string[] inRunOrder = [.. run.Starts.Select(start => start.Name).Intersect(named)];
        foreach (string start in named)
        {
            chart.Line(
                Curve(start),
                Chart.Colour(Array.IndexOf(inRunOrder, start)),
                start,
                start == starts[0] ? 2.6 : 1.2
            );
        }

        string grey = starts.Length > named.Length ? " The starts that ended highest are grey." : "";
        return chart.Draw(name, $"One line per start; the thick one gave the model.{grey}");
    }

    public static Figure Validation(IReadOnlyList<ModelTrial> trials, string? form)
    {
        static (double, double) Lowest(IGrouping<int, ModelTrial> order) =>
            (order.Key, Chart.Positive(order.Min(trial => trial.ValidationNmse)));

        Chart chart = new Chart("Choosing the model")
            .X("order", whole: true)
            .LogY("validation NMSE", trials.Where(trial => trial.Form == form).Select(trial => trial.ValidationNmse));
        foreach (
            IGrouping<ShiftFamily, ModelTrial> family in trials
                .Where(trial => trial.Form == form)
                .GroupBy(trial => trial.Shift)
        )
        {
            IEnumerable<(double, double)> curve = family.GroupBy(trial => trial.Order).Select(Lowest);
            chart.Line(curve, Chart.Colour((int)family.Key), DisplayText.Word(family.Key), marks: true);
        }

        return chart.Draw("validation", "The simplest model that came close to the lowest error was chosen.");
    }

    public static Figure Quantiles(WeightComparison comparison)
    {
        double low = comparison.Quantiles[0].Truth;
        double high = comparison.Quantiles[^1].Truth;
        return new Chart("Q-Q plot of the weights")
            .X("true weight")
            .Y("estimated weight")
            .Line([(low, low), (high, high)], Chart.Faint, style: LineStyle.Dash)
            .Dots(comparison.Quantiles, Chart.Colour(0), 2.5)
            .Draw(
                "qq",
                "Quantile against quantile, after the best scaling. On the dashed line the two distributions agree."
            );
    }

    public static Figure Taps(FilterModel model)
    {
        Chart chart = new Chart("Taps")
            .Labels(AxisPosition.Bottom, "power of S", [.. model.Taps.Select((_, k) => $"{k}")])
            .Y("tap");
        foreach ((int lag, IReadOnlyList<double> taps) in model.EarlierTaps.Prepend(model.Taps).Index())
        {
            chart.Bars(taps, Chart.Colour(lag), model.Lags > 1 ? $"lag {lag + 1}" : null, (lag, model.Lags));
        }

        return chart.Draw("taps", "For the weights as they are written.");
    }

    public static Figure Response(FilterModel model, Topology topology)
    {
        (double low, double high) = Spectrum.RangeOf(model, topology);
        double Gain(double s) => model.Taps.Reverse().Aggregate((sum, tap) => sum * s + tap);
        IEnumerable<double> eigenvalues = Enumerable.Range(0, 201).Select(i => low + (high - low) * i / 200);
        IEnumerable<(double, double)> curve = eigenvalues.Select(s => (s, Gain(s)));
        return new Chart("Frequency response")
            .X("eigenvalue of S")
            .Y(model.IsInverse ? "gain from y to x" : "gain")
            .Line(curve, Chart.Colour(0), thickness: 2)
            .Draw(
                "response",
                $"The {(model.Lags > 1 ? "first lag" : "filter")}'s gain over the range of the eigenvalues of S."
            );
    }

    public static Figure Ranked(string name, string title, string measure, IEnumerable<double> perNode, string caption)
    {
        (double Rank, double Value)[] ranked = [.. perNode.OrderDescending().Select((value, i) => (i + 1.0, value))];
        return new Chart(title)
            .X("nodes, highest first", whole: true)
            .Y(measure, fromZero: true)
            .Line(Chart.Thin(ranked, 500), Chart.Colour(0), marks: ranked.Length <= 60)
            .Draw(name, caption);
    }

    public static Figure Forecast(SeriesExcerpt excerpt, int index)
    {
        IEnumerable<(double, double)> Points(double[] values) =>
            values.Select((value, t) => ((double)excerpt.FirstSample + t, value));
        IEnumerable<(double, double)> Ahead(int part) =>
            (excerpt.Ahead ?? []).Select(
                (step, h) => ((double)excerpt.FirstSample + excerpt.Observed.Length + h, step[part])
            );
        return new Chart($"Forecast at the node with the {excerpt.Why}")
            .X("row of the series", whole: true)
            .Y("value")
            .Line(Points(excerpt.Observed), Chart.Colour(6), "observed", 1)
            .Band(Ahead(1), Ahead(2), Chart.Colour(1))
            .Line(Points(excerpt.Predicted).Concat(Ahead(0)), Chart.Colour(1), "predicted", 1.4)
            .Draw($"forecast-{index + 1}", $"Node {excerpt.Node}: each value predicted from the row before it.");
    }
}
