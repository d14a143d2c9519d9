using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>
/// The NMSE of x = h(S) y, measured on y. Where x is exact this is the likelihood, and the loss on x only comes close
/// to it. It is not linear in the taps, so they follow the weights as unknowns.
/// </summary>
internal sealed class SolvedObjective : Objective
{
    /// <summary>A Laplacian's edges below this share of the mean do not hold the graph together.</summary>
    private const double Broken = 1e-6;

    private readonly SolverContext _context;
    private readonly Basis _basis;

    public SolvedObjective(SolverContext context, ShiftFamily family, int order, SampleWindow window)
        : base(context, context.Coordinator.Unknowns(family, taps: order + 1 - window.Equation.HeldTaps), order, window)
    {
        _context = context;
        _basis = Basis.Powers(order).Rescaled(shift: 0, scale: (double)context.Size.Nodes / context.Size.Slots);
        TapUnit = Math.Sqrt(window.TotalInputEnergy / window.Energy);
    }

    /// <summary>A tap over its unknown. It makes the unknowns about as large as the weights, in any units.</summary>
    public double TapUnit { get; }

    public int HeldTaps => Window.Equation.HeldTaps;

    public bool IsSingular => HeldTaps > 0;

    public override bool EliminatesTaps => false;

    /// <summary>An inverse is linear only within a small share of its weakest tie, so its step stays short.</summary>
    public override Differences Differences => new(Differences.ShortStep, IsTwoSided: true);

    public override Task<CurvatureModel?> CurvatureAsync(
        int leastRefreshSteps = 1,
        bool isInsisted = false,
        bool mustBeTrue = false
    ) => Task.FromResult(InverseCurvature.IfAffordable(this));

    /// <summary>The weights, and then the taps.</summary>
    public override EdgeVector UnknownsAt(Point point)
    {
        double[] taps = point.Filter.InPowers(Order).Coefficients;
        double gain = _basis.Steps[0].Gain;
        double[] unknowns =
        [
            .. point.Weights.Values[..Space.EntryCount],
            .. taps.Select((tap, k) => tap / Math.Pow(gain, k) / TapUnit).Skip(HeldTaps),
        ];
        return unknowns;
    }

    /// <summary>Weights that come without taps get some that are sure to be invertible.</summary>
    public override async Task<Point?> EnterAsync(EdgeVector weights)
    {
        double[] entries = weights.Values[..Space.EntryCount];
        return await base.EnterAsync(
            HasTaps(weights.Values)
                ? weights
                : (double[])[.. entries, .. await InvertibleTapsAsync(Space.Spread(entries))]
        );
    }

    public override async Task<Point?> EvaluateAsync(EdgeVector unknowns, double ceiling)
    {
        double[] weights = unknowns.Values;
        if (IsBroken(weights) || !HasTaps(weights))
        {
            return null;
        }

        double[] shift = Space.Spread(weights);
        var filter = new Filter(
            _basis,
            [.. new double[HeldTaps], .. weights[Space.EntryCount..].Select(tap => tap * TapUnit)]
        );
        Pass pass = Window.Ask(new GradientPass(filter), shift, Unknowns.Columns(shift));
        PassResult result = await _context.Network.RunAsync(pass);
        double nmse = result.Sums[0] / Window.Energy;
        double[] gradient = Space.Gather(result.Details, 1 / Window.Energy);
        Simd.AddScaled(gradient.AsSpan(Space.EntryCount), TapUnit / Window.Energy, result.Sums.AsSpan(1 + HeldTaps));
        return nmse < ceiling ? new Point(weights, filter, nmse, nmse, double.NaN, gradient) : null;
    }

    private bool HasTaps(double[] unknowns) => unknowns.Skip(Space.EntryCount).Any(tap => tap != 0);

    /// <summary>A line whose root is just outside the spectrum, scaled to give inputs of the measured size.</summary>
    private async Task<double[]> InvertibleTapsAsync(double[] shift)
    {
        double RowSum(int node) => Space.Topology.Row(shift, node).Span.ToArray().Sum(Math.Abs);
        double radius = Enumerable.Range(0, Space.Topology.Count).Max(RowSum) * _basis.Steps[0].Gain;
        double[] line = Space.Family == ShiftFamily.Laplacian ? [IsSingular ? 0 : radius / 100, 1] : [radius, -0.9];
        double[] taps = [.. line, .. new double[Order - 1]];
        SampleWindow swapped = await _context.OnInputs().WindowAsync(Window.First, Window.Count);
        double[] gram = (await _context.Network.RunAsync(swapped.Ask(new TapSumsPass(_basis), shift))).Sums;
        double scale = Simd.Dot(taps, gram.AsSpan(Gram.Size(Order + 1)));
        return Array.ConvertAll(taps[HeldTaps..], tap => scale == 0 ? 0 : tap * gram[^1] / scale / TapUnit);
    }

    /// <summary>
    /// A singular filter on a graph in pieces has a larger null space, in which the error would hide.
    /// </summary>
    private bool IsBroken(double[] weights)
    {
        if (!IsSingular)
        {
            return false;
        }

        double least = Broken * Space.MeanMagnitude(weights);
        IEnumerable<(int, int)> holding = Space
            .Edges.Where(p => weights[p] > least)
            .Select(p => (Space.Source[p], Space.Target[p]));
        return new Topology(Graph.FromEdges(Space.Topology.Count, holding)).ComponentCount
            > Space.Topology.ComponentCount;
    }
}
