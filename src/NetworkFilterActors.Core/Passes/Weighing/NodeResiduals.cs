using System.Runtime.CompilerServices;

namespace NetworkFilterActors.Passes.Weighing;

/// <summary>What one node reports of its weighted residuals. All but the outliers are summed.</summary>
internal readonly struct NodeResiduals(double[] row)
{
    private const int Sums = 4;

    public int Count => (int)row[0];

    public double Energy => row[1];

    /// <summary>The part of <see cref="Energy"/> that a constant would explain.</summary>
    public double OffsetEnergy => row[2];

    public double OutlierEnergy => row[3];

    /// <summary>Each outlier's sample, and the model's output less the measured one.</summary>
    public IEnumerable<(int Sample, double Residual)> Outliers =>
        row.Skip(Sums).Chunk(2).Select(pair => ((int)pair[0], pair[1]));

    public int OutlierCount => (row.Length - Sums) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Pack(ReadOnlySpan<double> residuals, double[] factors, double limit, double unit)
    {
        List<double> packed = [0, 0, 0, 0];
        int count = 0;
        double energy = 0;
        double alongConstant = 0;
        double weight = 0;
        for (int t = 0; t < residuals.Length; t++)
        {
            double weighted = factors[t] * residuals[t];
            if (Math.Abs(weighted) > limit)
            {
                packed[3] += weighted * weighted;
                packed.Add(t);
                packed.Add(unit * residuals[t]);
            }
            else if (factors[t] > 0)
            {
                count++;
                energy += weighted * weighted;
                alongConstant += factors[t] * weighted;
                weight += factors[t] * factors[t];
            }
        }

        packed[0] = count;
        packed[1] = energy;
        packed[2] = weight > 0 ? alongConstant * alongConstant / weight : 0;
        return [.. packed];
    }
}
