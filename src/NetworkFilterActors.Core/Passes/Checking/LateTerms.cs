using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes.Checking;

/// <summary>What the nodes' own terms would explain if they were taken some rows earlier.</summary>
/// <param name="Energy">The squared residual.</param>
/// <param name="Gain">The part of it that the best delay explains at each node.</param>
/// <param name="Moment">Each gain times its delay.</param>
internal readonly record struct LateTerms(double Energy, double Gain, double Moment)
{
    public const int Count = 3;
    private const int MostRows = 24;

    /// <summary>Protects against a delay that does not matter, however sure it is.</summary>
    private const double LeastShare = 0.2;

    public int Rows => (int)Math.Round(Moment / Gain);

    /// <summary>One node's terms, from its weighted residuals of the first samples.</summary>
    public static double[] Terms(double[] residuals, double[][] terms, double[]? factors, double leastWald)
    {
        int count = residuals.Length - MostRows;
        double energy = Simd.Dot(residuals, residuals);
        if (terms is [] || count < MostRows)
        {
            return [energy, 0, 0];
        }

        double Left(params double[][] columns)
        {
            double[] rest = residuals[MostRows..];
            new OwnSpan(columns, factors?[MostRows..], 0, count).Remove(rest);
            return Simd.Dot(rest, rest);
        }

        double[][] Earlier(int rows) => Array.ConvertAll(terms, term => term[(MostRows - rows)..][..count]);
        double onTime = Left(Earlier(0));
        (double gain, int delay) = Enumerable
            .Range(1, MostRows)
            .Select(rows => (onTime - Left([.. Earlier(0), .. Earlier(rows)]), rows))
            .Max();
        return gain > onTime * Math.Max(LeastShare, leastWald / count) ? [energy, gain, gain * delay] : [energy, 0, 0];
    }
}
