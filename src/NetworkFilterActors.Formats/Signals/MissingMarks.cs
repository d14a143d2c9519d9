using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>The user's marks of a missing value, and the search for marks that were not named.</summary>
internal sealed class MissingMarks(IReadOnlyList<string> marks)
{
    /// <summary>A mark is at least this many standard deviations from the mean of a node's other values.</summary>
    private const double LeastDeviations = 4;

    private const int LeastOtherValues = 5;
    private const int MostLookedAt = 2000;

    private readonly double[] _numbers = [.. marks.Select(NumberIn).OfType<double>()];

    /// <summary>The marks that are no numbers.</summary>
    public string[] Words => [.. marks.Where(mark => NumberIn(mark) is null)];

    /// <summary>Warnings about 0 and the extreme values, where they repeat far from the rest.</summary>
    public static IEnumerable<string> Suspect(IReadOnlyList<double[]> signals)
    {
        (double Least, double Most)[] ranges = [.. signals.Select(Statistics.Extremes)];
        double least = ranges.Min(range => range.Least);
        double most = ranges.Max(range => range.Most);

        // A mark can only stand apart at a node whose other values are all on one side of it.
        foreach (double value in new[] { least, most, 0 }.Distinct().Where(double.IsFinite))
        {
            double otherMark = value == least ? most : least;
            IReadOnlyList<double[]> holders = signals.Pick([
                .. Enumerable
                    .Range(0, ranges.Length)
                    .Where(node => ranges[node].Least == value || ranges[node].Most == value),
            ]);
            long count = holders.Sum(node => (long)Statistics.Occurrences(node, value));
            bool repeats = count > 1 || (count == 1 && IsAllNines(value));
            long CountIfApart(double[] node) =>
                Statistics.Occurrences(node, value) is var times && StandsApart(node, value, times, otherMark)
                    ? times
                    : 0;
            if (repeats && 2 * holders.Sum(CountIfApart) >= count)
            {
                string text = ((float)value).ToString(CultureInfo.InvariantCulture);
                long total = signals.Sum(node => (long)Statistics.Occurrences(node, value));
                yield return $"The value {text} occurs {Plural.Of(total, "time")}, far from the others. "
                    + $"If it marks a missing value, add --missing {text}.";
            }
        }
    }

    /// <summary>Makes the marked values missing. A file of single precision holds them rounded.</summary>
    public void Blank(double[] values)
    {
        foreach (double mark in _numbers)
        {
            values.AsSpan().Replace(mark, double.NaN);
            values.AsSpan().Replace((float)mark, double.NaN);
        }
    }

    private static double? NumberIn(string mark) => NumberReader.TryPlain(mark, out double value) ? value : null;

    private static bool IsAllNines(double value) =>
        Math.Abs(value) >= 99
        && ((float)value).ToString(CultureInfo.InvariantCulture).All(letter => letter is '9' or '-' or '.');

    private static bool StandsApart(double[] node, double mark, int times, double otherMark)
    {
        // A few thousand values show a node's range well enough.
        int stride = 1 + node.Length / MostLookedAt;
        double[] spread = [.. Enumerable.Range(0, node.Length / stride).Select(i => node[i * stride])];
        times = (times + stride - 1) / stride;
        double[] others = Array.FindAll(spread, value =>
            !double.IsNaN(value) && value != mark && (value != otherMark || value == 0)
        );
        if (others.Length < LeastOtherValues)
        {
            return false;
        }

        (double least, double most) = Statistics.Extremes(others);
        double range = most - least;
        if (mark != 0)
        {
            double gap = Math.Max(least - mark, mark - most);
            bool isOnlyNegative =
                mark < 0
                && least >= 0
                && double.IsInteger(mark)
                && times * stride > 1
                && times < others.Length
                && others.Distinct().Skip(2).Any();
            return range > 0 && (gap > 2 * range || isOnlyNegative);
        }

        // True zeros, as of counts and rain, have many small values beside them.
        double mean = others.Average();
        double deviation = Math.Sqrt(others.Average(value => (value - mean) * (value - mean)));
        int near = others.Count(value => Math.Abs(value) < Math.Abs(mean) / 4);
        return range > 0 && times < others.Length && Math.Abs(mean) > LeastDeviations * deviation && times > near;
    }
}
