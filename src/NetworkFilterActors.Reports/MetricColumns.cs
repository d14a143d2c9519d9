namespace NetworkFilterActors.Reports;

/// <summary>The names and values of the metrics that node programs have published.</summary>
internal static class MetricColumns
{
    public static string Heading(string name) => $"metrics.{name}";

    public static string[] In(IEnumerable<IterationRecord> rows) => Sorted(rows.Select(row => row.Metrics));

    public static string[] In(IEnumerable<SweepRun> runs) => Sorted(runs.Select(run => run.Summary?.Metrics));

    public static double? MetricOf(this IterationRecord row, string name) =>
        row.Metrics?.TryGetValue(name, out double value) == true ? value : null;

    private static string[] Sorted(IEnumerable<IReadOnlyDictionary<string, double>?> all) =>
        [.. all.SelectMany(metrics => metrics?.Keys ?? []).Distinct().Order(StringComparer.Ordinal)];
}
