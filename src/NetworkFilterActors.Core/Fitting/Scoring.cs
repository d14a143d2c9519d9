using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solvers;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// Turns a point into the model that is written, and has the network score exactly those numbers beside the baselines.
/// </summary>
internal sealed class Scoring
{
    private readonly SolverContext _context;
    private readonly (double[] Shift, Filter Filter) _fitted;
    private (double[] Shift, Filter Filter) _unit;

    /// <summary>
    /// Fixes the scale: mean |w| = 1, and with a free diagonal also trace 0 and a sum of weights of at least 0.
    /// </summary>
    public Scoring(SolverContext context, ShiftSpace space, Point point, int order)
    {
        _context = context;
        double[] found = point.Weights;
        double centre = space.Diagonal(found)?.Average() ?? 0;
        double scale = ScaleOf(space, found);
        double[] weights = space.Map(p => (space.IsEdge(p) ? found[p] : found[p] - centre) / scale);

        // A start that won at a lower order has fewer taps.
        Filter rescaled = point.Filter with { Basis = point.Filter.Basis.Rescaled(centre, scale) };
        double[] taps = [.. rescaled.Taps(), .. new double[order - rescaled.Order]];

        Model = new FilterModel(context.Topology.Graph, space.Family, space.EdgeWeights(weights), taps)
        {
            Diagonal = space.Diagonal(weights),
        };
        _fitted = (space.Spread(weights), Filter.FromTaps(taps));
    }

    public FilterModel Model { get; }

    public async Task FitBaselineAsync(SampleWindow window, ShiftFamily family, int order)
    {
        ShiftSpace space = _context.Space(family);
        var objective = new Objective(_context, space, order, window);
        double[] shift = space.Spread(space.Fixed());
        _unit = (shift, (await objective.FitTapsAsync(shift, audit: true)).Filter);
    }

    public async Task<(Scores Scores, double[] NodeErrors)> ScoreAsync(SampleWindow window)
    {
        PassResult unit = await CostAsync(window, _unit.Shift, _unit.Filter);
        PassResult repeat = await CostAsync(window, _unit.Shift, Filter.FromTaps([1]));
        PassResult fitted = await CostAsync(window, _fitted.Shift, _fitted.Filter);

        double Nmse(PassResult result) => result.Sums[0] / window.Energy;
        double[] nodeErrors = Array.ConvertAll(fitted.Details, error => error / window.Count);
        return (new Scores(Nmse(fitted), Nmse(repeat), Nmse(unit)), _context.Topology.InGraphOrder(nodeErrors));
    }

    private static double ScaleOf(ShiftSpace space, double[] weights)
    {
        double magnitude = space.MeanMagnitude(weights);
        int sign = space.Edges.Sum(p => weights[p]) < 0 ? -1 : 1;
        return sign * (magnitude > 0 ? magnitude : 1);
    }

    private Task<PassResult> CostAsync(SampleWindow window, double[] shift, Filter filter) =>
        _context.Network.RunAsync(new Pass(window.Spec(PassKind.Cost, filter) with { IsAudit = true }, shift));
}
