using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Solvers.Newton;

namespace NetworkFilterActors.Starts;

/// <summary>
/// The appendix's starts. Candidate k is the D of the least-squares fit y = (h_0 I + D + h_2 C^2 + ... + h_k C^k) x,
/// where C is candidate k - 1 and D is held to the family. The fit is convex, and is solved in the network by
/// quasi-Newton steps.
/// </summary>
internal sealed class PaperCandidates(SolverContext context, ShiftSpace space, SampleWindow window)
{
    private const int MostSteps = 40;

    /// <summary>The candidates S1 to SK, each at mean magnitude 1.</summary>
    public async IAsyncEnumerable<Start> BuildAsync(int order)
    {
        double[] previous = space.Unit();
        for (int k = 1; k <= order; k++)
        {
            double[] candidate = await context.RememberAsync($"candidate/{k}", () => BestOfBothSignsAsync(previous, k));
            if (candidate.Length == 0)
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
    private async Task<double[]> BestOfBothSignsAsync(double[] previous, int order)
    {
        Point? positive = await SolveAsync(previous, order, sign: 1);
        Point? negative = space.IsSigned ? null : await SolveAsync(previous, order, sign: -1);
        Point? best = positive is null || negative?.Cost < positive.Cost ? negative : positive;
        return best is null ? [] : space.Normalize(best.Weights);
    }

    private async Task<Point?> SolveAsync(double[] previous, int order, int sign)
    {
        var objective = new LinearObjective(context.Network, space, window, space.Spread(previous), order, sign);
        var step = new QuasiNewtonStep(objective, null);
        if (await objective.EvaluateAsync(space.Unit(), double.PositiveInfinity) is not { } first)
        {
            return null;
        }

        var state = new Descent(first) { Costs = [first.Cost] };
        while (state.Steps < MostSteps && await step.TakeAsync(state) is { } next)
        {
            state = next;
            if (state.Costs[^2] - state.Costs[^1] <= context.Options.Tolerance * state.Costs[^1])
            {
                break;
            }
        }

        return space.MeanMagnitude(state.Point.Weights) > 1e-9 ? state.Point : null;
    }

    /// <summary>The NMSE as a function of D, in units where weights near 1 give outputs of the observed size.</summary>
    internal sealed class LinearObjective(
        INetwork network,
        ShiftSpace space,
        SampleWindow window,
        double[] shift,
        int order,
        int sign
    ) : IObjective
    {
        private readonly Basis _powers = Basis.Powers(order);
        private readonly double _unit =
            sign
            * Math.Sqrt(window.Energy / window.InputEnergy.Sum() * space.Topology.Count / space.Topology.SlotCount)
            / 2;

        public ShiftSpace Space => space;

        public async Task<Point?> EvaluateAsync(double[] weights, double ceiling)
        {
            double[] linear = space.Spread(Array.ConvertAll(weights, weight => weight * _unit));
            PassResult sums = await network.RunAsync(
                new Pass(window.Spec(PassKind.LinearSums, _powers), shift, linear)
            );
            var filter = new Filter(_powers, Gram.Solve(sums.Sums, order + 1, leftOut: 1));
            PassResult result = await network.RunAsync(
                new Pass(window.Spec(PassKind.LinearGradient, filter), shift, linear)
            );
            double nmse = result.Sums[0] / window.Energy;
            double[] gradient = space.Gather(result.Details, _unit / window.Energy);
            return nmse < ceiling ? new Point(weights, filter, nmse, nmse, double.NaN, gradient) : null;
        }
    }
}
