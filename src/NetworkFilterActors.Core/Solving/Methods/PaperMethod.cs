using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>Algorithms 1 and 2 of Natali, Coutino and Leus (MLSP 2020), from each of its starts.</summary>
internal sealed class PaperMethod(SolverContext context, Objective objective)
{
    private const int TapsDue = -1;

    private static readonly StartKind[] DefaultStarts =
    [
        StartKind.Adjacency,
        StartKind.Laplacian,
        StartKind.Candidates,
    ];

    private FitOptions Options => context.Options;

    private Unknowns Space => objective.Unknowns;

    public async Task<IReadOnlyList<NamedDescent>> RunAsync()
    {
        var finished = new List<NamedDescent>();
        await foreach (Start start in StartsAsync())
        {
            Descent end = await AlternateAsync(start);
            finished.Add(new NamedDescent(start.Name, end));
            if (end.Stop == StopReason.TargetReached)
            {
                break;
            }
        }

        if (finished.Count == 0)
        {
            throw new InputException("None of the chosen starts can run on this data. Add A, L or unit to them.");
        }

        return finished;
    }

    private static Start RefuseRaise() =>
        throw new InputException(
            "The start 'raise' belongs to the newton method. The paper's counterpart is 'candidates'."
        );

    private IAsyncEnumerable<Start> StartsAsync()
    {
        IReadOnlyList<StartKind> kinds = Options.Starts ?? DefaultStarts;
        var maker = new StartMaker(context, objective);
        return maker.MakeAsync(kinds, RefuseRaise).Concat(maker.RandomAsync(kinds, byDefault: 0));
    }

    /// <summary>
    /// Algorithm 1. Each turn of the loop is one cumulative iteration: a tap fit, or one step of Algorithm 2.
    /// </summary>
    private async Task<Descent> AlternateAsync(Start start)
    {
        Entry key = Entry.PaperDescent(start.Name);
        Descent state = objective.Journal.Find(key)
            ?? objective.Journal.Commit(key, Judge(await FirstTapsAsync(start)), start.Name);

        while (state.Stop is null)
        {
            Descent next = state.Inner == TapsDue ? await FitTapsAsync(state) : await ConvexStepAsync(state);
            bool isNewIteration = next.Iteration > state.Iteration;
            state = objective.Journal.Commit(key, Judge(next), isNewIteration ? start.Name : null);
        }

        return state;
    }

    private async Task<Descent> FirstTapsAsync(Start start)
    {
        Unknowns fittedTo = context.Unknowns(start.FirstFamily ?? Space.Family);
        Filter filter = (await objective.FitTapsAsync(fittedTo.Spread(start.Weights))).Filter;
        Point first = await objective.MeasureAsync(start.Weights, Space.Spread(start.Weights), filter);

        // Taps fitted to another family's matrix can be wildly off here, so their cost is no yardstick for convergence.
        return new Descent(first) { OuterCost = fittedTo == Space ? first.Cost : double.PositiveInfinity };
    }

    /// <summary>Algorithm 1, steps 3 and 5: equation (3), then the convergence check.</summary>
    private async Task<Descent> FitTapsAsync(Descent state)
    {
        Point point = await objective.EvaluateAsync(state.Point.Weights, state.Point.Cost) ?? state.Point;
        Descent next = state with { Point = point, Iteration = state.Iteration + 1, Inner = 0, OuterCost = point.Cost };
        return BarelyFell(state.OuterCost, point.Cost) ? next.Stopped(StopReason.Converged) : next;
    }

    /// <summary>Algorithm 2, steps 4 to 10.</summary>
    private async Task<Descent> ConvexStepAsync(Descent state)
    {
        Point here = state.Point;
        EdgeVector direction = TrustRegionDirection(here, state.Inner);
        double alpha = await SearchLineAsync(here, direction);

        // Equation (9). The next pass confirms the decrease, and gives the next linearization (6).
        EdgeVector weights = Space.Make(Formula.Combination, [1, alpha], here.Weights, direction);
        Point there = alpha > 0 ? await objective.MeasureAsync(weights, Space.Spread(weights), here.Filter) : here;
        bool isBetter = there.Cost < here.Cost && await Space.MeanMagnitudeAsync(weights) != 0;
        if (!isBetter)
        {
            return state with { Inner = TapsDue };
        }

        bool endsInnerLoop = BarelyFell(here.Cost, there.Cost) || state.Inner + 1 >= Options.InnerIterations;
        return state with
        {
            Point = there,
            Iteration = state.Iteration + 1,
            Steps = state.Steps + 1,
            Inner = endsInnerLoop ? TapsDue : state.Inner + 1,
        };
    }

    /// <summary>
    /// Equations (5) and (7): a linear function is least at a corner of the box, which is cut off at zero.
    /// </summary>
    private EdgeVector TrustRegionDirection(Point here, int innerStep)
    {
        double rho = Options.Rho * Math.Pow(Options.RhoDecay, innerStep);
        EdgeVector[] factors = context.Given(GivenVectors.TrustRadii, Space, diagonal: 1) is { } given ? [given] : [];
        return Space.Make(Formula.Corner, [rho], [here.Weights, here.Gradient, .. factors]);
    }

    /// <summary>Equation (8): the cost along the direction is a polynomial, whose coefficients the nodes sum.</summary>
    private async Task<double> SearchLineAsync(Point here, EdgeVector direction)
    {
        Pass line = objective.Window.Ask(
            new LinePass(here.Filter),
            Space.Spread(here.Weights),
            Space.Spread(direction)
        );
        return LinePolynomial.Minimize((await context.Network.RunAsync(line)).Sums);
    }

    private bool BarelyFell(double before, double after) => before - after <= Options.Tolerance * after;

    private Descent Judge(Descent state)
    {
        if (state.Stop is not null || state.CommonStop(Options.TargetNmse, Options.StepBudget) is not { } reason)
        {
            return state;
        }

        // A start that is out of weight steps still gets its last tap fit.
        bool tapsAreStale = state.OuterCost != state.Point.Cost;
        return reason == StopReason.MaxIterations && tapsAreStale
            ? state with
            {
                Inner = TapsDue,
            }
            : state.Stopped(reason);
    }
}
