namespace NetworkFilterActors.Solvers.Newton;

/// <summary>
/// One start's descent at one order. It can be advanced in stretches, and picks up from the solver state.
/// </summary>
/// <param name="context">The solver.</param>
/// <param name="objective">The cost.</param>
/// <param name="name">The start's name in the trace.</param>
/// <param name="preconditioned">
/// Plain steps fit the strong directions first, which is what early stopping relies on.
/// </param>
internal sealed class NewtonDescent(SolverContext context, Objective objective, string name, bool preconditioned = true)
{
    /// <summary>
    /// Convergence is judged on the decrease over this many steps, since single quasi-Newton steps can be short.
    /// </summary>
    private const int ConvergenceSteps = 4;

    /// <summary>The steps without a new lowest validation error after which a descent stops.</summary>
    private const int Patience = 8;

    private readonly string _key = $"{name}/{objective.Order}";
    private QuasiNewtonStep? _step;

    /// <summary>The weight steps allowed, those at lower orders included.</summary>
    public int Budget { get; init; } = context.Options.StepBudget;

    public Descent State => context.SolverState.Descents[_key];

    public NamedDescent NamedDescent => new(name, State);

    /// <summary>
    /// Evaluates the first point, unless the solver state has it. <paramref name="earlier"/> is the same start at a
    /// lower order.
    /// </summary>
    public async Task<NewtonDescent> BeginAsync(Func<double[]> weights, Descent? earlier = null)
    {
        if (!context.SolverState.Descents.ContainsKey(_key))
        {
            Point point = await objective.EvaluateAsync(weights(), double.PositiveInfinity)
                ?? throw new InputException(
                    "The cost is not a finite number. Rescale the signals, or lower the order."
                );
            var state = new Descent(point)
            {
                Iteration = earlier?.Iteration + 1 ?? 0,
                Steps = earlier?.Steps ?? 0,
                Costs = [point.Cost],
                Validations = [point.Validation],
            };

            // A higher order cannot fit worse, except by rounding; such a point adds nothing to the trace.
            context.Commit(_key, Judge(state), point.Cost > earlier?.Point.Cost ? null : name);
        }

        return this;
    }

    /// <summary>Steps until the descent stops, or has taken the given number of steps at this order.</summary>
    public async Task<Descent> AdvanceAsync(int steps = int.MaxValue)
    {
        while (State is { Stop: null } state && state.Costs.Length <= steps)
        {
            _step ??= new QuasiNewtonStep(objective, preconditioned ? CurvatureModel.IfAffordable(objective) : null);
            Descent? next = await _step.TakeAsync(state);
            context.Commit(_key, next is null ? Settled(state) : Judge(next), next is null ? null : name);
        }

        _step = null;
        return State;
    }

    public void Drop()
    {
        if (State.Stop is null)
        {
            context.Commit(_key, State.Stopped(StopReason.Dropped), null);
        }
    }

    private Descent Judge(Descent state) =>
        context.CommonStop(state, Budget, chasesTarget: objective.Window.Validation == 0) is { } reason
            ? state.Stopped(reason)
        : HasConverged(state) ? Settled(state)
        : Overfits(state) ? state.Stopped(StopReason.EarlyStopped)
        : state;

    private bool HasConverged(Descent state) =>
        state.Costs.Length > ConvergenceSteps
        && state.Costs[^(ConvergenceSteps + 1)] - state.Point.Cost <= context.Options.Tolerance * state.Point.Cost;

    private bool Overfits(Descent state) =>
        objective.Window.Validation > 0
        && state.Validations.Length > Patience
        && state.Point.Nmse > 1e-12
        && state.Validations[^Patience..].Min() >= state.Validations[..^Patience].Min();

    private static Descent Settled(Descent state) =>
        state.Stopped(state.Point.Cost <= SolverContext.ExactLevel ? StopReason.Exact : StopReason.Converged);
}
