using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>
/// One start's descent at one order. It can be advanced in stretches, and picks up from the solver state.
/// </summary>
/// <param name="objective">The cost.</param>
/// <param name="name">The start's name in the trace.</param>
/// <param name="preconditioned">
/// Plain steps fit the strong directions first, which is what early stopping relies on.
/// </param>
internal sealed class NewtonDescent(Objective objective, string name, bool preconditioned = true)
{
    /// <summary>
    /// Convergence is judged on the decrease over this many steps, since single quasi-Newton steps can be short.
    /// </summary>
    private const int ConvergenceSteps = 4;

    /// <summary>The steps without a new lowest validation error after which a descent stops.</summary>
    private const int Patience = 8;

    /// <summary>
    /// A trial of a model needs no last digits, so one curvature model serves at least so many steps.
    /// </summary>
    private const int TrialRefreshSteps = 5;

    /// <summary>
    /// The noise leaves one variance of squared residual for each unknown. Steps that gain this share of that have
    /// moved the weights by about a twentieth of their uncertainty.
    /// </summary>
    private const double WithinNoise = 0.002;

    private readonly Entry _key = Entry.Descent(name, objective.Order);

    /// <summary>The weight steps allowed, those at lower orders included.</summary>
    public int Budget { get; init; } = objective.Options.StepBudget;

    /// <summary>See <see cref="WithinNoise"/>. A tolerance other than the default is kept to.</summary>
    public bool EndsWithinNoise { get; init; }

    public Descent State => objective.Journal.Find(_key)!;

    public NamedDescent Named => new(name, State);

    /// <summary>
    /// Evaluates the first point, unless the solver state has it. <paramref name="earlier"/> is the same start at a
    /// lower order.
    /// </summary>
    public async Task BeginAsync(EdgeVector weights, Descent? earlier = null)
    {
        if (!await TryBeginAsync(weights, earlier))
        {
            throw new InputException("The cost is not a finite number. Rescale the signals, or lower the order.");
        }
    }

    /// <summary>False if the cost cannot be evaluated there, as when a solve fails.</summary>
    public async Task<bool> TryBeginAsync(EdgeVector weights, Descent? earlier = null)
    {
        if (objective.Journal.Find(_key) is not null)
        {
            return true;
        }

        if (await objective.EnterAsync(weights) is not { } point)
        {
            return false;
        }

        var state = new Descent(point)
        {
            Iteration = earlier is null ? 0 : earlier.Iteration + 1,
            Steps = earlier?.Steps ?? 0,
            Costs = [point.Cost],
            Validations = [point.Validation],
        };

        Commit(Judge(state));
        return true;
    }

    /// <summary>Steps until the descent stops, or has taken the given number of steps at this order.</summary>
    public async Task<Descent> AdvanceAsync(int steps = int.MaxValue)
    {
        QuasiNewtonStep? step = null;
        while (State.Stop is null && State.Costs.Length <= steps)
        {
            step ??= await CreateStepAsync();
            if (await step.TakeAsync(State) is { } next)
            {
                Commit(Judge(next));
            }
            else
            {
                objective.Journal.Commit(_key, Settled(State), start: null);
            }
        }

        return State;
    }

    public void Drop()
    {
        if (State.Stop is null)
        {
            objective.Journal.Commit(_key, State.Stopped(StopReason.Dropped), null);
        }
    }

    /// <summary>
    /// A higher order fits worse only by rounding, or while its taps are inexact under noisy inputs. Such a point adds
    /// nothing to the trace.
    /// </summary>
    private void Commit(Descent state)
    {
        bool isBehind = Enumerable
            .Range(1, Math.Max(0, objective.Order - 1))
            .Any(lower => state.Point.Cost > objective.Journal.Find(Entry.Descent(name, lower))?.Point.Cost);
        objective.Journal.Commit(_key, state, isBehind ? null : name);
    }

    private async Task<QuasiNewtonStep> CreateStepAsync() =>
        preconditioned
            ? await QuasiNewtonStep.PreconditionedAsync(
                objective,
                objective.Window.Validation > 0 ? TrialRefreshSteps : 1
            )
            : QuasiNewtonStep.Plain(objective);

    private Descent Judge(Descent state)
    {
        bool validates = objective.Window.Validation > 0;
        if (state.CommonStop(validates ? null : objective.Options.TargetNmse, Budget) is { } reason)
        {
            return state.Stopped(reason);
        }

        if (HasConverged(state))
        {
            return Settled(state);
        }

        return validates && ValidationHasStalled(state) ? state.Stopped(StopReason.EarlyStopped) : state;
    }

    private bool HasConverged(Descent state)
    {
        if (state.Costs.Length <= ConvergenceSteps)
        {
            return false;
        }

        double decrease = state.Costs[^(ConvergenceSteps + 1)] - state.Point.Cost;
        double tolerance = objective.Options.Tolerance;
        bool isLoose = EndsWithinNoise && tolerance == FitOptions.DefaultTolerance;
        return decrease
            <= Math.Max(tolerance, isLoose ? WithinNoise * objective.UnknownsPerOutput : 0) * state.Point.Cost;
    }

    /// <summary>Near an exact fit the validation error is rounding noise, and says nothing.</summary>
    private static bool ValidationHasStalled(Descent state) =>
        state.Validations.Length > Patience
        && state.Point.Nmse > 1e-12
        && state.Validations[^Patience..].Min() >= state.Validations[..^Patience].Min();

    private static Descent Settled(Descent state) =>
        state.Stopped(
            state.Point.Cost <= Descent.ExactLevel(state.Point.Filter.Order) ? StopReason.Exact : StopReason.Converged
        );
}
