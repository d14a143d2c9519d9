using MathNet.Numerics.Statistics;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// A signal that is mostly at rest, such as a count that is mostly 0, has tiny residuals in most rows. Beside those,
/// every event would pass for an outlier. So the residuals are also measured where the node is most active, which is
/// where both its output and the model's are far from their usual value. An outlier moves only one of the two.
/// </summary>
internal static class ActiveSpread
{
    /// <summary>So large a share of the samples counts as the most active, and at least so many.</summary>
    private const double ActiveShare = 0.05;
    private const int LeastActive = 5;

    /// <summary>
    /// Protects even noise from chance: the active residuals count only if they are this many times the usual.
    /// </summary>
    private const double LeastRatio = 3;

    /// <summary>The deviation among the most active samples, or 0 if they are like the others.</summary>
    /// <param name="residuals">The model's outputs less the measured ones.</param>
    /// <param name="outputs">The measured ones.</param>
    /// <param name="factors">The factor on each residual; null if all are 1.</param>
    /// <param name="usual">The deviation of all the residuals.</param>
    public static double Of(
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> outputs,
        double[]? factors,
        double usual
    )
    {
        (double[] r, double[] y) = ([.. residuals], [.. outputs]);
        int[] known = [.. Enumerable.Range(0, r.Length).Where(t => factors?[t] != 0)];
        double rest = known.Select(t => y[t]).Median();
        double Activity(int t) =>
            (y[t] - rest) * (y[t] + r[t] - rest) > 0
                ? Math.Min(Math.Abs(y[t] - rest), Math.Abs(y[t] + r[t] - rest))
                : 0;
        double[] active =
        [
            .. known
                .Where(t => Activity(t) > 0)
                .OrderByDescending(Activity)
                .Take(Math.Max(2 * LeastActive, (int)(ActiveShare * known.Length)))
                .Select(t => (factors?[t] ?? 1) * r[t]),
        ];
        double deviation = RobustSpread.Of(active).Deviation;
        return active.Length >= LeastActive && deviation > LeastRatio * usual ? deviation : 0;
    }
}
