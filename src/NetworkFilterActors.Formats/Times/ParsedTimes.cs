namespace NetworkFilterActors.Formats.Times;

/// <summary>What a column's instants count.</summary>
internal enum TimeScale
{
    /// <summary>Seconds since 1970.</summary>
    Calendar,

    Weeks,

    /// <summary>Whatever the file counts: years, steps, seconds.</summary>
    Number,
}

/// <summary>A whole column of labels, read as times in one way.</summary>
/// <param name="Scale">What the instants count.</param>
/// <param name="Instants">One for each label; NaN for a label that is no time.</param>
internal sealed record ParsedTimes(TimeScale Scale, double[] Instants)
{
    /// <summary>Why the labels' order cannot be told, and the flag that settles it; null if it can.</summary>
    public string? Question { get; init; }

    /// <summary>The labels are local times, in which an hour can come twice.</summary>
    public bool AreLocal { get; init; }

    /// <summary>The same times on the wall clock, if that has an offset or has gone back.</summary>
    public double[]? Wall { get; init; }

    /// <summary>What was assumed.</summary>
    public string? Note { get; init; }

    public int Count => Instants.Count(double.IsFinite);

    public static DateTime DateOf(double instant) =>
        DateTime.UnixEpoch.AddSeconds(Math.Clamp(instant, -6.2e10, 2.5e11));

    public ParsedTimes Pick(int[] picked) =>
        this with
        {
            Instants = Array.ConvertAll(picked, i => i < 0 ? double.NaN : Instants[i]),
            Wall = Wall is null ? null : Array.ConvertAll(picked, i => i < 0 ? double.NaN : Wall[i]),
        };

    public double[] DistinctInOrder()
    {
        var distinct = new List<double>();
        bool rises = true;
        foreach (double instant in Instants)
        {
            if (double.IsFinite(instant) && (distinct.Count == 0 || instant != distinct[^1]))
            {
                rises &= distinct.Count == 0 || instant > distinct[^1];
                distinct.Add(instant);
            }
        }

        return rises ? [.. distinct] : [.. distinct.Distinct().Order()];
    }
}
