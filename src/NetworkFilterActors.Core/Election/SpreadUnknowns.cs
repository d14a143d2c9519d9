using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Election;

/// <summary>An elected leader. The nodes hold its vectors.</summary>
internal sealed class ElectedCoordinator(GraphSize size, PassPlan passes, LeaderNetwork network)
    : Coordinator(size, passes)
{
    private readonly Dictionary<ShiftFamily, Unknowns> _unknowns = [];

    public override Topology Topology => throw new InvalidOperationException("An elected leader knows no topology.");

    public override EdgeVector NoShift => default;

    public override string WhyNoCommutation =>
        "it solves for all the weights in one place, which an elected coordinator never does";

    public override Unknowns Unknowns(ShiftFamily family, int taps = 0)
    {
        _unknowns.TryAdd(family, new SpreadUnknowns(family, Size, network));
        return _unknowns[family];
    }

    /// <summary>The nodes' own numbers are the vector's diagonal, and the pass's first sum is theirs.</summary>
    public override (EdgeVector ByNode, double Total) Keep(PassResult result) =>
        (network.Registers.MakeLasting(result.Gathered), result.Sums[0]);
}

/// <summary>Unknowns that live at the ends of their edges. The leader orders formulas, and hears only sums.</summary>
internal sealed class SpreadUnknowns(ShiftFamily family, GraphSize size, LeaderNetwork network) : Unknowns(family)
{
    private EdgeVector? _unit;

    /// <summary>
    /// The last projected weights, which are likely to be evaluated next, and their traces once those have come along
    /// with other sums.
    /// </summary>
    private (int Register, double[]? Traces) _trial;

    public override int Count => size.Edges + (IsSigned ? size.Nodes : 0);

    public override int EdgeCount => size.Edges;

    public override ShiftSpace Layout => throw new InvalidOperationException("An elected leader knows no edges.");

    public override bool IsHeld => false;

    public override int Slowness => 4;

    public override EdgeVector Unit() => _unit ??= Lasting(Define(Origin.Unit));

    public override EdgeVector Fixed() =>
        ShiftShape.Of(Family).IsSymmetric ? Unit() : Lasting(Define(Origin.NeighbourMean));

    public override EdgeVector FromEdges(EdgeVector byEdge, double diagonal) => Make(Formula.Edges, [diagonal], byEdge);

    public override EdgeVector UnitLaplacian() => Lasting(Define(Origin.UnitLaplacian));

    public override EdgeVector Random(int seed, int index) => Define(Origin.Random, scalars: [seed, index]);

    public override EdgeVector Make(Formula formula, double[] scalars, params EdgeVector[] inputs)
    {
        EdgeVector made = Define(Origin.Formula, formula, scalars, inputs);
        _trial = formula == Formula.Projection ? (made.Register, null) : _trial;
        return made;
    }

    public override async Task<double[]> DotsAsync(params Dot[] dots)
    {
        Total[] products = Array.ConvertAll(dots, dot => new Total(
            TotalKind.Product,
            Family,
            dot.Left.Register,
            dot.Right.Register,
            dot.Weight?.Register ?? 0
        ));
        if (_trial is not { Register: > 0, Traces: null })
        {
            return await network.SumAsync(products);
        }

        double[] sums = await network.SumAsync([.. products, .. TracesOf(_trial.Register)]);
        _trial.Traces = sums[dots.Length..];
        return sums[..dots.Length];
    }

    public override async Task<WeightMeans> MeansAsync(EdgeVector weights)
    {
        Total Of(TotalKind kind) => new(kind, Family, weights.Register);
        double[] sums = await network.SumAsync(Of(TotalKind.Magnitude), Of(TotalKind.Edges), Of(TotalKind.Diagonal));
        return new WeightMeans(sums[0] / size.Edges, sums[1] / size.Edges, sums[2] / size.Nodes);
    }

    public override EdgeVector Spread(EdgeVector weights) => new(weights.Register, Family);

    public override EdgeVector Gather(PassResult result, double scale) =>
        Make(Formula.Combination, [scale], result.Gathered);

    /// <summary>
    /// Lanczos steps would take a round each. The spectrum's mean and variance are single sums, and polynomials that
    /// are orthogonal on a semicircle with those serve nearly as well.
    /// </summary>
    public override async Task<Basis> BasisAsync(EdgeVector shift, int order)
    {
        double[]? known = _trial.Register == shift.Register ? _trial.Traces : null;
        _trial = default;
        double[] traces = known ?? await network.SumAsync(TracesOf(shift.Register, shift.Family));
        double mean = traces[0] / size.Nodes;
        double spread = Math.Sqrt(traces[1] / size.Nodes - mean * mean) is > 0 and var deviation ? deviation : 1;
        return new Basis([
            .. Enumerable.Range(0, order).Select(k => new Recurrence(mean, k == 0 ? 0 : spread, 1 / spread)),
        ]);
    }

    public override EdgeVector Lasting(EdgeVector vector) => network.Registers.MakeLasting(vector);

    public override void KeepOnly(IEnumerable<EdgeVector> vectors) => network.Registers.KeepOnly(vectors);

    private Total[] TracesOf(int register, ShiftFamily? readAs = null) =>
        [new(TotalKind.Trace, readAs ?? Family, register), new(TotalKind.SquareTrace, readAs ?? Family, register)];

    private EdgeVector Define(
        Origin origin,
        Formula formula = default,
        double[]? scalars = null,
        EdgeVector[]? inputs = null
    )
    {
        EdgeVector made = network.Registers.Allocate(Family);
        _trial = _trial.Register == made.Register ? default : _trial;
        int[] registers = Array.ConvertAll(inputs ?? [], input => input.Register);
        network.Define(new Definition(made.Register, IsSigned, origin, formula, scalars ?? [], registers));
        return made;
    }
}
