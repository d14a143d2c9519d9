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
            .Line(Chart.Thin(points, 500), Palette.Model, thickness: 2, marks: points.Count < 30)
            .Draw(name, "Over all starts, resends included.");
    }

    /// <summary>Each pair of bars has its own scale, since the two pairs differ by orders of magnitude.</summary>
    public static Figure AgainstCollecting(Traffic traffic)
    {
        (string Name, long Fit, long Collecting)[] measures =
        [
            ("all nodes", traffic.Bytes, traffic.CollectBytes),
            ("the busiest node", traffic.BusiestNodeBytes, traffic.CollectBusiestNodeBytes),
        ];
        const double LeastVisible = 1;
        static double Share(long bytes, long other) =>
            Math.Max(LeastVisible, 100.0 * bytes / Math.Max(1, Math.Max(bytes, other)));
        IEnumerable<string> sizes = measures.Select(measure =>
            $"{measure.Name} {DisplayText.Bytes(measure.Fit)} against {DisplayText.Bytes(measure.Collecting)}"
        );
        return new Chart("Fitting in the network, or collecting the data")
            .Labels(AxisPosition.Bottom, "bytes sent by", [.. measures.Select(measure => measure.Name)])
            .Y("percent of the larger", fromZero: true)
            .Bars(
                measures.Select(measure => Share(measure.Fit, measure.Collecting)),
                Palette.Traffic,
                "this fit",
                (0, 2)
            )
            .Bars(
                measures.Select(measure => Share(measure.Collecting, measure.Fit)),
                Palette.Baseline,
                "collecting",
                (1, 2)
            )
            .Draw(
                "collecting",
                $"Sent by {string.Join("; by ", sizes)}. "
                    + "Collecting sends the raw signals to a gateway along shortest paths."
            );
    }

    public static Figure Stages((string Name, long Bytes)[] stages) =>
        new Chart("Bytes by stage")
            .Labels(AxisPosition.Bottom, "", [.. stages.Select(stage => stage.Name)])
            .Y("megabytes", fromZero: true)
            .Bars(stages.Select(stage => stage.Bytes / 1e6), Palette.Traffic)
            .Draw("stages", "What all the nodes sent in each stage of the fit.");

    public static Figure Workers(IReadOnlyList<WorkerLoad> workers)
    {
        string[] numbers = [.. workers.Select((_, i) => $"{i + 1}")];
        IEnumerable<string> legend = workers.Select(
            (worker, i) => $"{numbers[i]}: {worker.Name}, {worker.Nodes:N0} nodes"
        );
        return new Chart("Load per worker")
            .Labels(AxisPosition.Bottom, "worker", numbers)
            .Y("messages sent", fromZero: true)
            .Bars(workers.Select(worker => (double)worker.Messages), Palette.Traffic)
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
                kind is "repeat" or "placed" or "elected" or "worker joined"
                || kind.EndsWith(" ends", StringComparison.Ordinal);
            IEnumerable<NetworkEvent> events = run.Timeline.Where(entry => Kind(entry) == kind);
            chart.Dots(
                events.Select(entry => (entry.Seconds, (double)row)),
                isRecovery ? Palette.Recovery : Palette.Fault,
                4.5
            );
        }

        return chart.Draw(
            "timeline",
            "Red marks a fault and green a recovery. Single lost messages are counted in the summary, not drawn."
        );
    }

    private static string Kind(NetworkEvent happening) =>
        happening.Detail is "begins" or "ends" && happening.Kind != "crash"
            ? $"{happening.Kind} {happening.Detail}"
            : happening.Kind;
}
