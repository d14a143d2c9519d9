namespace NetworkFilterActors.Watching;

/// <summary>A change that a node's sums speak for.</summary>
/// <param name="Sum">The sum that has risen.</param>
/// <param name="Gain">The log-likelihood that the change gains since it began, at its best size.</param>
/// <param name="FreshGain">The same in the present block.</param>
/// <param name="Edge">The edge that changed; null for the node's sensor.</param>
internal sealed record Suspect(Cusum Sum, double Gain, double FreshGain, EdgeWatch? Edge = null)
{
    /// <summary>Its own, if it does not rest on the residuals.</summary>
    public Threshold? Threshold { get; init; }

    /// <summary>By how much the edge's weight has changed.</summary>
    public double Change { get; init; }
}

/// <summary>
/// One number that spreads by a hop in each exchange, where the larger wins. Below <see cref="Hold"/> it is a suspect's
/// gain.
/// </summary>
internal static class Notice
{
    public const double None = 0;

    public const double StrongestClaim = 1e9;

    /// <summary>A failed sensor is being tried, so the block is not to be scored.</summary>
    public const double Hold = 2e9;

    /// <summary>A change has been named, and explains the sums around it.</summary>
    public const double Verdict = 4e9;

    /// <summary>The same for a weight. The nodes around it survey again, and refit until they are quiet.</summary>
    public const double Refit = 8e9;

    /// <summary>Single precision, so that a node knows its own claim when it comes back.</summary>
    public static double Claim(double gain) => (float)Math.Min(gain, StrongestClaim);
}

internal enum FindingKind
{
    /// <summary>A neighbour's position, the weight before and after, and the first row.</summary>
    Edge,

    /// <summary>The first row.</summary>
    Sensor,
    Recovery,

    /// <summary>A neighbour's position.</summary>
    Silence,

    /// <summary>The node's residuals stay large, and nothing explains them. The first row.</summary>
    Unexplained,

    /// <summary>The same after a weight has been corrected nearby. The first row.</summary>
    Unsettled,

    /// <summary>The position of a neighbour whose edge could be cut unseen.</summary>
    Unwatched,

    /// <summary>
    /// After the calibration: the position of the edge that fits worst, 1 if the node is predicted badly, and that
    /// edge's gain.
    /// </summary>
    Calibration,
}

/// <summary>What a node tells the observer.</summary>
internal readonly record struct Finding(
    FindingKind Kind,
    int Neighbour = -1,
    double Before = 0,
    double After = 0,
    long Since = 0
)
{
    private const int Width = 5;

    public double[] Numbers => [(int)Kind, Neighbour, Before, After, Since];

    public static IEnumerable<Finding> Read(double[] report) =>
        report
            .Chunk(Width)
            .Select(numbers => new Finding(
                (FindingKind)numbers[0],
                (int)numbers[1],
                numbers[2],
                numbers[3],
                (long)numbers[4]
            ));
}
