using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Noise;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>
/// The sums of a <see cref="NoiseMatchPass"/>, and the levels that explain them best. Misfits are in units of what
/// chance gives one number.
/// </summary>
internal sealed class NoiseMatch(double[] sums, int nodes)
{
    /// <summary>Keeps chance from adding a form: each must lower the misfit by this much.</summary>
    private const double PriceOfForm = 9;

    /// <summary>
    /// The outputs' noise counts as uneven if the best forms miss the nodes' variances by this many times what chance
    /// would.
    /// </summary>
    private const double MostMisfit = 4;

    private readonly double[] _covariances = sums[..NoiseTerms.GramSize];
    private readonly double[] _variances = sums[NoiseTerms.GramSize..];

    public double ExplainedCovariance(NoiseTerms levels) =>
        _covariances[^1] - Gram.Residual(_covariances, levels.ToArray());

    public (NoiseTerms Levels, bool AreOutputsUneven) Likeliest(DataFacts data)
    {
        if (data.InputNoise != KnownNoise.No)
        {
            return (new NoiseTerms(InputConstant: 0, InputShare: 1, 0, 0), true);
        }

        NoiseTerms alone = Best(_covariances, forms: 2);
        if (data.OutputNoise != KnownNoise.No)
        {
            return (alone, true);
        }

        double[] both = [.. _covariances.Zip(_variances, (a, b) => a + b)];
        NoiseTerms pooled = Best(both, NoiseTerms.Count);
        double misfit = Gram.Residual(both, pooled.ToArray()) - Gram.Residual(_covariances, alone.ToArray());
        return misfit <= MostMisfit * nodes ? (pooled, false) : (alone, true);
    }

    /// <summary>Least squares on each subset of the first few forms, among the answers that are not negative.</summary>
    private static NoiseTerms Best(double[] gram, int forms)
    {
        double[] best = Enumerable
            .Range(0, 1 << forms)
            .Select(subset => Solve(gram, subset))
            .Where(levels => levels.All(level => level >= 0))
            .MinBy(levels => Gram.Residual(gram, levels) + PriceOfForm * levels.Count(level => level > 0))!;
        return new NoiseTerms(best[0], best[1], best[2], best[3]);
    }

    private static double[] Solve(double[] gram, int subset)
    {
        // Columns are brought to one size, since their units differ. One of size 0 gets no level.
        double[] scales =
        [
            .. Enumerable
                .Range(0, NoiseTerms.Count)
                .Select(form =>
                    (subset >> form & 1) == 1 && gram[Gram.Size(form) + form] > 0
                        ? 1 / Math.Sqrt(gram[Gram.Size(form) + form])
                        : 0
                ),
            1,
        ];
        double[] scaled =
        [
            .. scales.SelectMany(
                (row, i) => scales[..(i + 1)].Select((column, j) => row * column * gram[Gram.Size(i) + j])
            ),
        ];
        return [.. Gram.Solve(scaled, NoiseTerms.Count).Zip(scales, (level, scale) => level * scale)];
    }
}
