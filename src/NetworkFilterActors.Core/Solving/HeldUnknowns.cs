using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving;

/// <summary>The unknowns in a fixed coordinator's own arrays.</summary>
internal sealed class HeldUnknowns(ShiftSpace space) : Unknowns(space.Family)
{
    public override int Count => space.Count;

    public override int EdgeCount => space.EdgeCount;

    public override ShiftSpace Layout => space;

    public override bool IsHeld => true;

    public override EdgeVector Unit() => space.Unit();

    public override EdgeVector Fixed() => space.Fixed();

    public override EdgeVector FromEdges(EdgeVector byEdge, double diagonal)
    {
        double[] slots = new ShiftSpace(space.Topology, GivenVectors.Family).Spread(byEdge.Values);
        return space.Build(p => slots[space.Slot[p]], diagonal);
    }

    public override EdgeVector UnitLaplacian() => space.UnitLaplacian();

    public override EdgeVector Random(int seed, int index)
    {
        var random = new SeededRandom(seed, index);
        return space.Map(p => random.StartingWeight(space.IsEdge(p)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override EdgeVector Make(Formula formula, double[] scalars, params EdgeVector[] inputs)
    {
        double[][] vectors = Array.ConvertAll(inputs, input => input.Values);
        double[] entries = new double[inputs.Length];
        double[] made = new double[vectors[0].Length];
        for (int p = 0; p < made.Length; p++)
        {
            for (int i = 0; i < entries.Length; i++)
            {
                entries[i] = vectors[i][p];
            }

            made[p] = formula.Entry(scalars, entries, space.IsEdge(p), space.IsBounded(p));
        }

        return made;
    }

    public override Task<double[]> DotsAsync(params Dot[] dots) => Task.FromResult(Array.ConvertAll(dots, ValueOf));

    public override Task<WeightMeans> MeansAsync(EdgeVector weights)
    {
        double[] values = weights.Values;
        double mean = space.Edges.Average(p => values[p]);
        return Task.FromResult(
            new WeightMeans(space.MeanMagnitude(values), mean, space.Diagonal(values)?.Average() ?? 0)
        );
    }

    public override EdgeVector Spread(EdgeVector weights) => space.Spread(weights.Values);

    public override EdgeVector? Columns(EdgeVector shift) =>
        space.Columns(shift.Values) is { } columns ? columns : default(EdgeVector?);

    public override EdgeVector Gather(PassResult result, double scale) => space.Gather(result.Details, scale);

    public override Task<Basis> BasisAsync(EdgeVector shift, int order) =>
        Task.FromResult(Basis.OrthogonalOn(space.Topology, shift.Values, order));

    private static double ValueOf(Dot dot)
    {
        double[] right = dot.Right.Values;
        if (dot.Weight is { } weight)
        {
            right = new double[right.Length];
            Simd.Multiply(dot.Right.Values, weight.Values, right);
        }

        return Simd.Dot(dot.Left.Values, right);
    }
}
