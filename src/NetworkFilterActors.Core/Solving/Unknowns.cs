using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The unknowns of one family, and the arithmetic that the methods do on vectors of them. The methods are the same
/// wherever the numbers are kept.
/// </summary>
internal abstract class Unknowns(ShiftFamily family)
{
    public ShiftFamily Family => family;

    public bool IsSigned => ShiftShape.Of(family).IsSigned;

    public abstract int Count { get; }

    /// <summary>The unknowns that are weights of edges.</summary>
    public abstract int EdgeCount { get; }

    /// <summary>Which edge each unknown is. Only a fixed coordinator knows.</summary>
    public abstract ShiftSpace Layout { get; }

    /// <summary>Whether the coordinator has the numbers themselves.</summary>
    public abstract bool IsHeld { get; }

    /// <summary>How many of these steps do about as much as one under the full model of the curvature.</summary>
    public virtual int Slowness => 1;

    public abstract EdgeVector Unit();

    /// <summary>See <see cref="ShiftSpace.Fixed"/>.</summary>
    public abstract EdgeVector Fixed();

    /// <summary>Enters one of the <see cref="GivenVectors"/> into this family.</summary>
    public abstract EdgeVector FromEdges(EdgeVector byEdge, double diagonal);

    /// <summary>See <see cref="ShiftSpace.UnitLaplacian"/>.</summary>
    public abstract EdgeVector UnitLaplacian();

    /// <summary>Weights spread over a decade. Signed families get a random diagonal too.</summary>
    public abstract EdgeVector Random(int seed, int index);

    public abstract EdgeVector Make(Formula formula, double[] scalars, params EdgeVector[] inputs);

    public abstract Task<double[]> DotsAsync(params Dot[] dots);

    public abstract Task<WeightMeans> MeansAsync(EdgeVector weights);

    /// <summary>The slots of S.</summary>
    public abstract EdgeVector Spread(EdgeVector weights);

    /// <summary>The slots of S'; null where they are those of S.</summary>
    public virtual EdgeVector? Columns(EdgeVector shift) => null;

    /// <summary>The scaled derivatives by unknown, from a gradient pass.</summary>
    public abstract EdgeVector Gather(PassResult result, double scale);

    /// <summary>Polynomials that are far from dependent on the spectrum of a shift.</summary>
    public abstract Task<Basis> BasisAsync(EdgeVector shift, int order);

    /// <summary>Marks a vector that is used beyond the next commit, though no descent may hold it by then.</summary>
    public virtual EdgeVector Lasting(EdgeVector vector) => vector;

    /// <summary>
    /// In a long search that commits nothing: of the vectors made so far, only these and the lasting ones are still
    /// needed.
    /// </summary>
    public virtual void KeepOnly(IEnumerable<EdgeVector> vectors) { }

    public EdgeVector Difference(EdgeVector after, EdgeVector before) =>
        Make(Formula.Combination, [1, -1], after, before);

    /// <summary>How far apart two vectors' edge weights are, as a share of their size, whatever their scales.</summary>
    public async Task<double> DistanceAsync(EdgeVector from, EdgeVector to)
    {
        EdgeVector before = Make(Formula.Edges, [], from);
        EdgeVector after = Make(Formula.Edges, [], to);
        double[] dots = await DotsAsync(new(before, after), new(before, before), new(after, after));
        return Math.Sqrt(Math.Max(0, 1 - dots[0] * dots[0] / (dots[1] * dots[2])));
    }

    public async Task<double> MeanMagnitudeAsync(EdgeVector weights) => (await MeansAsync(weights)).Magnitude;

    public async Task<EdgeVector> NormalizeAsync(EdgeVector weights)
    {
        double mean = await MeanMagnitudeAsync(weights);
        return Lasting(mean > 0 ? Make(Formula.Rescaled, [0, mean], weights) : weights);
    }
}

/// <summary>An inner product, perhaps with a weight on each unknown.</summary>
internal readonly record struct Dot(EdgeVector Left, EdgeVector Right, EdgeVector? Weight = null);

/// <param name="Magnitude">The edges' mean magnitude.</param>
/// <param name="Weight">Their mean.</param>
/// <param name="Diagonal">The mean of a free diagonal, or 0.</param>
internal readonly record struct WeightMeans(double Magnitude, double Weight, double Diagonal);
