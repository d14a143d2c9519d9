using OxyPlot;
using OxyPlot.Axes;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>What the run cost on the network, and what went wrong on it.</summary>
internal static class NetworkPlots
{
    /// <summary>An NMSE below this is rounding, and two such need not agree.</summary>
    private const double Exact = 1e-12;

    /// <summary>It ends at the run's whole cost and at the NMSEs that the page states.</summary>
    /// <param name="run">The run.</param>
    /// <param name="trace">
    /// Its iterations. Those that only tried a model had other rows to fit, and are left out.
    /// </param>
    /// <param name="cost">The name of what is spent, the axis' title, and the run's total.</param>
    /// <param name="spent">What was spent by an iteration.</param>
    public static Figure Accuracy(
        RunSummary run,
        IReadOnlyList<IterationRecord> trace,
        (string Name, string Unit, double Total) cost,
        Func<IterationRecord, double> spent
    )
    {
        HashSet<string> starts = [.. run.Starts.Select(start => start.Name)];
        IterationRecord[] curve = Curve.Of(run.Method, [.. trace.Where(row => starts.Contains(row.Start))]);

        // The solver's own NMSE is that of its loss, with any seasons and scales taken out.
        double factor =
            run.Coordinator != RunSummary.NoCoordinator && curve is [.., { Nmse: > Exact } last]
                ? run.Nmse / last.Nmse
                : 1;
        (double Spent, double Nmse)[] points =
        [
            .. curve.Select(row => (spent(row), Chart.Positive(factor * row.Nmse))),
            (cost.Total, Chart.Positive(run.Nmse)),
        ];
        double[] heldOut = run.Holdout is { } scores ? [Chart.Positive(scores.Model)] : [];
        Chart chart = new Chart($"Accuracy against {cost.Name}")
            .X(cost.Unit)
            .LogY("NMSE", points.Select(point => point.Nmse).Concat(heldOut))
            .Line(
                Chart.Thin(points, 500),
                Palette.Model,
                heldOut is [] ? null : "training",
                thickness: 2,
                marks: points.Length < 30
            );
        chart = heldOut is [var nmse] ? chart.Dots([(cost.Total, nmse)], Palette.Truth, size: 4, "held-out") : chart;

        string scaled = Math.Abs(factor - 1) > 0.01 ? " The solver's own measure is scaled to end there." : "";
        return chart.Draw(
            cost.Name,
            "The best start so far, resends included. "
                + $"It ends at the training NMSE, {DisplayText.Number(run.Nmse)}.{scaled}"
        );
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
                kind is "repeat" or "back" or "placed" or "elected" or "worker joined"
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
