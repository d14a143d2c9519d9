using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;
using OxyPlot;
using OxyPlot.Axes;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>How the fit went, and what filter it found.</summary>
internal static class FitPlots
{
    private const int MostStarts = 40;
    private const int MostNamedStarts = 9;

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

        foreach ((int rank, string start) in starts.Index())
        {
            (OxyColor colour, LineStyle style) = Palette.OfStart(start);
            string? legend = rank < MostNamedStarts ? Chart.Label(start.Split(" [")[0].Split(" (")[0], most: 16) : null;
            chart.Line(Curve(start), colour, legend, thickness: rank == 0 ? 2.8 : 1.2, style: style);
        }

        string view = run.ModelParts is { Count: > 0 }
            ? " Any seasons and scales are taken out of the signals here."
            : "";
        return chart.Draw(name, $"One line per start, coloured by its kind. The thick one gave the model.{view}");
    }

    public static Figure Validation(IReadOnlyList<ModelTrial> trials, string? form, ShiftFamily chosen)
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
            OxyColor colour = family.Key == chosen ? Palette.Model : Palette.Baseline;
            chart.Line(curve, colour, DisplayText.Word(family.Key), marks: true, style: Palette.Dash((int)family.Key));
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
            .Line([(low, low), (high, high)], Palette.Truth, thickness: 1, style: LineStyle.Dash)
            .Dots(comparison.Quantiles, Palette.Model, 2.5)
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
            chart.Bars(
                taps,
                Palette.Weight(1 - 0.8 * lag / model.Lags),
                model.Lags > 1 ? $"lag {lag + 1}" : null,
                (lag, model.Lags)
            );
        }

        return chart.Draw("taps", "For the weights as they are written.");
    }

    public static Figure Response(FilterModel model, Topology topology)
    {
        (double low, double high) = SpectrumOf(model, topology);
        double Gain(double s) => model.Taps.Reverse().Aggregate((sum, tap) => sum * s + tap);
        IEnumerable<double> eigenvalues = Enumerable.Range(0, 201).Select(i => low + (high - low) * i / 200);
        IEnumerable<(double, double)> curve = eigenvalues.Select(s => (s, Gain(s)));
        return new Chart("Frequency response")
            .X("eigenvalue of S")
            .Y(model.IsInverse ? "gain from y to x" : "gain")
            .Line(curve, Palette.Model, thickness: 2)
            .Draw(
                "response",
                $"The {(model.Lags > 1 ? "first lag" : "filter")}'s gain over the range of the eigenvalues of S."
            );
    }

    public static Figure Ranked(
        string name,
        string title,
        string measure,
        IEnumerable<double> perNode,
        OxyColor colour,
        string caption
    )
    {
        (double Rank, double Value)[] ranked = [.. perNode.OrderDescending().Select((value, i) => (i + 1.0, value))];
        return new Chart(title)
            .X("nodes, highest first", whole: true)
            .Y(measure, fromZero: true)
            .Line(Chart.Thin(ranked, 500), colour, marks: ranked.Length <= 60)
            .Draw(name, caption);
    }

    /// <summary>The weights in order, each with its interval and its true value where those are known.</summary>
    public static Figure Weights(FilterModel model, IReadOnlyList<WeightInterval>? intervals, FilterModel? truth)
    {
        const int MostEdges = 150;
        int[] ranked =
        [
            .. Enumerable
                .Range(0, model.Weights.Count)
                .Where(edge => intervals?[edge].IsDetermined != false)
                .OrderByDescending(edge => model.Weights[edge]),
        ];
        (double Rank, int Edge)[] shown =
        [
            .. Chart.Thin([.. ranked.Select((edge, index) => (index + 1.0, edge))], MostEdges),
        ];
        (double, double)[] Bar((double Rank, int Edge) point) =>
            intervals?[point.Edge] is { Low: { } low, High: { } high }
                ? [(point.Rank, low), (point.Rank, high), (double.NaN, double.NaN)]
                : [];

        (double, double)[] bars = [.. shown.SelectMany(Bar)];
        Chart chart = new Chart(bars.Length > 0 ? "Weights with their 95% intervals" : "Weights")
            .X("edges, strongest first", whole: true)
            .Y("weight")
            .Line(bars, Palette.Weight(0.55), thickness: 2)
            .Dots(
                shown.Select(point => (point.Rank, model.Weights[point.Edge])),
                Palette.Model,
                2,
                truth is null ? null : "estimate"
            );
        if (truth is not null)
        {
            chart.Dots(shown.Select(point => (point.Rank, truth.Weights[point.Edge])), Palette.Truth, 1.2, "truth");
        }

        string part =
            shown.Length < ranked.Length ? $" Shown: {shown.Length} of {ranked.Length:N0}, evenly spaced." : "";
        string open = ranked.Length < model.Weights.Count ? " Those that are not determined are left out." : "";
        return chart.Draw(
            "weights",
            (bars.Length > 0 ? "The intervals assume that the model holds." : "This fit has no intervals.")
                + part
                + open
        );
    }

    /// <summary>The extreme eigenvalues of S are close to those of the matrix that a few Lanczos steps give.</summary>
    private static (double Low, double High) SpectrumOf(FilterModel model, Topology topology)
    {
        const int MostSteps = 30;
        Recurrence[] steps = Basis
            .OrthogonalOn(topology, model.Slots(topology), Math.Min(MostSteps, topology.Count))
            .Steps;
        double Entry(int i, int j) =>
            i == j ? steps[i].Centre
            : Math.Abs(i - j) == 1 ? steps[Math.Max(i, j)].Lag
            : 0;
        Matrix<double> tridiagonal = CreateMatrix.Dense<double>(steps.Length, steps.Length, Entry);
        double[] eigenvalues = [.. tridiagonal.Evd(Symmetricity.Symmetric).EigenValues.Real()];
        return (eigenvalues.Min(), eigenvalues.Max());
    }
}
