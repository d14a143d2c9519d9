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

    /// <summary>Protects against a dense spectrum that would take longer than the fit.</summary>
    public const int MostNodes = 200;

    /// <summary>The mirrored weights of a symmetric shift, those that keep the support best first.</summary>
    public static IEnumerable<double[]> Of(ShiftSpace space, double[] weights, double[] taps) =>
        Among([.. Enumerable.Range(0, space.Topology.Count)], space, space.Spread(weights), taps, MostOffSupport, 0)
            .Select(mirror => mirror.AppliedTo(weights))
            .Where(moved => new WeightComparison(moved, weights).WeightError > LeastMove);

    /// <summary>
    /// Likewise for the modes at one node, at a cost that does not grow with the square of the graph.
    /// </summary>
    public static IEnumerable<double[]> Near(int node, ShiftSpace space, double[] weights, double[] taps) =>
        Among(
                Patch(new(space.Topology), node, 3),
                space,
                space.Spread(weights),
                taps,
                MostOffSupportNearby,
                LeastOwnShare
            )
            .Select(mirror => mirror.AppliedTo(weights));

    /// <summary>The nodes with a mirror so true that noise can hide which of the two is right.</summary>
    public static IEnumerable<int> Ambiguous(ShiftSpace space, double[] weights, double[] taps)
    {
        const double MostOff = 0.2;
        const double LeastShare = 0.25;
        const double Notable = 0.3;
        const int MostAsked = 2000;
        (var search, double[] shift, double notable) = (
            new BreadthFirst(space.Topology),
            space.Spread(weights),
            Notable * space.MeanMagnitude(weights)
        );
        return Enumerable
            .Range(0, Math.Min(MostAsked, space.Topology.Count))
            .Where(node =>
                Among(Patch(search, node, 2), space, shift, taps, MostOff, LeastShare)
                    .Any(mirror => Math.Abs(mirror.Move) > 2 * notable && mirror.LeastWeight > -notable)
            );
    }

    private static int[] Patch(BreadthFirst search, int node, int radius) =>
        [.. search.From(node, radius).ToArray().Take(MostNearby)];

    private static IEnumerable<Mirror> Among(
        int[] patch,
        ShiftSpace space,
        double[] shift,
        double[] taps,
        double mostOffSupport,
        double leastShare
    )
    {
        Topology topology = space.Topology;
        Matrix<double> joined = CreateMatrix.Dense<double>(patch.Length, patch.Length, (i, j) =>
            topology.Neighbours(patch[i]).Contains(patch[j]) ? 1 : 0
        );
        Matrix<double> local = joined.MapIndexed(
            (i, j, isJoined) =>
                i == j ? shift[space.DiagonalSlot(patch[i])]
                : isJoined > 0 ? shift[topology.Slot(patch[i], patch[j])]
                : 0,
            Zeros.Include
        );
        Evd<double> spectrum = local.Evd(Symmetricity.Symmetric);
        double sign = space.Family == ShiftFamily.Laplacian ? -1 : 1;
        return from mode in Enumerable.Range(0, patch.Length)
            where Math.Pow(spectrum.EigenVectors[0, mode], 2) >= leastShare
            let vector = spectrum.EigenVectors.Column(mode)
            let whole = vector.OuterProduct(vector)
            let onEdges = whole.PointwiseMultiply(joined)
            let diagonal = space.IsSigned ? whole.Diagonal() : Math.Min(sign, 0) * onEdges.RowSums()
            let offSupport = (onEdges + CreateMatrix.DenseOfDiagonalVector(diagonal) - whole).FrobeniusNorm()
            where offSupport < mostOffSupport
            orderby offSupport
            from move in MovesFrom(spectrum.EigenValues[mode].Real, taps)
            let least = (sign * (local + move * onEdges).PointwiseMultiply(joined)).Enumerate().Min()
            select new Mirror(space, patch.Zip(vector).ToDictionary(), sign * move, space.IsSigned ? 0 : least);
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

    /// <summary>
    /// A move of one mode, which has an entry for each node of a patch, and the least weight there after it.
    /// </summary>
    private sealed record Mirror(ShiftSpace Space, Dictionary<int, double> Mode, double Move, double LeastWeight)
    {
        public double[] AppliedTo(double[] weights) =>
            Space.Map(p =>
                Math.Max(
                    weights[p]
                        + Move * Mode.GetValueOrDefault(Space.Source[p]) * Mode.GetValueOrDefault(Space.Target[p]),
                    Space.IsSigned ? double.MinValue : 0
                )
            );
    }
}
