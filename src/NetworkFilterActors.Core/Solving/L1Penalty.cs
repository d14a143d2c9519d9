using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The penalty strength |w|_1 / (sqrt(E) |w|_2) over the edges. The ratio makes it independent of the scale of S.
/// </summary>
internal static class L1Penalty
{
    /// <summary>
    /// Protects the line search from the kink at 0: signed weights count as sqrt(w^2 + Smoothing^2), in units of their
    /// root mean square.
    /// </summary>
    private const double Smoothing = 1e-4;

    /// <summary>The point with the penalty in its cost and its gradient.</summary>
    public static async Task<Point> AddAsync(Point point, Unknowns unknowns, double strength)
    {
        if (strength == 0)
        {
            return point;
        }

        int count = unknowns.EdgeCount;
        EdgeVector edges = unknowns.Make(Formula.Edges, [], point.Weights);
        double rms = Math.Sqrt((await unknowns.DotsAsync(new Dot(edges, edges)))[0] / count);
        double[] scalars = [rms, unknowns.IsSigned ? Smoothing : 0];
        EdgeVector magnitudes = unknowns.Make(Formula.SmoothMagnitude, scalars, edges);
        EdgeVector signs = unknowns.Make(Formula.SmoothSign, scalars, edges);
        double[] sums = await unknowns.DotsAsync(new(magnitudes, unknowns.Unit()), new(signs, edges));

        double scale = strength / count;
        double[] factors = [1, scale / rms, -scale * sums[1] / (count * rms * rms * rms)];
        return point with
        {
            Cost = point.Cost + scale * sums[0],
            Gradient = unknowns.Make(Formula.Combination, factors, point.Gradient, signs, edges),
        };
    }
}
