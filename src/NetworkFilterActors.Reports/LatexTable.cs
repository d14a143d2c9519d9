using MathNet.Numerics.Statistics;

namespace NetworkFilterActors.Reports;

/// <summary>A sweep's results for a paper: the median over the seeds, and their range. It needs no package.</summary>
internal static class LatexTable
{
    private static readonly (string Heading, Func<RunSummary, double?> Of)[] Errors =
    [
        ("NMSE", run => run.Nmse),
        ("weight error", run => run.Truth?.WeightError),
    ];

    private static readonly (string Heading, Func<RunSummary, double?> Of)[] Costs =
    [
        ("rounds", run => run.Traffic.Rounds),
        ("MB", run => run.Traffic.Bytes > 0 ? run.Traffic.Bytes / 1e6 : null),
        ("virtual s", run => run.VirtualSeconds),
        ("J", run => run.Traffic.Joules),
    ];

    public static string Of(IReadOnlyList<string> keys, IReadOnlyList<SweepRun> runs)
    {
        Table table = Table.Of(
            SweepTable.Groups(runs),
            [
                runs.Any(run => run.Case.Length > 0) ? new("case", seeds => Escape(seeds[0].Case)) : null,
                .. keys.Select((key, index) => new Column<SweepRun[]>(key, seeds => Escape(seeds[0].Values[index]))),
                new("finished", seeds => $"{seeds.Count(run => run.Summary is not null)}/{seeds.Length}"),
                .. Errors
                    .Concat(SweepTable.OwnMeasures(runs))
                    .Concat(Costs)
                    .Where(measure => SweepTable.Values(runs, measure.Of).Length > 0)
                    .Select(measure => new Column<SweepRun[]>(measure.Heading, seeds =>
                        Spread(SweepTable.Values(seeds, measure.Of))
                    )),
            ]
        );

        // The braces keep a row that begins with [ or * from being read as part of the line break before it.
        static string Row(IEnumerable<string> cells) => $@"{{}}{string.Join(" & ", cells)} \\";
        string[] lines =
        [
            "% Each figure is the median over the seeds that finished, with the lowest and the highest in brackets.",
            $@"\begin{{tabular}}{{{new string('l', table.Header.Length)}}}",
            @"\hline",
            Row(table.Header.Select(Escape)),
            @"\hline",
            .. table.Rows.Select(Row),
            @"\hline",
            @"\end{tabular}",
        ];
        return string.Join('\n', lines) + "\n";
    }

    private static string Spread(double[] values) =>
        values.Length == 0 ? "--"
        : values.Min() == values.Max() ? $"${Number(values[0])}$"
        : $"${Number(values.Median())}$ [${Number(values.Min())}$, ${Number(values.Max())}$]";

    private static string Number(double value) =>
        value.ToString(Math.Abs(value) is >= 100 and < 1e6 ? "0" : "G3", CultureInfo.InvariantCulture).Split('E') switch
        {
            [var digits, var power] => $@"{digits} \times 10^{{{int.Parse(power, CultureInfo.InvariantCulture)}}}",
            var plain => plain[0],
        };

    private static string Escape(string text) =>
        string.Concat(
            text.Select(letter =>
                letter switch
                {
                    '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{letter}",
                    '\\' => @"\textbackslash{}",
                    '~' => @"\textasciitilde{}",
                    '^' => @"\textasciicircum{}",
                    '<' or '>' or '|' => $"${letter}$",
                    _ => $"{letter}",
                }
            )
        );
}
