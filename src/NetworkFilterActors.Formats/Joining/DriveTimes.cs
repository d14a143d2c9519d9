using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>
/// Brings a drive's rows onto a series': by their times where both files have some, and else by position.
/// </summary>
internal sealed class DriveTimes(SignalSet series, SignalSet given, IReadOnlyList<string> nodes, ReadOptions options)
{
    /// <summary>So many nodes show whether a drive is better held or interpolated.</summary>
    private const int MostNodesAsked = 50;

    /// <summary>The values by node or for all, and what was done about another step.</summary>
    public (double[][] Values, string? Resampling) OnSeries()
    {
        if (
            options.KeepOrder
            || series.Times is not { } times
            || given.Times is null
            || (options.RoundTimes is null && given.Times.Labels.AsSpan().StartsWith(times.Labels))
        )
        {
            return (DriveFile.OnNodes(given, nodes), null);
        }

        SignalSet drive = SeriesOrder.Apply(given, options).Series;
        (double[][] values, SampleTimes own) = (DriveFile.OnNodes(drive, nodes), drive.Times!);
        string span =
            $"it runs from {NodeNames.Quote(own.Labels[0])} to {NodeNames.Quote(own.Labels[^1])}, and so "
            + $"lacks most of the series' times, from {NodeNames.Quote(times.Labels[0])} to "
            + $"{NodeNames.Quote(times.Labels[^1])}. Give it for the same period";
        if (times.Parsed is not { Question: null } || own.Parsed?.Scale != times.Parsed.Scale)
        {
            int first = own.Labels.AsSpan().IndexOf(times.Labels.AsSpan(0, Math.Max(1, times.Labels.Length - 1)));
            return first >= 0
                ? (Array.ConvertAll(values, node => node[first..]), null)
                : throw new InputException($"{span}, or pair the rows by position with --keep-order.");
        }

        (double[] wanted, double[] available) = OnOneClock(times, own);
        (int[]?[] rows, string? resampling) = TimeJoin.Of(wanted, available, isDrive: true);
        int lacking = rows.SkipLast(1).Count(some => some is null or []);
        given.Findings.Warnings.AddRange(
            lacking == 0 ? [] : [$"It has no row for {Plural.Of(lacking, "time")} of the series."]
        );
        if (2 * lacking > rows.Length)
        {
            throw new InputException($"{span}.");
        }

        // Its rows after the series' last are those of a forecast.
        wanted = [.. wanted, .. Later(wanted, available, isResampled: resampling is not null)];
        int[][] known =
        [
            .. TimeJoin
                .Of(wanted, available, isDrive: true)
                .Rows.Reverse()
                .SkipWhile(some => some is null)
                .Reverse()
                .Select(some => some ?? []),
        ];
        double Between(double[] node, int[] some, double time) =>
            some is [var row] && row + 1 < node.Length && time > available[row] && double.IsFinite(node[row + 1])
                ? double.Lerp(node[row], node[row + 1], (time - available[row]) / (available[row + 1] - available[row]))
                : TimeJoin.Mean(some.Select(row => node[row]));
        double[][] plain = Array.ConvertAll(values, node =>
            Array.ConvertAll(known, some => TimeJoin.Mean(some.Select(row => node[row])))
        );
        double[][] lines =
            resampling != TimeJoin.Held
                ? plain
                : Array.ConvertAll(values, node =>
                    (double[])[.. known.Zip(wanted, (some, time) => Between(node, some, time))]
                );
        return lines != plain && Unexplained(lines) < Unexplained(plain)
            ? (lines, "interpolated")
            : (plain, resampling);
    }

    /// <summary>
    /// Offsets from UTC count only if both files have them. An absent step gets the time that it would have.
    /// </summary>
    private static (double[] Wanted, double[] Available) OnOneClock(SampleTimes series, SampleTimes drive)
    {
        static bool IsAbsolute(SampleTimes some) =>
            NumberReader.IsNumber(some.Labels[0]) || DateText.Parse(some.Labels[0]).HasOffset;
        bool isSteady =
            IsAbsolute(series)
            && IsAbsolute(drive)
            && series.Parsed!.Wall?.SequenceEqual(series.Parsed.Instants) != true;
        double[] Instants(ParsedTimes some) =>
            Smoothing.Bridged(isSteady ? some.Instants : some.Wall ?? some.Instants, some.Instants.Length);
        return (Instants(series.Parsed!), Instants(drive.Parsed!));
    }

    private static IEnumerable<double> Later(double[] wanted, double[] available, bool isResampled)
    {
        double step = TimeStep.Usual([.. wanted.Zip(wanted.Skip(1), (earlier, later) => later - earlier)]);
        int rows = (int)Math.Clamp((available[^1] - wanted[^1]) / step + 1, 0, Limits.Horizon);
        return isResampled
            ? Enumerable.Range(1, rows).Select(row => wanted[^1] + row * step)
            : available.Where(time => time > wanted[^1] + double.MaxNumber(0, step / 4));
    }

    /// <summary>
    /// A set point stands until its next row, and the weather moves in between. This tells them apart: the sum of the
    /// logarithms of what each node's own value and the drive leave of its next value.
    /// </summary>
    private double Unexplained(double[][] drive)
    {
        double Left(double[] own, int node)
        {
            double[] gram = new double[Gram.Size(4)];
            double[] pushes = drive[drive.Length == 1 ? 0 : node];
            for (int t = 0; t < Math.Min(own.Length - 1, pushes.Length); t++)
            {
                double[] terms = [1, own[t], pushes[t], own[t + 1]];
                for (int term = 0; term < terms.Length && double.IsFinite(terms.Sum()); term++)
                {
                    Simd.AddScaled(gram.AsSpan(Gram.Size(term), term + 1), terms[term], terms);
                }
            }

            return Math.Log(Gram.Residual(gram, Gram.Solve(gram, 3)));
        }

        return series.Values.Take(MostNodesAsked).Select(Left).Where(double.IsFinite).Sum();
    }
}
