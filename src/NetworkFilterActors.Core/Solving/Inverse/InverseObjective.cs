using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>
/// The NMSE of x = h(S) y, measured on y. Least squares on x would have the noise in its regressors, and be biased.
/// This cost is not linear in the taps, so they follow the weights as unknowns.
/// </summary>
internal sealed class InverseObjective : Objective
{
    /// <summary>A Laplacian's edges below this share of the mean do not hold the graph together.</summary>
    private const double Broken = 1e-6;

    /// <summary>What a start's weights are raised to, if they do not.</summary>
    private const double Mended = 0.01;

    private readonly SolverContext _context;
    private readonly Basis _basis;
    private SampleWindow? _swapped;

    public InverseObjective(SolverContext context, ShiftFamily family, int order, SampleWindow window, bool isSingular)
        : base(context, context.Coordinator.Unknowns(family, taps: isSingular ? order : order + 1), order, window)
    {
        _context = context;
        IsSingular = isSingular;
        _basis = Basis.Powers(order).Rescaled(shift: 0, scale: (double)context.Size.Nodes / context.Size.Slots);
        TapUnit = Math.Sqrt(window.TotalInputEnergy / window.Energy);
    }

    /// <summary>A tap over its unknown. It makes the unknowns about as large as the weights, in any units.</summary>
    public double TapUnit { get; }

    public bool IsSingular { get; }

    /// <summary>The taps that are held at 0.</summary>
    public int HeldTaps => IsSingular ? 1 : 0;

    public override bool EliminatesTaps => false;

    /// <summary>An inverse is linear only within a small share of its weakest tie, so its step stays short.</summary>
    public override Differences Differences => new(Differences.ShortStep, IsTwoSided: true);

    public override Task<CurvatureModel?> CurvatureAsync(int leastRefreshSteps = 1, bool isInsisted = false) =>
        Task.FromResult(InverseCurvature.IfAffordable(this));

    /// <summary>
    /// Tries the taps that came with the weights, those of the swapped problem, and some that are sure to be
    /// invertible.
    /// </summary>
    public override async Task<Point?> EnterAsync(EdgeVector start)
    {
        double[] weights = start.Values;
        double[] entries = weights[..Space.EntryCount];
        if (IsBroken(entries))
        {
            double least = Mended * Math.Max(Space.MeanMagnitude(entries), Broken);
            entries = Array.ConvertAll(entries, weight => Math.Max(weight, least));
        }

        double[] shift = Space.Spread(entries);
        double[] swapped = TapUnknowns((await FitTapsAsync(shift)).Filter.Coefficients);
        double[][] choices = [weights[Space.EntryCount..], swapped, await InvertibleTapsAsync(shift)];
        Point? best = null;
        foreach (double[] taps in choices.Where(taps => taps.Any(tap => tap != 0)))
        {
            double[] unknowns = [.. entries.Concat(taps).Concat(new double[Order]).Take(Space.Count)];
            best = await EvaluateAsync(unknowns, best?.Cost ?? double.PositiveInfinity) ?? best;
        }

        return best;
    }

    public override async Task<Point?> EvaluateAsync(EdgeVector unknowns, double ceiling)
    {
        double[] weights = unknowns.Values;
        if (IsBroken(weights))
        {
            return null;
        }

        double[] shift = Space.Spread(weights);
        Filter filter = FilterOf(weights);
        Pass pass = Window.Ask(new GradientPass(filter), shift, Unknowns.Columns(shift));
        PassResult result = await _context.Network.RunAsync(pass.Validating(Window.Validation));
        double nmse = result.Sums[0] / Window.Energy;
        double[] gradient = Space.Gather(result.Details, 1 / Window.Energy);
        Simd.AddScaled(gradient.AsSpan(Space.EntryCount), TapUnit / Window.Energy, result.Sums.AsSpan(2 + HeldTaps));
        return nmse < ceiling
            ? new Point(weights, filter, nmse, nmse, result.Sums[1] / Window.ValidationEnergy, gradient)
            : null;
    }

    /// <summary>
    /// The least-squares taps of the swapped problem, and its NMSE. They are right only without noise.
    /// </summary>
    public override async Task<(Filter Filter, double Nmse, double Validation)> FitTapsAsync(
        EdgeVector shift,
        bool audit = false
    )
    {
        double[] gram = await SwappedGramAsync(shift.Values);
        double[] taps = Gram.Solve(gram, Order + 1, leftOut: HeldTaps - 1);
        return (new Filter(_basis, taps), Gram.Residual(gram, taps) / gram[^1], double.NaN);
    }

    /// <summary>Gauss and Newton would need a solve for each tap, so a few secant steps are taken instead.</summary>
    public override async Task<Filter> BestFilterAsync(EdgeVector weights)
    {
        // Only a baseline depends on these taps, so they are not worth more solves.
        const int Steps = 12;
        Point point = await EnterAsync(weights)
            ?? throw new InputException("The inverse filter cannot be solved on unit weights.");
        List<(double[] Step, double[] Change)> memory = [];
        int[] held = [.. Enumerable.Range(0, Space.EntryCount)];
        double length = 1;
        for (int step = 0; step < Steps; step++)
        {
            Point here = point;
            double[] direction = new LimitedMemory(memory, held).Direction(
                here.Gradient.Values,
                _ => { },
                slope => here.Cost / (slope * slope)
            );
            Point? there = await EvaluateAsync(
                Unknowns.Make(Formula.Combination, [1, length], here.Weights, direction),
                here.Cost
            );
            length = there is null ? length / 4 : 1;
            if (there is not null)
            {
                double[] change = Unknowns.Difference(there.Gradient, here.Gradient).Values;
                memory.Add((Unknowns.Difference(there.Weights, here.Weights).Values, change));
                point = there;
            }
        }

        return point.Filter;
    }

    private Filter FilterOf(double[] unknowns) =>
        new(_basis, [.. new double[HeldTaps], .. unknowns[Space.EntryCount..].Select(tap => tap * TapUnit)]);

    private double[] TapUnknowns(double[] taps) => Array.ConvertAll(taps[HeldTaps..], tap => tap / TapUnit);

    private async Task<double[]> SwappedGramAsync(double[] shift)
    {
        _swapped ??= await Window.Equation.LinearAsync(_context, Window);
        return (await _context.Network.RunAsync(_swapped.Ask(new TapSumsPass(_basis), shift))).Sums;
    }

    /// <summary>A line whose root is just outside the spectrum, scaled to give inputs of the measured size.</summary>
    private async Task<double[]> InvertibleTapsAsync(double[] shift)
    {
        double RowSum(int node) => Space.Topology.Row(shift, node).Span.ToArray().Sum(Math.Abs);
        double radius = Enumerable.Range(0, Space.Topology.Count).Max(RowSum) * _basis.Steps[0].Gain;
        double[] line = Space.Family == ShiftFamily.Laplacian ? [IsSingular ? 0 : radius / 100, 1] : [radius, -0.9];
        double[] taps = [.. line, .. new double[Order - 1]];
        double[] gram = await SwappedGramAsync(shift);
        double scale = Simd.Dot(taps, gram.AsSpan(Gram.Size(Order + 1)));
        return TapUnknowns(Array.ConvertAll(taps, tap => scale == 0 ? 0 : tap * gram[^1] / scale));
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
