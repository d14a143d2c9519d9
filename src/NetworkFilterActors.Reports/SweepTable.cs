using MathNet.Numerics.Statistics;

namespace NetworkFilterActors.Reports;

/// <summary>
/// A scenario's results as a table: the medians over seeds, or a row for each of a few runs. The paper's method, which
/// compares its starts, gets a row for each of those.
/// </summary>
internal static class SweepTable
{
    public const int FewRuns = 6;

    public static Table Of(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
    {
        bool hasCases = runs.Any(run => run.Case.Length > 0);
        SweepRun[][] groups = Groups(runs);
        bool areFewSingleRuns = groups.Length == runs.Count && runs.Count <= FewRuns;
        if (!hasCases || !areFewSingleRuns || runs.Any(run => run.Summary is null))
        {
            return Medians(keys, groups, hasCases);
        }

        return runs.All(run => run.Summary!.Method == FitMethod.Paper) ? ByStart(keys, runs) : ByRun(keys, runs);
    }

    public static double[] Values(IEnumerable<SweepRun> runs, Func<RunSummary, double?> measure) =>
        [
            .. runs.Select(run => run.Summary)
                .OfType<RunSummary>()
                .Select(measure)
                .OfType<double>()
                .Where(double.IsFinite),
        ];

    /// <summary>The runs of each case and swept value, which differ only in their seeds.</summary>
    public static SweepRun[][] Groups(IEnumerable<SweepRun> runs) =>
        [.. runs.GroupBy(run => string.Join('\n', [run.Case, .. run.Values])).Select(seeds => seeds.ToArray())];

    /// <summary>The programs' metrics, and the disagreement of those that publish only a vector.</summary>
    public static IEnumerable<(string Heading, Func<RunSummary, double?> Of)> OwnMeasures(IReadOnlyList<SweepRun> runs)
    {
        if (runs.Any(run => run.Summary is { IsUnscored: true, Disagreement: not null }))
        {
            yield return ("disagreement", run => run.Disagreement);
        }

        foreach (string name in MetricColumns.In(runs))
        {
            yield return (name, run => run.MetricOf(name));
        }
    }

    /// <summary>One column for each swept setting.</summary>
    public static IEnumerable<Column<T>> SweptColumns<T>(IReadOnlyList<string> keys, Func<T, SweepRun> runOf) =>
        keys.Select((key, index) => new Column<T>(key, row => runOf(row).Values[index]));

    private static Table ByRun(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
    {
        Column<SweepRun>? IfAny(string heading, Func<RunSummary, long> count) =>
            runs.Any(run => count(run.Summary!) > 0) ? new(heading, run => Whole(count(run.Summary!))) : null;

        return Table.Of(
            runs,
            [
                new("case", run => run.Case),
                .. SweptColumns<SweepRun>(keys, run => run),
                AreScored(runs) ? new("verdict", run => Verdicts([run])) : null,
                AreScored(runs) ? new("NMSE", run => run.Summary!.IsUnscored ? "-" : Number(run.Summary.Nmse)) : null,
                .. OwnMeasures(runs)
                    .Select(own => new Column<SweepRun>(own.Heading, run => DisplayText.Number(own.Of(run.Summary!)))),
                runs.Any(run => run.Summary!.Truth is not null)
                    ? new("weight error", run => DisplayText.Number(run.Summary!.Truth?.WeightError))
                    : null,
                runs.All(run => run.Summary!.Traffic.Joules is null)
                    ? IfAny("messages", run => run.Traffic.Messages)
                    : new("bytes", run => DisplayText.Bytes(run.Summary!.Traffic.Bytes)),
                runs.Any(run => run.Summary!.Traffic.Joules is not null)
                    ? new("energy", run => run.Summary!.Traffic.Joules is { } joules ? DisplayText.Energy(joules) : "-")
                    : null,
                IfAny("lost", run => run.Faults.Dropped),
                IfAny("crashes", run => run.Faults.Crashes),
                IfAny("warnings", run => run.Warnings.Count),
            ]
        );
    }

    private static Table ByStart(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
    {
        IEnumerable<StartRow> rows = runs.SelectMany(
            run => run.Summary!.Starts,
            (run, start) => new StartRow(run, start)
        );
        return Table.Of(
            rows,
            [
                new("case", row => row.Run.Case),
                .. SweptColumns<StartRow>(keys, row => row.Run),
                new("verdict", row => row.Start.Name == row.Run.Summary!.Start ? Verdicts([row.Run]) : ""),
                new("start", row => row.Start.Name),
                new("NMSE", row => DisplayText.Number(row.Start.Nmse)),
                new("Spearman", row => DisplayText.Number(row.Start.Truth?.Spearman)),
                new("weight error", row => DisplayText.Number(row.Start.Truth?.WeightError)),
                new("steps", row => $"{row.Start.Iterations}"),
                new("best", row => row.Start.Name == row.Run.Summary!.Start ? "*" : ""),
            ]
        );
    }

    private static bool AreScored(IEnumerable<SweepRun> runs) =>
        !runs.Any(run => run.Summary is not null) || runs.Any(run => run.Summary is { IsUnscored: false });

    private static Table Medians(IReadOnlyList<string> keys, SweepRun[][] groups, bool hasCases)
    {
        SweepRun[] runs = [.. groups.SelectMany(seeds => seeds)];
        Column<SweepRun[]>? OfFilter(Column<SweepRun[]>? column) => AreScored(runs) ? column : null;
        return Table.Of(
            groups,
            [
                hasCases ? new("case", seeds => seeds[0].Case) : null,
                .. SweptColumns<SweepRun[]>(keys, seeds => seeds[0]),
                new("finished", seeds => $"{seeds.Count(run => run.Summary is not null)} of {seeds.Length}"),
                OfFilter(new("verdict", Verdicts)),
                OfFilter(Median("median NMSE", run => run.Nmse, Number)),
                OfFilter(Median("Spearman", run => run.Truth?.Spearman, Number)),
                OfFilter(Median("weight error", run => run.Truth?.WeightError, Number)),
                .. OwnMeasures(runs).Select(own => Median(own.Heading, own.Of, Number)),
                Median("messages", run => run.Traffic.Messages, Whole),
                Median("bytes", run => run.Traffic.Bytes, DisplayText.Bytes),
                Median("busiest node", run => run.Traffic.BusiestNodeBytes, DisplayText.Bytes),
                OfFilter(Median("if collected", run => run.Traffic.CollectBytes, DisplayText.Bytes)),
                OfFilter(Median("busiest if collected", run => run.Traffic.CollectBusiestNodeBytes, DisplayText.Bytes)),
                EnergyIfAny(groups, "busiest node's energy", run => run.Traffic.BusiestNodeJoules),
                EnergyIfAny(groups, "its energy if collected", run => run.Traffic.CollectBusiestNodeJoules),
                Median("rounds", run => run.Traffic.Rounds, Whole),
                Median("virtual time", run => run.VirtualSeconds, DisplayText.Duration),
            ]
        );
    }

    /// <summary>One word if the seeds agree, and else each verdict with its count.</summary>
    private static string Verdicts(SweepRun[] seeds)
    {
        KeyValuePair<string, int>[] counts =
        [
            .. seeds
                .Select(run => run.Summary)
                .OfType<RunSummary>()
                .CountBy(run => DisplayText.Word(run.Verdict))
                .OrderByDescending(count => count.Value),
        ];
        return counts is [var only]
            ? only.Key
            : string.Join(", ", counts.Select(count => $"{count.Key} ({count.Value})").DefaultIfEmpty("-"));
    }

    private static Column<SweepRun[]>? EnergyIfAny(
        SweepRun[][] groups,
        string heading,
        Func<RunSummary, double?> joules
    ) => groups.Any(seeds => Values(seeds, joules).Length > 0) ? Median(heading, joules, DisplayText.Energy) : null;

    private static Column<SweepRun[]> Median(
        string heading,
        Func<RunSummary, double?> measure,
        Func<double, string> show
    ) => new(heading, seeds => Values(seeds, measure) is [_, ..] values ? show(values.Median()) : "-");

    private static string Number(double value) => DisplayText.Number(value);

    private static string Whole(double count) => $"{count:N0}";

    private sealed record StartRow(SweepRun Run, StartSummary Start);
}
