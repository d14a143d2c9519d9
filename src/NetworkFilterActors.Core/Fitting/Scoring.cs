using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Methods;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solvers;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// Turns a point into the filter that is written, and has the network score exactly those numbers beside the
/// baselines.
/// </summary>
internal sealed class Scoring
{
    private readonly SolverContext _context;
    private readonly (double[] Shift, Filter Filter) _fitted;
    private (double[] Shift, Filter Filter) _unit;

    /// <summary>
    /// Fixes the scale by the known weights, or else by mean |w| = 1 and a sum of weights of at least 0. A free
    /// diagonal gets trace 0.
    /// </summary>
    public Scoring(SolverContext context, Estimate estimate)
    {
        _context = context;
        ShiftSpace space = estimate.Space;
        double[] found = estimate.Point.Weights;
        double centre = space.Diagonal(found)?.Average() ?? 0;
        Known = KnownScale.Of(context, space);
        Scale = Known?.Divisor(found) ?? ScaleOf(space, found);
        double[] weights = space.Map(p => (space.IsEdge(p) ? found[p] : found[p] - centre) / Scale);

        // A start that won at a lower order has fewer taps.
        Filter filter = estimate.Point.Filter;
        Filter rescaled = filter with { Basis = filter.Basis.Rescaled(centre, Scale) };
        Filter powers = rescaled.InPowers(estimate.Objective.Order);
        Model = ModelOf(space, weights, powers);
        _fitted = (space.Spread(weights), powers);
    }

    public FilterModel Model { get; }

    /// <summary>The estimate's weights over the model's.</summary>
    public double Scale { get; }

    public KnownScale? Known { get; }

    /// <summary>For a forecast: the same model on fixed weights, and with no edges.</summary>
    public (FilterModel FixedWeights, FilterModel NoEdges)? Baselines { get; private set; }

    public async Task FitBaselineAsync(SampleWindow window, ShiftFamily family, int order)
    {
        ShiftSpace space = _context.Space(family);
        double[] shift = space.Spread(space.Fixed());
        Task<Filter> TapsAsync(int of) => Objective.Of(_context, space, of, window).BestFilterAsync(space.Fixed());
        _unit = (shift, await TapsAsync(order));
        if (_context.Options.Horizon is not null)
        {
            FilterModel fixedWeights = ModelOf(space, space.Fixed(), _unit.Filter.InPowers(order));
            FilterModel noEdges = ModelOf(space, space.Fixed(), await TapsAsync(0));
            Baselines = (fixedWeights, noEdges);
        }
    }

    /// <summary>
    /// The errors are in the signals' own units, and relative to the outputs as the loader gave them.
    /// </summary>
    public async Task<(Scores Scores, double[] NodeErrors)> ScoreAsync(SampleWindow window)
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
        PassResult repeat = await CostAsync(asGiven with { Inversion = null }, _unit.Shift, repeated);
        PassResult fitted = await CostAsync(window, _fitted.Shift, _fitted.Filter);
        double Nmse(PassResult result) => result.Sums[0] / asGiven.Energy;
        double[] nodeErrors = Array.ConvertAll(fitted.Details, error => error / window.Count);
        return (new Scores(Nmse(fitted), Nmse(repeat), Nmse(unit)), _context.Topology.InGraphOrder(nodeErrors));
    }

    private static double ScaleOf(ShiftSpace space, double[] weights)
    {
        double magnitude = space.MeanMagnitude(weights);
        int sign = space.Edges.Sum(p => weights[p]) < 0 ? -1 : 1;
        return sign * (magnitude > 0 ? magnitude : 1);
    }

    private FilterModel ModelOf(ShiftSpace space, double[] weights, Filter powers) =>
        new(space.Topology.Graph, space.Family, space.EdgeWeights(weights), powers.ByLag.First())
        {
            Diagonal = space.Diagonal(weights),
            IsInverse = _context.Form.IsInverse,
            EarlierTaps = [.. powers.ByLag.Skip(1)],
        };

    private Task<PassResult> CostAsync(SampleWindow window, double[] shift, Filter filter) =>
        _context.Network.RunAsync(new Pass(window.Spec(PassKind.Cost, filter) with { IsAudit = true }, shift));
}
