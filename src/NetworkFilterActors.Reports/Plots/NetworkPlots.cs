using OxyPlot;
using OxyPlot.Axes;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>What the run cost on the network, and what went wrong on it.</summary>
internal static class NetworkPlots
{
    public static Figure Accuracy(
        IReadOnlyList<IterationRecord> trace,
        string name,
        string measure,
        Func<IterationRecord, double> spent
    )
    {
        double lowest = double.PositiveInfinity;
        List<(double Spent, double Nmse)> points = [];
        foreach (IterationRecord row in trace)
        {
            lowest = Math.Min(lowest, row.Nmse);
            points.Add((spent(row), Chart.Positive(lowest)));
        }
        return new Chart($"Accuracy against {name}")
            .X(measure)
            .LogY("lowest training NMSE so far", points.Select(point => point.Nmse))
            .Line(Chart.Thin(points, 500), Chart.Colour(0), thickness: 2, marks: points.Count < 30)
            .Draw(name, "Over all starts, resends included.");
    }

    public static Figure Workers(IReadOnlyList<WorkerLoad> workers)
    {
        string[] numbers = [.. workers.Select((_, i) => $"{i + 1}")];
        IEnumerable<string> legend = workers.Select(
            (worker, i) => $"{numbers[i]}: {worker.Name}, {worker.Nodes:N0} nodes"
        );
        return new Chart("Load per worker")
            .Labels(AxisPosition.Bottom, "worker", numbers)
            .Y("messages sent", fromZero: true)
            .Bars(workers.Select(worker => (double)worker.Messages), Chart.Colour(0))
            .Draw("workers", $"Since the nodes were last placed. {string.Join("; ", legend)}.");
    }

    public static Figure Timeline(RunSummary run)
    {
        string[] kinds = [.. run.Timeline.Select(Kind).Distinct()];
        Chart chart = new Chart("Faults and recoveries")
            .X(run.VirtualSeconds is null ? "seconds" : "virtual seconds")
            .Labels(AxisPosition.Left, "", kinds);
        chart.Line([(0, 0), (run.VirtualSeconds ?? run.Seconds, 0)], OxyColors.Transparent);
        foreach ((int row, string kind) in kinds.Index())
        {
            bool isRecovery =
                kind is "repeat" or "placed" or "worker joined" || kind.EndsWith(" ends", StringComparison.Ordinal);
            IEnumerable<NetworkEvent> events = run.Timeline.Where(entry => Kind(entry) == kind);
            chart.Dots(events.Select(entry => (entry.Seconds, (double)row)), Chart.Colour(isRecovery ? 2 : 1), 4.5);
        }

        return chart.Draw(
            "timeline",
            "Orange marks a fault and green a recovery. Single lost messages are counted in the summary, not drawn."
        );
    }

    private static string Kind(NetworkEvent happening) =>
        happening.Detail is "begins" or "ends" && happening.Kind != "crash"
            ? $"{happening.Kind} {happening.Detail}"
            : happening.Kind;
}
