using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>
/// Whether the inputs of each sample sum to zero over the nodes, as the injections into a power grid do. Summing the
/// samples themselves would bring them to the coordinator, so each node sums its own under a few random signs that all
/// nodes share. The last sum is the inputs' energy. No hops.
/// </summary>
internal sealed record BalancePass : LocalPass
{
    /// <summary>
    /// Balanced inputs differ from others by a factor of a thousand, and so many draws measure that within a half.
    /// </summary>
    private const int MostDraws = 16;

    /// <summary>
    /// Protects against meters' noise and rounding: the squared sums may be this share of what independent inputs would
    /// give.
    /// </summary>
    private const double MostShare = 1e-3;

    public static bool Holds(double[] sums) => sums[..^1].Average(sum => sum * sum) < MostShare * sums[^1];

    public override int SumCount(PassSpec pass) => Math.Clamp(pass.Count / 4, 1, MostDraws) + 1;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        Span<double> inputs = Fitted(node, 0);
        Span<double> sums = node.Report.Span;
        for (int draw = 0; draw < sums.Length - 1; draw++)
        {
            var signs = new SeededRandom(0, draw);
            foreach (double input in inputs)
            {
                sums[draw] += signs.Chance(0.5) ? input : -input;
            }
        }

        sums[^1] = Simd.Dot(inputs, inputs);
    }
}
