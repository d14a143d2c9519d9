namespace NetworkFilterActors.Formats.Times;

/// <summary>
/// Pairs a file's rows with the rising times of the inputs or the series, for whole files and for streams. A row
/// belongs to a time from a quarter of a step before it. A drive on a longer step is held until its next row, and one
/// on a shorter step gives all its rows up to the next time. A row without a time is paired by its position.
/// </summary>
/// <param name="rows">The file's rows, which are read no further ahead than is needed.</param>
/// <param name="instantOf">A row's time, or NaN.</param>
/// <param name="isDrive">Whether the file is a drive, and not the outputs.</param>
internal sealed class TimeJoin<T>(IEnumerator<T> rows, Func<T, double> instantOf, bool isDrive)
    where T : class
{
    private const double Slack = 0.25;

    /// <summary>Two steps differ if one is so many times the other.</summary>
    private const double OtherStep = 1.4;

    private double[] _distances = [];
    private T? _next;

    /// <summary>The last row that was taken.</summary>
    public T? Last { get; private set; }

    public bool HasEnded { get; private set; }

    /// <summary>The rows that the last time passed over.</summary>
    public List<T> Unpaired { get; } = [];

    /// <summary>The file's own step; NaN until it shows.</summary>
    public double Step => TimeStep.Usual(_distances);

    /// <summary>"held" or "averaged", once that has been done.</summary>
    public string? Resampling { get; private set; }

    public T? Next
    {
        get
        {
            if (_next is null && !(HasEnded = !rows.MoveNext()))
            {
                _next = rows.Current;
                _distances = TimeStep.Noting(_distances, Last is null ? 0 : instantOf(_next) - instantOf(Last));
            }

            return _next;
        }
    }

    /// <summary>The rows that belong to a time, which may be none; null past the file's end.</summary>
    public List<T>? At(double time, double step)
    {
        Unpaired.Clear();
        double slack = Slack * double.MaxNumber(0, double.MinNumber(step, Step));
        bool IsHeld() => isDrive && Last is not null && time - instantOf(Last) < Step - slack;
        if (!(IsHeld() && Step > OtherStep * step))
        {
            while (Next is { } early && instantOf(early) < time - slack)
            {
                Unpaired.Add(Take());
            }

            if (Next is { } row && !(instantOf(row) > time + Reach(step, slack)))
            {
                return [Take(), .. isDrive && !double.IsNaN(time) ? RestOfStep(time, step) : []];
            }
        }

        Resampling ??= IsHeld() ? TimeJoin.Held : null;
        return IsHeld() ? [Last!]
            : HasEnded ? null
            : [];
    }

    /// <summary>
    /// How long after a time its first row may come. Outputs may be stamped later, as when a step takes time.
    /// </summary>
    private double Reach(double step, double slack) =>
        !isDrive ? slack / Slack - slack
        : OtherStep * Step <= step ? step - slack
        : slack;

    private List<T> RestOfStep(double time, double step)
    {
        List<T> rest = [];
        while (
            !(OtherStep * Step > step)
            && Next is { } row
            && OtherStep * Step <= step
            && instantOf(row) < time + step - Slack * Step
        )
        {
            rest.Add(Take());
            Resampling = "averaged";
        }

        return rest;
    }

    private T Take()
    {
        (Last, _next) = (_next, null);
        return Last!;
    }
}

internal static class TimeJoin
{
    public const string Held = "held";

    /// <summary>
    /// For each of some times, the rows of a whole file that belong to it; null past that file's end. Neither need be
    /// in order. It also tells what was done to a drive on another step.
    /// </summary>
    public static (int[]?[] Rows, string? Resampling) Of(double[] wanted, double[] own, bool isDrive)
    {
        int[] Rising(double[] times) =>
            [.. Enumerable.Range(0, times.Length).Where(row => double.IsFinite(times[row])).OrderBy(row => times[row])];
        using IEnumerator<Tuple<int>> rows = Rising(own).Select(row => Tuple.Create(row)).GetEnumerator();
        var join = new TimeJoin<Tuple<int>>(rows, row => own[row.Item1], isDrive);
        int[] order = Rising(wanted);
        int[]?[] partners = Array.ConvertAll(wanted, _ => (int[]?)[]);
        double Distance(int at) => at > 0 && at < order.Length ? wanted[order[at]] - wanted[order[at - 1]] : double.NaN;
        foreach ((int at, int row) in order.Index())
        {
            partners[row] = join.At(wanted[row], double.MinNumber(Distance(at), Distance(at + 1)))
                ?.Select(found => found.Item1)
                .ToArray();
        }

        return (partners, join.Resampling);
    }

    /// <summary>The mean of the values that are known.</summary>
    public static double Mean(IEnumerable<double> values) =>
        values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
}
