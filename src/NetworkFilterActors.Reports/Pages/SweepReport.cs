using MathNet.Numerics.Statistics;
using NetworkFilterActors.Reports.Plots;
using OxyPlot.Axes;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The report of a scenario with several runs: a table, and curves with their spread over seeds.</summary>
internal sealed class SweepReport(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
{
    private static readonly (string Name, string Title, Func<RunSummary, double?> Measure)[] Measures =
    [
        ("nmse", "Training NMSE", run => run.Nmse),
        ("holdout", "Held-out NMSE", run => run.Holdout?.Model),
        ("weight-error", "Weight error", run => run.Truth?.WeightError),
        ("messages", "Messages", run => run.Traffic.Messages > 0 ? run.Traffic.Messages : null),
        ("bytes", "Megabytes", run => run.Traffic.Bytes > 0 ? run.Traffic.Bytes / 1e6 : null),
        ("virtual-time", "Virtual seconds", run => run.VirtualSeconds),
    ];

    /// <summary>
    /// Builds the page. A few runs get their convergence drawn too, from the traces that <paramref name="traceOf"/>
    /// loads.
    /// </summary>
    public Page Build(string name, string description, Func<SweepRun, IReadOnlyList<IterationRecord>> traceOf)
    {
        var page = new Page($"Scenario: {name}");
        int unfinished = runs.Count(run => run.Summary is null);
        page.Paragraphs([description, $"{runs.Count} runs. Each has a row in results.csv and a report of its own."]);
        page.Paragraphs(
            unfinished > 0 ? [$"{unfinished} runs could not finish, and are left out of the figures."] : [],
            "warning"
        );
        page.Section("Results");
        page.Add("Summary", SweepTable.Of(keys, runs), wide: true);
        foreach (SweepRun run in runs.Where(run => run.Summary is not null && runs.Count <= SweepTable.FewRuns))
        {
            page.Link(
                $"Explore {(run.Case.Length > 0 ? run.Case : Path.GetFileName(run.Folder))}",
                $"{run.Folder}/report.html"
            );
        }

        page.Section("Plots");
        if (keys.Count > 0 || runs.Count > SweepTable.FewRuns)
        {
            foreach (var measure in Measures.Where(entry => SweepTable.Values(runs, entry.Measure).Length > 0))
            {
                page.Add(Curves(measure.Name, measure.Title, measure.Measure));
            }
        }
        else
        {
            foreach ((int index, SweepRun run) in runs.Index().Where(entry => entry.Item.Summary is not null))
            {
                page.Add(
                    FitPlots.Convergence(
                        run.Summary!,
                        traceOf(run),
                        $"convergence-{index + 1}",
                        run.Case.Length > 0 ? run.Case : $"Seed {run.Seed}"
                    )
                );
            }
        }

        page.Section("The runs");
        foreach (SweepRun run in runs.Where(run => run.Summary is not null))
        {
            page.Link(Path.GetFileName(run.Folder), $"{run.Folder}/report.html");
        }

        return page;
    }

    /// <summary>The first swept setting runs along the axis; the cases and other settings are the lines.</summary>
    private Figure Curves(string name, string title, Func<RunSummary, double?> measure)
    {
        string Along(SweepRun run) => keys.Count > 0 ? run.Values[0] : run.Case;
        string LineOf(SweepRun run) =>
            keys.Count == 0
                ? ""
                : string.Join(", ", run.Values.Skip(1).Prepend(run.Case).Where(part => part.Length > 0));
        string[] labels = [.. runs.Select(Along).Distinct()];
        Chart chart = new Chart(title)
            .Labels(AxisPosition.Bottom, keys.Count > 0 ? keys[0] : "case", labels)
            .LogY("", SweepTable.Values(runs, measure));
        foreach ((int index, IGrouping<string, SweepRun> line) in runs.GroupBy(LineOf).Index())
        {
            List<(double X, double[] Values)> points = [];
            foreach (IGrouping<string, SweepRun> seeds in line.GroupBy(Along))
            {
                points.Add((Array.IndexOf(labels, seeds.Key), SweepTable.Values(seeds, measure)));
            }

            points.RemoveAll(point => point.Values.Length == 0);
            IEnumerable<(double, double)> Curve(Func<double[], double> pick) =>
                points.Select(point => (point.X, Chart.Positive(pick(point.Values))));

            chart.Band(Curve(values => values.Min()), Curve(values => values.Max()), Palette.Kind(index));
            string? legend = line.Key.Length > 0 ? line.Key : null;
            chart.Line(Curve(values => values.Median()), Palette.Kind(index), legend, thickness: 2, marks: true);
        }

        return chart.Draw(name, "The line is the median over seeds, and the band runs from the lowest to the highest.");
    }
}
