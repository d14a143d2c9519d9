using MathNet.Numerics.Statistics;

namespace NetworkFilterActors.Reports;

/// <summary>
/// A scenario's results as a table: a row per start if there are only a few runs, and else the medians over seeds.
/// </summary>
internal sealed record SweepTable(string[] Header, string[][] Rows)
{
    public const int FewRuns = 6;

    public static SweepTable Of(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
    {
        bool hasCases = runs.Any(run => run.Case.Length > 0);
        string[] labels = [.. hasCases ? ["case"] : Array.Empty<string>(), .. keys];
        string[] Label(SweepRun run) => [.. hasCases ? [run.Case] : Array.Empty<string>(), .. run.Values];
        var groups = runs.GroupBy(run => string.Join('\n', Label(run))).ToList();
        if (hasCases && groups.Count == runs.Count && runs.Count <= FewRuns && runs.All(run => run.Summary is not null))
        {
            return new SweepTable(
                [.. labels, "start", "NMSE", "Spearman", "weight error", "steps", "best"],
                [
                    .. runs.SelectMany(run =>
                        run.Summary!.Starts.Select(start =>
                            (string[])
                                [
                                    .. Label(run),
                                    start.Name,
                                    DisplayText.Number(start.Nmse),
                                    DisplayText.Number(start.Truth?.Spearman),
                                    DisplayText.Number(start.Truth?.WeightError),
                                    $"{start.Iterations}",
                                    start.Name == run.Summary.Start ? "*" : "",
                                ]
                        )
                    ),
                ]
            );
        }

        static string Median(
            IEnumerable<SweepRun> group,
            Func<RunSummary, double?> measure,
            Func<double, string>? show = null
        ) =>
            Values(group, measure) is [_, ..] values
                ? show?.Invoke(values.Median()) ?? DisplayText.Number(values.Median())
                : "-";
        static string Whole(double count) => $"{count:N0}";
        return new SweepTable(
            [
                .. labels,
                "finished",
                "median NMSE",
                "Spearman",
                "weight error",
                "messages",
                "bytes",
                "rounds",
                "virtual time",
            ],
            [
                .. groups.Select(group =>
                    (string[])
                        [
                            .. Label(group.First()),
                            $"{group.Count(run => run.Summary is not null)} of {group.Count()}",
                            Median(group, run => run.Nmse),
                            Median(group, run => run.Truth?.Spearman),
                            Median(group, run => run.Truth?.WeightError),
                            Median(group, run => run.Traffic.Messages, Whole),
                            Median(group, run => run.Traffic.Bytes, DisplayText.Bytes),
                            Median(group, run => run.Traffic.Rounds, Whole),
                            Median(group, run => run.VirtualSeconds, DisplayText.Duration),
                        ]
                ),
            ]
        );
    }

    public static double[] Values(IEnumerable<SweepRun> runs, Func<RunSummary, double?> measure) =>
        [
            .. runs.Select(run => run.Summary is null ? null : measure(run.Summary))
                .OfType<double>()
                .Where(double.IsFinite),
        ];
}
