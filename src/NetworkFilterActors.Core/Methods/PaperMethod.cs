using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solvers;
using NetworkFilterActors.Starts;

namespace NetworkFilterActors.Methods;

/// <summary>Algorithms 1 and 2 of Natali, Coutino and Leus (MLSP 2020), from each of its starts.</summary>
internal sealed class PaperMethod(SolverContext context, ShiftSpace space, int order, SampleWindow window)
{
    private const int TapsDue = -1;

    private readonly Objective _objective = new(context, space, order, window);

    private FitOptions Options => context.Options;

    public async Task<IReadOnlyList<NamedDescent>> RunAsync()
    {
        var runners = new List<NamedDescent>();
        await foreach ((string name, double[] weights, ShiftFamily firstFit) in StartsAsync())
        {
            runners.Add(new NamedDescent(name, await AlternateAsync(name, weights, firstFit)));
            if (runners[^1].Descent.Stop == StopReason.TargetReached)
            {
                break;
            }
        }

        return runners.Count > 0
            ? runners
            : throw new InputException("None of the chosen starts can run on this data. Add A, L or unit to them.");
    }

    /// <summary>Each start's weights, and the family of the matrix that its first tap fit uses.</summary>
    private async IAsyncEnumerable<(string Name, double[] Weights, ShiftFamily FirstFit)> StartsAsync()
    {
        IReadOnlyList<StartKind> kinds = Options.Starts
            ?? [StartKind.Adjacency, StartKind.Laplacian, StartKind.Candidates];
        if (Options.InitialWeights is not null)
        {
            yield return ("given", context.GivenWeights(space), space.Family);
        }

        foreach (StartKind kind in kinds.Distinct())
        {
            switch (kind)
            {
                case StartKind.Adjacency:
                    yield return ("A", space.Unit(), space.IsSigned ? space.Family : ShiftFamily.Adjacency);
                    break;
                case StartKind.Laplacian:
                    yield return ("L", space.UnitLaplacian(), space.IsSigned ? space.Family : ShiftFamily.Laplacian);
                    break;
                case StartKind.Unit:
                    yield return ("unit", space.Unit(), space.Family);
                    break;
                case StartKind.Commutation
                    when await new CommutationStart(context, window, order).WeightsAsync(space) is { } weights:
                    yield return ("commutation", weights, space.Family);
                    break;
                case StartKind.Raise:
                    throw new InputException(
                        "The start 'raise' belongs to the newton method. The paper's counterpart is 'candidates'."
                    );
                case StartKind.Candidates:
                    await foreach (
                        (string name, double[] candidate) in new PaperCandidates(context, space, window).BuildAsync(
                            order
                        )
                    )
                    {
                        yield return (name, candidate, space.Family);
                    }

                    break;
            }
        }

        for (int index = 1; index <= (Options.RandomStarts ?? (kinds.Contains(StartKind.Random) ? 1 : 0)); index++)
        {
            yield return ($"random {index}", context.RandomWeights(space, index), space.Family);
        }
    }

    /// <summary>
    /// Algorithm 1. Each turn of the loop is one cumulative iteration: a tap fit, or one step of Algorithm 2.
    /// </summary>
    private async Task<Descent> AlternateAsync(string name, double[] weights, ShiftFamily firstFit)
    {
        string key = $"paper/{name}";
        if (!context.SolverState.Descents.TryGetValue(key, out Descent? state))
        {
            Filter filter = (await _objective.FitTapsAsync(context.Space(firstFit).Spread(weights))).Filter;
            Point first = await _objective.MeasureAsync(weights, space.Spread(weights), filter);

            // Taps fitted to another family's matrix can be wildly off here, so their cost is no yardstick for
            // convergence.
            state = new Descent(first) { OuterCost = firstFit == space.Family ? first.Cost : double.PositiveInfinity };
            state = context.Commit(key, Judge(state), name);
        }

        while (state.Stop is null)
        {
            Descent next = state.Inner == TapsDue ? await FitTapsAsync(state) : await ConvexStepAsync(state);
            state = context.Commit(key, Judge(next), next.Iteration > state.Iteration ? name : null);
        }

        return state;
    }

    /// <summary>Algorithm 1, steps 3 and 5: equation (3), then the convergence check.</summary>
    private async Task<Descent> FitTapsAsync(Descent state)
    {
        Point point = await _objective.EvaluateAsync(state.Point.Weights, state.Point.Cost) ?? state.Point;
        Descent next = state with { Point = point, Iteration = state.Iteration + 1, Inner = 0, OuterCost = point.Cost };
        return BarelyFell(state.OuterCost, point.Cost) ? next.Stopped(StopReason.Converged) : next;
    }

    /// <summary>Algorithm 2, steps 4 to 10.</summary>
    private async Task<Descent> ConvexStepAsync(Descent state)
    {
        Point here = state.Point;
        double[] direction = TrustRegionDirection(here, state.Inner);

        // Equation (8): the cost along the direction is a polynomial, whose coefficients the nodes sum.
        var line = new Pass(
            window.Spec(PassKind.Line, here.Filter),
            space.Spread(here.Weights),
            space.Spread(direction)
        );
        double alpha = LinePolynomial.Minimize((await context.Network.RunAsync(line)).Sums);

        // Equation (9). The next pass confirms the decrease, and gives the next linearization (6).
        double[] weights = [.. here.Weights.Select((weight, p) => weight + alpha * direction[p])];
        Point there = alpha > 0 ? await _objective.MeasureAsync(weights, space.Spread(weights), here.Filter) : here;
        if (!(there.Cost < here.Cost) || space.MeanMagnitude(weights) == 0)
        {
            return state with { Inner = TapsDue };
        }

        bool converged = BarelyFell(here.Cost, there.Cost) || state.Inner + 1 >= Options.InnerIterations;
        return state with
        {
            Point = there,
            Iteration = state.Iteration + 1,
            Steps = state.Steps + 1,
            Inner = converged ? TapsDue : state.Inner + 1,
        };
    }

    /// <summary>
    /// Equations (5) and (7): a linear function is least at a corner of the box, which is cut off at zero.
    /// </summary>
    private double[] TrustRegionDirection(Point here, int l)
    {
        double rho = Options.Rho * Math.Pow(Options.RhoDecay, l);
        double[] direction = new double[space.Count];
        for (int p = 0; p < direction.Length; p++)
        {
            double radius =
                Options.RhoPerEdge is { } factors && space.IsEdge(p) ? rho * factors[space.GraphEdge(p)] : rho;
            direction[p] =
                here.Gradient[p] > 0 ? -radius
                : here.Gradient[p] < 0 ? radius
                : 0;
            direction[p] = space.IsSigned ? direction[p] : Math.Max(direction[p], -here.Weights[p]);
        }

        return direction;
    }

    private bool BarelyFell(double before, double after) => before - after <= Options.Tolerance * after;

    /// <summary>A start that is out of weight steps still gets its last tap fit.</summary>
    private Descent Judge(Descent state) =>
        (state.Stop, context.CommonStop(state, Options.StepBudget, chasesTarget: true)) switch
        {
            (not null, _) or (_, null) => state,
            (_, StopReason.MaxIterations) when state.OuterCost != state.Point.Cost => state with { Inner = TapsDue },
            (_, { } reason) => state.Stopped(reason),
        };
}
