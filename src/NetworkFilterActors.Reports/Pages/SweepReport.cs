using MathNet.Numerics.Statistics;
using NetworkFilterActors.Reports.Plots;
using OxyPlot;
using OxyPlot.Axes;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The report of a scenario with several runs: a table, and curves with their spread over seeds.</summary>
internal sealed class SweepReport(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
{
    /// <summary>More curves than this in one plot could not be told apart.</summary>
    private const int MostContenders = 10;

    private const int MostPanels = 24;

    private const int MostFailures = 10;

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
        Page page = Opening(
            name,
            description,
            runs,
            [.. runs.Where(run => run.Summary is null)],
            SweepTable.Of(keys, runs)
        );
        foreach (SweepRun run in runs.Where(run => run.Summary is not null && runs.Count <= SweepTable.FewRuns))
        {
            page.Link(
                $"Explore {(run.Case.Length > 0 ? run.Case : Path.GetFileName(run.Folder))}",
                $"{run.Folder}/report.html"
            );
        }

        Compare(page, traceOf);
        page.Section("Plots");
        if (keys.Count > 0 || runs.Count > SweepTable.FewRuns)
        {
            foreach (var measure in Measures.Where(entry => SweepTable.Values(runs, entry.Measure).Length > 0))
            {
                page.Add(Totals(measure.Name, measure.Title, measure.Measure));
            }
        }
        else
        {
            foreach (
                (int index, SweepRun run) in runs.Index().Where(entry => entry.Item.Summary is { IsUnscored: false })
            )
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

    /// <summary>The head of the page of any scenario with several runs, be they fits or watches.</summary>
    public static Page Opening(
        string name,
        string description,
        IReadOnlyList<SweepRun> runs,
        SweepRun[] unfinished,
        Table summary
    )
    {
        var page = new Page($"Scenario: {name}");
        page.Paragraphs([description, $"{runs.Count} runs. Each has a row in results.csv and a report of its own."]);
        string Failure(SweepRun run) => $"The run '{run.Title}' did not finish. {run.Failure?.Cause}";
        string[] rest = unfinished.Length > MostFailures ? [$"{unfinished.Length} runs in all did not finish."] : [];
        page.Paragraphs([.. unfinished.Take(MostFailures).Select(Failure), .. rest], "warning");
        foreach (SweepRun run in runs.Where(run => run.Expectations.Any(result => result.HasFailed)))
        {
            string failed = string.Join("; ", run.Expectations.Where(result => result.HasFailed));
            page.Link($"The run '{run.Title}' failed. {failed}", $"{run.Folder}/report.html", "warning");
        }

        page.Section("Results");
        page.Add("Summary", summary, wide: true);
        return page;
    }

    /// <summary>
    /// Whether there is anything between them for a line to pass through, as there is not between two methods.
    /// </summary>
    private static bool AreQuantities(string[] labels) =>
        labels.All(label => label is [>= '0' and <= '9' or '.' or '-', ..]);

    private static Contender Enter(
        IGrouping<string, SweepRun> seeds,
        Func<SweepRun, IReadOnlyList<IterationRecord>> traceOf
    ) =>
        new(
            seeds.Key.Length > 0 ? seeds.Key : seeds.First().MethodName,
            [.. seeds.Select(run => run.Summary).OfType<RunSummary>()],
            [.. seeds.Select(run => Curve.ToTheEnd(Curve.Of(run.Method, traceOf(run)), run.Summary))]
        );

    private void Compare(Page page, Func<SweepRun, IReadOnlyList<IterationRecord>> traceOf)
    {
        (string Title, IGrouping<string, SweepRun>[] Curves)[] panels = Panels();
        page.Section("Error against cost");
        if (panels.Length > MostPanels)
        {
            page.Paragraphs(
                [$"Shown: the first {MostPanels} of {panels.Length} panels. curves.csv has all the curves."],
                "wide note"
            );
        }

        foreach (var (index, (title, curves)) in panels.Take(MostPanels).Index())
        {
            Contender[] contenders = Array.ConvertAll(curves, seeds => Enter(seeds, traceOf));
            IterationRecord[] rows =
            [
                .. contenders.SelectMany(contender => contender.Curves).SelectMany(curve => curve),
            ];
            foreach (Measure measure in Measure.Own(rows).Prepend(Measure.Error(rows)))
            {
                var plots = new CurvePlots(contenders, measure, panels.Length > 1 ? (title, index + 1) : null);
                plots.All().ToList().ForEach(figure => page.Add(figure));
            }
        }
    }

    /// <summary>
    /// Too many curves get a panel for each swept value. The methods and cases stay together, since they are what is
    /// compared.
    /// </summary>
    private (string Title, IGrouping<string, SweepRun>[] Curves)[] Panels()
    {
        int CountOf(Func<SweepRun, string> name) => runs.Select(name).Distinct().Count();
        string CurveOf(SweepRun run, int[] apart) =>
            NameOf(run.Values.Where((_, key) => !apart.Contains(key)).Prepend(run.Case));

        int[] candidates = [.. Enumerable.Range(0, keys.Count).Where(key => keys[key] != "solver.method")];
        int[] apart = [];
        while (apart.Length < candidates.Length && CountOf(run => CurveOf(run, apart)) > MostContenders)
        {
            apart = candidates[..(apart.Length + 1)];
        }

        // A single method under many values is drawn ten values at a time.
        apart = apart.Length > 0 && CountOf(run => CurveOf(run, apart)) == 1 ? apart[..^1] : apart;
        return
        [
            .. runs.GroupBy(run => NameOf(apart.Select(key => $"{keys[key].Split('.')[^1]} {run.Values[key]}")))
                .SelectMany(
                    panel => panel.GroupBy(run => CurveOf(run, apart)).Chunk(MostContenders),
                    (panel, curves) => (panel.Key.Length > 0 ? panel.Key : $"from {curves[0].Key}", curves)
                ),
        ];
    }

    private static string NameOf(IEnumerable<string> parts) => string.Join(", ", parts.Where(part => part.Length > 0));

    /// <summary>The first swept setting runs along the axis; the cases and other settings are the lines.</summary>
    private Figure Totals(string name, string title, Func<RunSummary, double?> measure)
    {
        string Along(SweepRun run) => keys.Count > 0 ? run.Values[0] : run.Case;
        string LineOf(SweepRun run) => keys.Count == 0 ? "" : NameOf(run.Values.Skip(1).Prepend(run.Case));
        string[] labels = [.. runs.Select(Along).Distinct()];
        bool isJoined = keys.Count > 0 && AreQuantities(labels);
        int lines = runs.Select(LineOf).Distinct().Count();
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
            string? legend = line.Key.Length > 0 ? line.Key : null;
            if (isJoined)
            {
                Join(chart, points, Palette.Kind(index), legend);
            }
            else
            {
                double aside = 0.5 * (index - (lines - 1) / 2.0) / lines;
                StandApart(
                    chart,
                    points.ConvertAll(point => (point.X + aside, point.Values)),
                    Palette.Kind(index),
                    legend
                );
            }
        }

        return chart.Draw(
            name,
            "Each point is the median over the seeds, with the range from the lowest to the highest."
        );
    }

    private static void Join(Chart chart, List<(double X, double[] Values)> points, OxyColor colour, string? legend)
    {
        IEnumerable<(double, double)> Along(Func<double[], double> pick) =>
            points.Select(point => (point.X, Chart.Positive(pick(point.Values))));
        chart.Band(Along(Enumerable.Min), Along(Enumerable.Max), colour);
        chart.Line(Along(values => values.Median()), colour, legend, thickness: 2, marks: true);
    }

    private static void StandApart(
        Chart chart,
        List<(double X, double[] Values)> points,
        OxyColor colour,
        string? legend
    )
    {
        points.ForEach(point =>
            chart.Line(
                [(point.X, Chart.Positive(point.Values.Min())), (point.X, Chart.Positive(point.Values.Max()))],
                colour
            )
        );
        chart.Dots(points.Select(point => (point.X, Chart.Positive(point.Values.Median()))), colour, size: 4, legend);
    }
}
