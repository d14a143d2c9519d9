using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// Where a filter turns, two frequencies have one response, so moving an eigenvalue of S from one to the other leaves
/// the outputs as they are. If its eigenvector lies on a few joined nodes, the moved S nearly keeps the support. That
/// is another minimum, which no descent and few random starts find.
/// </summary>
internal static class Mirrors
{
    /// <summary>
    /// Protects against starts that the support would bend far away: at most this share of a move may lie off it.
    /// </summary>
    private const double MostOffSupport = 0.45;

    /// <summary>
    /// Protects against starts that lead back to the same minimum: the weights must move by this share.
    /// </summary>
    private const double LeastMove = 0.02;

    /// <summary>The mirrored weights of a symmetric shift, those that keep the support best first.</summary>
    public static IEnumerable<double[]> Of(ShiftSpace space, double[] weights, double[] taps)
    {
        int nodes = space.Topology.Count;
        Matrix<double> Dense(double[] unknowns)
        {
            Matrix<double> shift = Matrix<double>.Build.Dense(nodes, nodes);
            foreach (int p in Enumerable.Range(0, space.EntryCount))
            {
                Array.ForEach(space.Shape.Entries(space.Source[p], space.Target[p]), entry =>
                    shift[entry.Row, entry.Column] += entry.Value * unknowns[p]
                );
            }

            return shift;
        }

        Evd<double> spectrum = Dense(weights).Evd(Symmetricity.Symmetric);
        double sign = space.Shape.Entries(0, 1)[0].Value;
        return from mode in spectrum.EigenVectors.EnumerateColumnsIndexed()
            let vector = mode.Item2
            let direction = space.Map(p => sign * vector[space.Source[p]] * vector[space.Target[p]])
            let offSupport = (Dense(direction) - vector.OuterProduct(vector)).FrobeniusNorm()
            where offSupport < MostOffSupport
            orderby offSupport
            from move in MovesFrom(spectrum.EigenValues[mode.Item1].Real, taps)
            let moved = space.Map(p => Math.Max(weights[p] + move * direction[p], space.IsSigned ? double.MinValue : 0))
            where new WeightComparison(moved, weights).WeightError > LeastMove
            select moved;
    }

    /// <summary>The way to the nearest other frequency with the same response, if there is one.</summary>
    private static IEnumerable<double> MovesFrom(double frequency, double[] taps) =>
        new Polynomial(taps)
            .DivideRemainder(new Polynomial(-frequency, 1))
            .Item1.Roots()
            .Where(root => root.Imaginary == 0)
            .Select(root => root.Real - frequency)
            .OrderBy(Math.Abs)
            .Take(1);
}
