namespace NetworkFilterActors.Reports.Plots;

/// <summary>A column of the trace that is worth a curve.</summary>
/// <param name="Title">What an axis calls it.</param>
/// <param name="Name">How its plots' files begin.</param>
/// <param name="Of">Its value in a row, if it has one there.</param>
internal sealed record Measure(string Title, string Name, Func<IterationRecord, double?> Of)
{
    /// <summary>The weight error if it is known in every row that has a filter, and else the NMSE.</summary>
    public static Measure Error(IEnumerable<IterationRecord> rows) =>
        rows.All(row => row.WeightError is not null || double.IsNaN(row.Nmse))
            ? new("weight error", "error", row => row.WeightError)
            : new("training NMSE", "error", row => double.IsNaN(row.Nmse) ? null : row.Nmse);

    /// <summary>The programs' metrics, and the disagreement of those that publish only a vector.</summary>
    public static IEnumerable<Measure> Own(IReadOnlyList<IterationRecord> rows)
    {
        IEnumerable<Measure> metrics = MetricColumns
            .In(rows)
            .Select(name => new Measure(name, $"metric-{name.Replace(' ', '-')}", row => row.MetricOf(name)));
        return rows.Any(row => double.IsNaN(row.Nmse) && row.Disagreement is not null)
            ? metrics.Append(new("disagreement", "disagreement", row => row.Disagreement))
            : metrics;
    }

    /// <summary>Values below zero need a linear axis.</summary>
    public static bool SuitsLog(IEnumerable<double> values) => values.All(value => value >= 0);

    public Figure ByIteration(IReadOnlyList<IterationRecord> trace)
    {
        IterationRecord[] rows = [.. trace.Where(row => Of(row) is not null)];
        double[] values = Array.ConvertAll(rows, row => Of(row)!.Value);
        IEnumerable<double> shown = SuitsLog(values) ? values.Select(Chart.Positive) : values;
        Chart chart = new Chart(Title).X("iteration", whole: true);
        return (SuitsLog(values) ? chart.LogY(Title, shown) : chart.Y(Title))
            .Line(rows.Select(row => (double)row.Iteration).Zip(shown), Palette.Kind(0))
            .Draw(Name, "Over all the nodes, at the end of each iteration.");
    }
}
