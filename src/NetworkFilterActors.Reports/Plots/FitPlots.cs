using NetworkFilterActors.Algebra;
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
        StartSummary[] starts =
        [
            .. run.Starts.OrderBy(start => start.Name != run.Start).ThenBy(start => start.Nmse).Take(MostStarts),
        ];
        Chart chart = new Chart(title)
            .X("cumulative iteration", whole: true)
            .LogY("training NMSE", starts.SelectMany(start => rows[start.Name]).Select(row => row.Nmse));

        // A start keeps its colour from one run's plot to the next.
        string[] named =
        [
            .. run
                .Starts.Select(start => start.Name)
                .Intersect(starts.Take(Chart.ColourCount).Select(start => start.Name)),
        ];
        foreach ((int rank, StartSummary start) in starts.Index().OrderBy(entry => entry.Index < Chart.ColourCount))
        {
            bool isNamed = rank < Chart.ColourCount;
            chart.Line(
                Chart.Thin([.. rows[start.Name]], 300).Select(row => ((double)row.Iteration, Chart.Positive(row.Nmse))),
                isNamed ? Chart.Colour(Array.IndexOf(named, start.Name)) : Chart.Faint,
                isNamed ? start.Name : null,
                rank == 0 ? 2.6 : 1.2
            );
        }

        return chart.Draw(
            name,
            "One line per start; the thick one gave the model."
                + (starts.Length > Chart.ColourCount ? " The starts that ended highest are grey." : "")
        );
    }

    public static Figure Validation(IReadOnlyList<ModelTrial> trials)
    {
        Chart chart = new Chart("Choosing the model")
            .X("order", whole: true)
            .LogY("validation NMSE", trials.Select(trial => trial.ValidationNmse));
        foreach (IGrouping<ShiftFamily, ModelTrial> family in trials.GroupBy(trial => trial.Shift))
        {
            IEnumerable<(double, double)> best = family
                .GroupBy(trial => trial.Order)
                .Select(order => ((double)order.Key, Chart.Positive(order.Min(trial => trial.ValidationNmse))));
            chart.Line(best, Chart.Colour((int)family.Key), DisplayText.Word(family.Key), marks: true);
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

    public static Figure Taps(FilterModel model) =>
        new Chart("Taps")
            .Labels(AxisPosition.Bottom, "power of S", [.. model.Taps.Select((_, k) => $"{k}")])
            .Y("tap")
            .Bars(model.Taps, Chart.Colour(0))
            .Draw("taps", "For weights scaled to a mean magnitude of 1.");

    public static Figure Response(FilterModel model, Topology topology)
    {
        (double low, double high) = Spectrum(model, topology);
        IEnumerable<(double, double)> curve = Enumerable
            .Range(0, 201)
            .Select(i => low + (high - low) * i / 200)
            .Select(s => (s, model.Taps.Reverse().Aggregate((sum, tap) => sum * s + tap)));
        return new Chart("Frequency response")
            .X("eigenvalue of S")
            .Y("gain")
            .Line(curve, Chart.Colour(0), thickness: 2)
            .Draw("response", "The filter's gain over the range of the eigenvalues of S.");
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
        return new Chart($"Forecast at the node with the {excerpt.Why}")
            .X("row of the series", whole: true)
            .Y("value")
            .Line(Points(excerpt.Observed), Chart.Colour(6), "observed", 1)
            .Line(Points(excerpt.Predicted), Chart.Colour(1), "predicted", 1.4)
            .Draw($"forecast-{index + 1}", $"Node {excerpt.Node}: each value predicted from the row before it.");
    }

    /// <summary>
    /// The extreme eigenvalues: Lanczos steps give a tridiagonal matrix, and bisection on its pivots' signs finds its
    /// ends.
    /// </summary>
    private static (double Low, double High) Spectrum(FilterModel model, Topology topology)
    {
        var space = new ShiftSpace(topology, ShiftFamily.Symmetric);
        double[] diagonal = model.ShiftDiagonal();
        double[] shift = space.Spread([
            .. Enumerable
                .Range(0, space.Count)
                .Select(p =>
                    space.IsEdge(p) ? model.ShiftEntry(space.GraphEdge(p)) : diagonal[topology.GraphIndex[space.Low[p]]]
                ),
        ]);
        Recurrence[] steps = Basis.OrthogonalOn(topology, shift, Math.Min(30, topology.Count)).Steps;
        double bound = steps.Max(step => Math.Abs(step.Centre)) + 2 * steps.Max(step => step.Lag) + 1e-9;
        double Eigenvalue(int rank)
        {
            double low = -bound;
            double high = bound;
            for (int i = 0; i < 40; i++)
            {
                double middle = (low + high) / 2;
                double pivot = 1;
                (low, high) =
                    steps.Count(step => (pivot = step.Centre - middle - step.Lag * step.Lag / pivot) < 0) >= rank
                        ? (low, middle)
                        : (middle, high);
            }

            return low;
        }

        return (Eigenvalue(1), Eigenvalue(steps.Length));
    }
}
