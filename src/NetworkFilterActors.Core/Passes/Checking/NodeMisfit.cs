using MathNet.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>
/// How much of one node's squared residual some regressors explain. It heads the node's row, and its terms are summed.
/// </summary>
/// <param name="Explained">The energy that they explain.</param>
/// <param name="Left">The rest.</param>
/// <param name="Regressors">How many they are.</param>
/// <param name="Samples">How many samples the node has.</param>
internal readonly record struct NodeMisfit(double Explained, double Left, double Regressors, double Samples)
{
    public const int RowLength = 4;

    /// <summary>Protects against a noise level that is measured on next to nothing.</summary>
    private const int LeastSpareSamples = 5;

    public bool IsTestable => Spare >= LeastSpareSamples;

    /// <summary>What the regressors would explain of this node's noise alone.</summary>
    public double Expected => Regressors * Noise;

    /// <summary>The probability that they would explain as much of noise alone, by the F test.</summary>
    public double Chance =>
        Explained + Left > 0
            ? SpecialFunctions.BetaRegularized(Spare / 2, Regressors / 2, Left / (Explained + Left))
            : 1;

    private double Spare => Samples - Regressors;

    private double Noise => Left / Spare;

    public static NodeMisfit Of(double[] row) => new(row[0], row[1], row[2], row[3]);

    /// <summary>
    /// The nodes whose misfit has less than some chance, the worst first. None if they are many, since then it is the
    /// model that is wrong.
    /// </summary>
    public static int[] Suspects(NodeRows rows, double chance)
    {
        const double MostShare = 0.15;
        int[] suspects =
        [
            .. from node in rows.Values().Select(Of).Index()
            where node.Item.IsTestable && node.Item.Chance < chance
            orderby node.Item.Explained / node.Item.Expected descending
            select node.Index,
        ];
        return suspects.Length > MostShare * rows.Values().Length ? [] : suspects;
    }

    public double[] Row() => [Explained, Left, Regressors, Samples];

    /// <summary>This node's terms of the <see cref="MisfitSums"/>.</summary>
    public double[] Terms()
    {
        double isRoomy = Regressors < Samples / 2 ? 1 : 0;
        double energy = Explained + Left;
        double variance = 2 * Regressors * Samples / Spare * Noise * Noise;
        return IsTestable
            ? [isRoomy, 1, energy, Explained, Regressors / Samples * energy, Expected, Noise, variance, Regressors]
            : [isRoomy, .. new double[MisfitSums.Count - 1]];
    }
}

/// <summary>The sums of the nodes' misfits. All but the first are over the nodes that are testable.</summary>
/// <param name="RoomyNodes">The nodes that have over twice as many samples as regressors.</param>
/// <param name="Nodes">The nodes.</param>
/// <param name="Energy">Their squared residual.</param>
/// <param name="Explained">What the regressors explain of it.</param>
/// <param name="ByChance">What they would explain, if it all were noise.</param>
/// <param name="Expected">What they would explain of the noise that is left.</param>
/// <param name="Noise">The variances of that noise.</param>
/// <param name="Variance">The variance of <paramref name="Explained"/>, if there is only noise.</param>
/// <param name="Regressors">How many regressors they have.</param>
internal readonly record struct MisfitSums(
    double RoomyNodes,
    double Nodes,
    double Energy,
    double Explained,
    double ByChance,
    double Expected,
    double Noise,
    double Variance,
    double Regressors
)
{
    public const int Count = 9;

    /// <summary>Most, not all, of what the weights can absorb lies among the regressors.</summary>
    public const double AbsorbedShare = 0.7;

    public static MisfitSums Of(double[] sums) =>
        new(sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7], sums[8]);

    /// <summary>What the regressors explain beyond chance.</summary>
    /// <param name="absorbed">How many of their degrees of freedom the fit has used up already.</param>
    /// <param name="slack">How many times as much as even noise this noise may explain by chance.</param>
    public double Excess(double absorbed, double slack) => Explained - slack * Expected + absorbed * Noise / Nodes;
}
