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
        double shift = space.Diagonal(found)?.Average() ?? 0;
        double scale =
            (space.MeanMagnitude(found) is > 0 and var mean ? mean : 1)
            * (found.Where((_, p) => space.IsEdge(p)).Sum() < 0 ? -1 : 1);
        double[] weights = [.. found.Select((weight, p) => (space.IsEdge(p) ? weight : weight - shift) / scale)];
        double[] taps =
        [
            .. (point.Filter with { Basis = point.Filter.Basis.Rescaled(shift, scale) }).Taps(),
            .. new double[order - point.Filter.Order],
        ];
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
        double[] shift = space.Spread(space.Unit());
        _unit = (shift, (await new Objective(_context, space, order, window).FitTapsAsync(shift, audit: true)).Filter);
    }

    public async Task<(Scores Scores, double[] NodeErrors)> ScoreAsync(SampleWindow window)
    {
        Task<PassResult> CostAsync((double[] Shift, Filter Filter) model) =>
            _context.Network.RunAsync(
                new Pass(window.Spec(PassKind.Cost, model.Filter) with { IsAudit = true }, model.Shift)
            );

        PassResult unit = await CostAsync(_unit);
        PassResult repeat = await CostAsync((_unit.Shift, Filter.FromTaps([1])));
        PassResult fitted = await CostAsync(_fitted);
        return (
            new Scores(fitted.Sums[0] / window.Energy, repeat.Sums[0] / window.Energy, unit.Sums[0] / window.Energy),
            _context.Topology.InGraphOrder(Array.ConvertAll(fitted.Details, error => error / window.Count))
        );
    }
}
