using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Condensing;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// The filter H is a polynomial in S, so HS = SH, which is linear in the weights. Each node regresses its own row of H
/// on flooded inputs; the coordinator then finds the weights that commute best with those rows.
/// </summary>
/// <param name="context">The solver.</param>
/// <param name="window">The samples to regress on.</param>
/// <param name="order">The filter order, or null to widen the flood until the regression stops improving.</param>
internal sealed class CommutationStart(SolverContext context, SampleWindow window, int? order)
{
    /// <summary>These four keep the start from taking more than about a minute or a few gigabytes.</summary>
    private const double MostRegressionWork = 1e11;
    private const double MostFloodedNumbers = 4e8;
    private const double MostFactorWork = 1e11;
    private const double MostEntries = 1e8;

    /// <summary>A regression's NMSE cancels to about a tenth of this.</summary>
    private const double Exact = 1e-13;
    private Task<Regression?>? _regression;

    private Topology Topology => context.Coordinator.Topology;

    /// <summary>The weights, or null, with a note, where the start is ruled out.</summary>
    public async Task<double[]?> WeightsAsync(Unknowns unknowns)
    {
        if (IsRuledOut(unknowns))
        {
            return null;
        }

        Entry key = Entry.Commutation(unknowns.Family, window.Count, order);
        double[] weights = (
            await context.Journal.RememberAsync(key, async () => await ComputeAsync(unknowns.Layout))
        ).Values;
        return weights.Length > 0 ? weights : null;
    }

    /// <summary>What the regression shows of the filter, or null if it cannot run.</summary>
    public async Task<FilterReach?> ReachAsync(Unknowns unknowns)
    {
        if (IsRuledOut(unknowns) || !window.HasEveryOutput)
        {
            return null;
        }

        async Task<double[]> FindAsync()
        {
            if (await (_regression ??= WidenAsync(unknowns.Layout)) is not { } regression)
            {
                return [];
            }

            // A ball that holds much of a small graph leaves too little outside to show a higher order.
            bool showsReach =
                regression.IsWideEnough && regression.Rows.Average(row => row.Length / 2.0) < Topology.Count / 3.0;
            return [showsReach ? regression.Radius : Limits.Order, regression.Nmse];
        }

        double[] found = await context.Journal.RememberNumbersAsync(Entry.Reach(window.Count, order), FindAsync);
        return found is [var hops, var nmse] ? new FilterReach((int)hops, nmse) : null;
    }

    private bool IsRuledOut(Unknowns unknowns)
    {
        bool lacksRows = !window.HasEveryOutput && unknowns.IsSigned;
        string? obstacle = lacksRows ? "signed weights need every node's output" : context.Coordinator.WhyNoCommutation;
        if (obstacle is not { } reason)
        {
            return false;
        }

        context.SolverState.Note($"The commutation start was skipped: {reason}.");
        return true;
    }

    private async Task<double[]> ComputeAsync(ShiftSpace space)
    {
        // The rows of H are the same for every family.
        if (await (_regression ??= WidenAsync(space)) is not { } regression)
        {
            return [];
        }

        return window.HasEveryOutput
            ? new Commutator(space, regression.Rows, regression.Radius).Minimize()
            : new PartialCommutator(space, regression.Rows, regression.Radius).Minimize();
    }

    private async Task<Regression?> WidenAsync(ShiftSpace space)
    {
        Regression? best = null;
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

            Regression wider = await RegressAsync(radius, reach);
            if (best is not null && wider.Variance > 0.99 * best.Variance)
            {
                return best with { IsWideEnough = true };
            }

            best = wider;
            if (best.Nmse < Exact)
            {
                return best with { IsWideEnough = true };
            }
        }

        return best;
    }

    private async Task<Regression> RegressAsync(int radius, int reach)
    {
        PassResult result = await context.Network.RunAsync(
            window.Ask(new RegressionPass(radius, reach), context.Coordinator.NoShift)
        );
        double residual = result.Sums[0];
        double[][] rows = result.Rows.Values();
        double degreesOfFreedom = rows.Sum(row => window.Count - row.Length / 2.0);
        return new Regression(radius, rows, residual / degreesOfFreedom, Nmse: residual / window.Energy);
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
            work += 0.5 * ball * ball * window.Count;
            flooded += 0.5 * ball * window.Count;
            if (ball >= window.Count)
            {
                return $"node '{Topology.Name(node)}' has {ball} nodes within {radius} hops, "
                    + $"and {window.Count} samples are too few to regress on them";
            }

            if ((work > MostRegressionWork || flooded > MostFloodedNumbers) && !context.Condenses(radius))
            {
                return $"flooding {window.Count} samples over {radius} hops would take too much time or memory";
            }
        }

        var gram = new EdgeGram(space, radius);
        if (gram.FactorWork > MostFactorWork || gram.Entries > MostEntries)
        {
            return $"solving for {space.Count} weights would take {gram.FactorWork:G2} operations "
                + $"on {gram.Entries:G2} numbers";
        }

        return null;
    }

    private sealed record Regression(int Radius, double[][] Rows, double Variance, double Nmse)
    {
        /// <summary>A wider one has nothing to add.</summary>
        public bool IsWideEnough { get; init; }
    }
}

/// <summary>What a free regression of each output on nearby inputs shows.</summary>
/// <param name="Hops">Inputs from further away explain nothing more.</param>
/// <param name="Nmse">What it leaves unexplained.</param>
internal sealed record FilterReach(int Hops, double Nmse);
