using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solvers;

namespace NetworkFilterActors.Starts;

/// <summary>
/// The filter H is a polynomial in S, so HS = SH, which is linear in the weights. Each node regresses its own row of H
/// on flooded inputs; the coordinator then finds the weights that commute best with those rows.
/// </summary>
/// <param name="context">The solver.</param>
/// <param name="window">The samples to regress on.</param>
/// <param name="order">The filter order, or null to widen the flood until the regression stops improving.</param>
internal sealed class CommutationStart(SolverContext context, SampleWindow window, int? order)
{
    private const double MostRegressionWork = 1e11;
    private const double MostFloodedNumbers = 4e8;
    private const double MostFactorWork = 1e11;
    private const double MostEntries = 1e8;

    private (int Radius, double[][] Rows)? _regression;
    private bool _regressed;

    private Topology Topology => context.Topology;

    /// <summary>The weights, or null, with a note, where the start is ruled out.</summary>
    public async Task<double[]?> WeightsAsync(ShiftSpace space)
    {
        double[] weights = await context.SolverState.RememberAsync(
            $"commutation/{space.Family}/{window.Count}/{order}",
            async () =>
            {
                if (!_regressed)
                {
                    _regression = await RegressAsync(space);
                    _regressed = true;
                }

                return _regression is { } found ? new Commutator(space, found.Rows, found.Radius).Minimize() : [];
            }
        );
        return weights.Length > 0 ? weights : null;
    }

    private async Task<(int Radius, double[][] Rows)?> RegressAsync(ShiftSpace space)
    {
        (int Radius, double[][] Rows)? best = null;
        double lastVariance = double.PositiveInfinity;
        for (int radius = order ?? 1; radius <= (order ?? context.Options.MaxOrder); radius++)
        {
            if (Obstacle(space, radius, out int reach) is { } obstacle)
            {
                if (best is null)
                {
                    context.SolverState.Note($"The commutation start was skipped: {obstacle}.");
                }

                break;
            }

            PassSpec spec = window.Spec(PassKind.Regression, Basis.Powers(radius)) with { Reach = reach };
            PassResult result = await context.Network.RunAsync(new Pass(spec, new double[Topology.SlotCount]));
            double variance = result.Sums[0] / result.Rows.Sum(row => window.Count - row.Length / 2.0);
            if (variance > 0.99 * lastVariance)
            {
                break;
            }

            best = (radius, result.Rows);
            lastVariance = variance;
            if (result.Sums[0] < 1e-13 * window.Energy)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>
    /// Why the start cannot run at this radius, or null. It stops counting at the first limit, so hubs cost little.
    /// </summary>
    private string? Obstacle(ShiftSpace space, int radius, out int reach)
    {
        var search = new BreadthFirst(Topology);
        double work = 0;
        double flooded = 0;
        reach = 0;
        for (int node = 0; node < Topology.Count; node++)
        {
            int ball = search.From(node, radius).Length;
            reach = Math.Max(reach, ball);
            work = work + 0.5 * ball * ball * window.Count;
            flooded = flooded + 0.5 * ball * window.Count;
            if (ball >= window.Count)
            {
                return $"node '{Topology.Name(node)}' has {ball} nodes within {radius} hops, "
                    + $"and {window.Count} samples are too few to regress on them";
            }

            if (work > MostRegressionWork || flooded > MostFloodedNumbers)
            {
                return $"flooding {window.Count} samples over {radius} hops would take too much time or memory";
            }
        }

        var gram = new EdgeGram(space, radius);
        return gram.FactorWork > MostFactorWork || gram.Entries > MostEntries
            ? $"solving for {space.Count} weights would take {gram.FactorWork:G2} operations "
                + $"on {gram.Entries:G2} numbers"
            : null;
    }
}
