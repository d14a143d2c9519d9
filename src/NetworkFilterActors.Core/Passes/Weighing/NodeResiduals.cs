using NetworkFilterActors.Passes.Checking;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>
/// One node's row on its weighted residuals: the <see cref="NodeMisfit"/> of a constant, and then its outliers.
/// </summary>
internal readonly struct NodeResiduals(double[] row)
{
    /// <summary>
    /// The <see cref="MisfitSums"/>, the <see cref="NoiseSpread"/>, then the energy of the ordinary residuals and that
    /// of the outliers.
    /// </summary>
    public const int SumCount = MisfitSums.Count + NoiseSpread.Count + 2;

    /// <summary>Each outlier's sample, and the model's output less the measured one.</summary>
    public IEnumerable<(int Sample, double Residual)> Outliers =>
        row.Skip(NodeMisfit.RowLength).Chunk(2).Select(pair => ((int)pair[0], pair[1]));

    public int OutlierCount => (row.Length - NodeMisfit.RowLength) / 2;

    /// <summary>The node's terms of the sums, and its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Report(ReadOnlySpan<double> residuals, double[] factors, double limit, double unit)
    {
        List<double> outliers = [];
        double outlierEnergy = 0;
        int count = 0;
        double energy = 0;
        double alongConstant = 0;
        double weight = 0;
        for (int t = 0; t < residuals.Length; t++)
        {
            double weighted = factors[t] * residuals[t];
            if (Math.Abs(weighted) > limit)
            {
                outlierEnergy += weighted * weighted;
                outliers.AddRange(t, unit * residuals[t]);
            }
            else if (factors[t] > 0)
            {
                count++;
                energy += weighted * weighted;
                alongConstant += factors[t] * weighted;
                weight += factors[t] * factors[t];
            }
        }

        double ofConstant = weight > 0 ? alongConstant * alongConstant / weight : 0;
        var offset = new NodeMisfit(ofConstant, energy - ofConstant, Regressors: 1, count);
        return
        [
            .. offset.Terms(),
            .. NoiseSpread.Terms(energy, count),
            energy,
            outlierEnergy,
            .. offset.Row(),
            .. outliers,
        ];
    }
}
