using NetworkFilterActors.Reports.Plots;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The tables of one run's report.</summary>
internal static class RunTables
{
    private const int MostRows = 12;
    private const int MostEdges = 2000;
    private const int MostNameLength = 60;

    public static Table BestStarts(RunSummary run) =>
        Table.Of(
            run.Starts.OrderBy(start => start.Nmse).Take(MostRows),
            new("start", start => start.Name),
            new("NMSE", start => DisplayText.Number(start.Nmse)),
            new("steps", start => $"{start.Iterations}"),
            new("stopped", start => DisplayText.Word(start.StopReason)),
            run.Truth is null ? null : new("Spearman", start => DisplayText.Number(start.Truth?.Spearman))
        );

    public static Table Edges(FilterModel model, FilterModel? truth, IReadOnlyList<WeightInterval>? intervals)
    {
        static string InWords(WeightInterval interval) =>
            interval.Low is null
                ? (interval.IsDetermined == false ? "not determined" : "-")
                : $"{DisplayText.Number(interval.Low)} to {DisplayText.Number(interval.High)}";
        string Name(int node) =>
            model.Graph.Nodes[node] is { Length: <= MostNameLength } name
                ? name
                : Chart.Label(model.Graph.Nodes[node], MostNameLength);

        IEnumerable<int> edges = Enumerable.Range(0, model.Edges.Count);
        return Table.Of(
            edges
                .OrderBy(edge => intervals?[edge].IsDetermined == false)
                .ThenByDescending(edge => Math.Abs(model.Weights[edge]))
                .Take(MostEdges),
            new("from", edge => Name(model.Edges[edge].Source)),
            new("to", edge => Name(model.Edges[edge].Target)),
            new("weight", edge => DisplayText.Number(model.Weights[edge])),
            intervals is null ? null : new("95% interval", edge => InWords(intervals[edge])),
            truth is null ? null : new("true weight, scaled", edge => DisplayText.Number(truth.Weights[edge]))
        );
    }

    /// <summary>The same table as the script gives a picked node.</summary>
    public static Table Ahead(SeriesExcerpt excerpt, IReadOnlyList<string>? times)
    {
        Func<double, double> round = excerpt.Rounding();
        int known = excerpt.Observed.Length;
        Column<int> Part(string heading, int part) =>
            new(heading, step => round(excerpt.Ahead![step][part]).ToString(CultureInfo.InvariantCulture));
        return Table.Of(
            Enumerable.Range(0, excerpt.Ahead!.Length),
            new(times is null ? "row" : "time", step =>
                times?[known + step] ?? $"{excerpt.FirstSample + known + step}"
            ),
            Part("forecast", 0),
            Part("low", 1),
            Part("high", 2)
        );
    }

    public const string StepsTitle = "Held-out RMSE for each step ahead";

    public static Table Steps(IReadOnlyList<StepScores> steps) =>
        Table.Of(
            Chart.Thin(steps, 2 * MostRows),
            new("step", step => $"{step.Step}"),
            new("model", step => DisplayText.Number(step.Model)),
            new("fixed weights", step => DisplayText.Number(step.FixedWeights)),
            new("no edges", step => DisplayText.Number(step.NoEdges)),
            new("last value", step => DisplayText.Number(step.LastValue)),
            new("within 90% interval", step => $"{100 * step.Coverage:0}%")
        );

    public static Table WorstNodes(Graph graph, IReadOnlyList<double> errors) =>
        Table.Of(
            Enumerable.Range(0, errors.Count).OrderByDescending(node => errors[node]).Take(MostRows),
            new("node", node => graph.Nodes[node]),
            new("mean squared error", node => DisplayText.Number(errors[node]))
        );
}
