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

    /// <summary>
    /// Near a node that fits badly, a rougher mirror is worth a descent, if the node has this share of it.
    /// </summary>
    private const double MostOffSupportNearby = 0.75;
    private const double LeastOwnShare = 0.1;

    /// <summary>The nodes around one whose modes are looked at.</summary>
    private const int MostNearby = 60;

    /// <summary>The mirrored weights of a symmetric shift, those that keep the support best first.</summary>
    public static IEnumerable<double[]> Of(ShiftSpace space, double[] weights, double[] taps) =>
        Among([.. Enumerable.Range(0, space.Topology.Count)], space, weights, taps, MostOffSupport, leastShare: 0)
            .Where(moved => new WeightComparison(moved, weights).WeightError > LeastMove);

    /// <summary>
    /// Likewise for the modes at one node, at a cost that does not grow with the square of the graph.
    /// </summary>
    public static IEnumerable<double[]> Near(int node, ShiftSpace space, double[] weights, double[] taps)
    {
        int[] patch = [.. new BreadthFirst(space.Topology).From(node, radius: 3).ToArray().Take(MostNearby)];
        return Among(patch, space, weights, taps, MostOffSupportNearby, LeastOwnShare);
    }

    private static IEnumerable<double[]> Among(
        int[] patch,
        ShiftSpace space,
        double[] weights,
        double[] taps,
        double mostOffSupport,
        double leastShare
    )
    {
        Dictionary<int, int> places = patch.Index().ToDictionary(node => node.Item, node => node.Index);
        var entries = (
            from p in Enumerable.Range(0, space.EntryCount)
            from entry in space.Shape.Entries(space.Source[p], space.Target[p])
            where places.ContainsKey(entry.Row) && places.ContainsKey(entry.Column)
            select (Unknown: p, Row: places[entry.Row], Column: places[entry.Column], entry.Value)
        ).ToList();
        Matrix<double> Dense(double[] unknowns)
        {
            Matrix<double> shift = Matrix<double>.Build.Dense(patch.Length, patch.Length);
            entries.ForEach(entry => shift[entry.Row, entry.Column] += entry.Value * unknowns[entry.Unknown]);
            return shift;
        }

        double At(Vector<double> vector, int node) => places.TryGetValue(node, out int place) ? vector[place] : 0;
        Evd<double> spectrum = Dense(weights).Evd(Symmetricity.Symmetric);
        double sign = space.Shape.Entries(0, 1)[0].Value;
        return from mode in spectrum.EigenVectors.EnumerateColumnsIndexed()
            let vector = mode.Item2
            where vector[0] * vector[0] >= leastShare
            let direction = space.Map(p => sign * At(vector, space.Source[p]) * At(vector, space.Target[p]))
            let offSupport = (Dense(direction) - vector.OuterProduct(vector)).FrobeniusNorm()
            where offSupport < mostOffSupport
            orderby offSupport
            from move in MovesFrom(spectrum.EigenValues[mode.Item1].Real, taps)
            select space.Map(p => Math.Max(weights[p] + move * direction[p], space.IsSigned ? double.MinValue : 0));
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
