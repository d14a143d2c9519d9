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
        (double Spent, double Nmse)[] points =
        [
            .. trace.Select(row => (spent(row), Chart.Positive(lowest = Math.Min(lowest, row.Nmse)))),
        ];
        return new Chart($"Accuracy against {name}")
            .X(measure)
            .LogY("lowest training NMSE so far", points.Select(point => point.Nmse))
            .Line(Chart.Thin(points, 500), Chart.Colour(0), thickness: 2, marks: points.Length < 30)
            .Draw(name, "Over all starts, resends included.");
    }

    public static Figure Workers(IReadOnlyList<WorkerLoad> workers) =>
        new Chart("Load per worker")
            .Labels(AxisPosition.Bottom, "worker", [.. workers.Select((_, i) => $"{i + 1}")])
            .Y("messages sent", fromZero: true)
            .Bars(workers.Select(worker => (double)worker.Messages), Chart.Colour(0))
            .Draw(
                "workers",
                "Since the nodes were last placed. "
                    + string.Join(
                        "; ",
                        workers.Select((worker, i) => $"{i + 1}: {worker.Name}, {worker.Nodes:N0} nodes")
                    )
                    + "."
            );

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
            chart.Dots(
                run.Timeline.Where(happening => Kind(happening) == kind)
                    .Select(happening => (happening.Seconds, (double)row)),
                Chart.Colour(isRecovery ? 2 : 1),
                4.5
            );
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
