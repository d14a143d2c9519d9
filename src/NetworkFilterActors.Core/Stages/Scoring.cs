using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Inverse;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>
/// Turns a point into the filter that is written, and has the network score exactly those numbers beside the baselines.
/// </summary>
internal sealed class Scoring
{
    private readonly SolverContext _context;
    private readonly Unknowns _unknowns;
    private (EdgeVector Shift, Filter Filter) _unit;

    /// <summary>
    /// Fixes the scale by the known weights, or else by mean |w| = 1 and a sum of weights of at least 0. A free
    /// diagonal gets trace 0.
    /// </summary>
    public Scoring(SolverContext context, Estimate estimate, WeightMeans means)
    {
        _context = context;
        _unknowns = estimate.Unknowns;
        EdgeVector found = estimate.Point.Weights;
        Known = context.Options.KnownWeights is null ? null : KnownScale.Of(context, estimate.Space);
        Scale = Known?.Divisor(found.Values)
            ?? (means.Weight < 0 ? -1 : 1) * (means.Magnitude > 0 ? means.Magnitude : 1);
        Weights = _unknowns.Lasting(_unknowns.Make(Formula.Rescaled, [means.Diagonal, Scale], found));

        // A start that won at a lower order has fewer taps.
        Filter filter = estimate.Point.Filter;
        Filter rescaled = filter with { Basis = filter.Basis.Rescaled(means.Diagonal, Scale) };
        Powers = rescaled.InPowers(estimate.Objective.Order);
    }

    public EdgeVector Weights { get; }

    public Filter Powers { get; }

    public FilterModel Model =>
        Conclusion.ModelOf(_unknowns.Layout, Weights.Values, Powers, _context.Form.Equation is InverseEquation);

    /// <summary>The estimate's weights over the model's.</summary>
    public double Scale { get; }

    public KnownScale? Known { get; }

    /// <summary>Fits the filter on fixed weights. For a forecast, returns it and the one with no edges.</summary>
    public async Task<Filter[]> FitBaselinesAsync(SampleWindow window, ShiftFamily family, int order)
    {
        Unknowns unknowns = _context.Unknowns(family);
        EdgeVector weights = unknowns.Fixed();
        Task<Filter> TapsAsync(int of) => Objective.Of(_context, unknowns, of, window).BestFilterAsync(weights);

        _unit = (unknowns.Spread(weights), await TapsAsync(order));
        return _context.Options.Horizon is null ? [] : [_unit.Filter.InPowers(order), await TapsAsync(0)];
    }

    /// <summary>
    /// The errors are in the signals' own units, and relative to the outputs as the loader gave them.
    /// </summary>
    public async Task<(Scores Scores, EdgeVector NodeErrors)> ScoreAsync(SampleWindow window)
    {
        Weighting? mask = window.View.IsCentred ? null : window.Weighting;
        SampleWindow asGiven = window with
        {
            View = new SignalView { History = window.View.History },
            Weighting = mask,
        };
        if (window.View != asGiven.View)
        {
            asGiven = await _context.WindowAsync(asGiven.View, window.First, window.Count, validation: 0, mask);
        }

        PassResult unit = await CostAsync(window, _unit.Shift, _unit.Filter);
        var repeated = new Filter(Basis.Powers(0), [1, .. new double[window.View.History]]);
        PassResult repeat = await CostAsync(asGiven with { Equation = Equation.Forward }, _unit.Shift, repeated);
        PassResult fitted = await CostAsync(window, _unknowns.Spread(Weights), Powers);

        double Nmse(PassResult result) => result.Sums[0] / asGiven.Energy;
        return (new Scores(Nmse(fitted), Nmse(repeat), Nmse(unit)), _context.Coordinator.Keep(fitted).ByNode);
    }

    private Task<PassResult> CostAsync(SampleWindow window, EdgeVector shift, Filter filter) =>
        _context.Network.RunAsync(window.Ask(new CostPass(filter), shift).AsAudit());
}
