using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;
using NetworkFilterActors.Solving.Selection;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Stages;

/// <summary>A model that the network has reached, without a coordinator's conclusion.</summary>
/// <param name="Name">Where it came from, as in the trace.</param>
/// <param name="Family">The family of S.</param>
/// <param name="Weights">The unknowns.</param>
/// <param name="Filter">The filter on them.</param>
/// <param name="Steps">How many steps led to it.</param>
internal sealed record Standing(string Name, ShiftFamily Family, double[] Weights, Filter Filter, int Steps)
{
    public Descent AsDescent(double nmse) =>
        new(new Point(Weights, Filter, nmse, Cost: nmse, Validation: double.NaN, EdgeVector.Empty)) { Steps = Steps };
}

/// <summary>
/// Scores models from outside the network, with all the signals in one place. It sends nothing, and never improves a
/// model.
/// </summary>
internal sealed class Referee
{
    private readonly SolverContext _context;
    private readonly Loss _loss;
    private readonly SampleWindow _window;

    /// <param name="fit">The signals.</param>
    /// <param name="whyUnchecked">What the verdict says in place of a test; null to test the model.</param>
    /// <param name="cancellation">Ends the scoring.</param>
    public Referee(PreparedFit fit, string? whyUnchecked, CancellationToken cancellation)
    {
        var network = new DirectNetwork(fit.Topology, fit.Data.Signals.Held(), cancellation);
        SolverContext context = SolverContext
            .On(
                Survivors.All,
                fit.Plan with
                {
                    WhyUnchecked = whyUnchecked,
                },
                new FixedCoordinator(fit.Topology, fit.Passes),
                network,
                new SolverState()
            )
            .For(FormChoice.Asked(fit.Plan.Options, fit.Plan.Data));
        _loss = new Loss(Wait(Gaps.CountAsync(context)));
        _context = context with { Weighting = _loss.Gaps.First };
        _window = Wait(Descending.WholeWindowAsync(_context));
    }

    public ShiftSpace SpaceOf(ShiftFamily family) => _context.Unknowns(family).Layout;

    /// <summary>What stands for a model where the network has reached none: unit weights, and taps of zero.</summary>
    public Standing Blank(string name)
    {
        ShiftFamily family = _context.Options.Shift ?? ShiftFamily.Laplacian;
        int order = _context.Options.Order ?? 1;
        var filter = new Filter(Basis.Powers(order), new double[(order + 1) * _context.Form.Lags]);
        return new Standing(name, family, SpaceOf(family).Unit(), filter, Steps: 0);
    }

    public double NmseOf(Standing standing)
    {
        Pass cost = _window.Ask(
            new CostPass(standing.Filter),
            _context.Unknowns(standing.Family).Spread(standing.Weights)
        );
        return Wait(_context.Network.RunAsync(cost)).Sums[0] / _window.Energy;
    }

    public Findings Conclude(Standing standing, StopReason stop) => Wait(ConcludeAsync(standing, stop));

    /// <summary>The direct network answers at once.</summary>
    private static T Wait<T>(Task<T> task) => task.GetAwaiter().GetResult();

    private async Task<Findings> ConcludeAsync(Standing standing, StopReason stop)
    {
        int order = Math.Max(standing.Filter.Order, _context.Options.Order ?? 0);
        var objective = Objective.Of(_context, _context.Unknowns(standing.Family), order, _window);
        // Only the test of the model reads this; the scores are made anew.
        double nmse = _context.Plan.WhyUnchecked is null ? NmseOf(standing) : double.NaN;
        Descent descent = standing.AsDescent(nmse).Stopped(stop);
        var fit = new Fit(
            _context,
            new Estimate(objective, [new NamedDescent(standing.Name, descent)]),
            new ModelChoice(standing.Family, order),
            _loss
        );
        Findings findings = await Pipeline.ConcludeAsync(fit);
        Ending ending = findings.Search.Starts[0] with { Name = standing.Name, Nmse = findings.Scores.Training.Model };
        return findings with { Search = findings.Search with { Starts = [ending] } };
    }
}
