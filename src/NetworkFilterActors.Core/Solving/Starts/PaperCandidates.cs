using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving.Newton;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// The appendix's starts. Candidate k is the D of the least-squares fit y = (h_0 I + D + h_2 C^2 + ... + h_k C^k) x,
/// where C is candidate k - 1 and D is held to the family. The fit is convex, and is solved in the network by
/// quasi-Newton steps.
/// </summary>
internal sealed class PaperCandidates(SolverContext context, Unknowns space, SampleWindow window)
{
    /// <summary>A candidate is only a start, and need not converge.</summary>
    private const int MostSteps = 40;

    /// <summary>The candidates S1 to SK, each at mean magnitude 1.</summary>
    public async IAsyncEnumerable<Start> BuildAsync(int order)
    {
        EdgeVector previous = space.Unit();
        for (int k = 1; k <= order; k++)
        {
            EdgeVector candidate = await context.Journal.RememberAsync(Entry.PaperCandidate(k), () =>
                BestOfBothSignsAsync(previous, k)
            );
            if (candidate.IsEmpty)
            {
                context.SolverState.Note($"Candidate S{k} was skipped: all its weights came out zero.");
                continue;
            }

            previous = candidate;
            yield return new Start($"S{k}", candidate);
        }
    }

    /// <summary>
    /// The paper fixes the scale by h_1 = 1. Weights that cannot be negative leave its sign open, so -1 is tried too.
    /// </summary>
    private async Task<EdgeVector> BestOfBothSignsAsync(EdgeVector previous, int order)
    {
        Point? positive = await SolveAsync(previous, order, sign: 1);
        Point? negative = space.IsSigned ? null : await SolveAsync(previous, order, sign: -1);
        Point? best = positive is null || negative?.Cost < positive.Cost ? negative : positive;
        return best is null ? EdgeVector.Empty : await space.NormalizeAsync(best.Weights);
    }

    private async Task<Point?> SolveAsync(EdgeVector previous, int order, int sign)
    {
        var objective = new LinearObjective(context, space, window, space.Spread(previous), order, sign);
        var step = QuasiNewtonStep.Plain(objective);
        if (await objective.EvaluateAsync(space.Unit(), double.PositiveInfinity) is not { } first)
        {
            return null;
        }

        var state = new Descent(first) { Costs = [first.Cost] };
        while (state.Steps < MostSteps && await step.TakeAsync(state) is { } next)
        {
            state = next;
            space.KeepOnly(state.Vectors());
            if (state.Costs[^2] - state.Costs[^1] <= context.Options.Tolerance * state.Costs[^1])
            {
                break;
            }
        }

        return await space.MeanMagnitudeAsync(space.Lasting(state.Point.Weights)) > 1e-9 ? state.Point : null;
    }

    /// <summary>The NMSE as a function of D, in units where weights near 1 give outputs of the observed size.</summary>
    internal sealed class LinearObjective(
        SolverContext context,
        Unknowns space,
        SampleWindow window,
        EdgeVector shift,
        int order,
        int sign
    ) : IObjective
    {
        private readonly Basis _powers = Basis.Powers(order);
        private readonly double _unit =
            sign * Math.Sqrt(window.Energy / window.TotalInputEnergy * context.Size.Nodes / context.Size.Slots) / 2;

        public Unknowns Unknowns => space;

        public async Task<Point?> EvaluateAsync(EdgeVector weights, double ceiling)
        {
            EdgeVector linear = space.Spread(space.Make(Formula.Combination, [_unit], weights));
            PassResult sums = await context.Network.RunAsync(window.Ask(new LinearSumsPass(_powers), shift, linear));
            var filter = new Filter(_powers, Gram.Solve(sums.Sums, order + 1, leftOut: 1));
            PassResult result = await context.Network.RunAsync(
                window.Ask(new LinearGradientPass(filter), shift, linear)
            );
            double nmse = result.Sums[0] / window.Energy;
            EdgeVector gradient = space.Gather(result, _unit / window.Energy);
            return nmse < ceiling ? new Point(weights, filter, nmse, nmse, double.NaN, gradient) : null;
        }
    }
}
