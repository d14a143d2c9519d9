namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// Makes the starts that both methods know. Each is made only when it is asked for, since some take passes.
/// </summary>
internal sealed class StartMaker(SolverContext context, Objective objective)
{
    public Objective Objective => objective;
    public Unknowns Space => objective.Unknowns;

    public FitOptions Options => context.Options;

    public int Order => objective.Order;

    public bool AffordsMore => context.AffordsMoreStarts(objective.Window, Order);

    public bool IsLarge => context.IsLarge(objective.Window, Order);

    public bool LacksCommutation => context.Coordinator.WhyNoCommutation is not null;

    public Start Unit => new("unit", Space.Unit());

    public Start Laplacian => new("L", Space.UnitLaplacian()) { FirstFamily = OwnIfSigned(ShiftFamily.Laplacian) };

    private Start Adjacency => new("A", Space.Unit()) { FirstFamily = OwnIfSigned(ShiftFamily.Adjacency) };

    /// <summary>
    /// The user's weights if there are any, then the starts of each kind. <paramref name="raise"/> gives that kind's
    /// start, if it can run.
    /// </summary>
    public async IAsyncEnumerable<Start> MakeAsync(IEnumerable<StartKind> kinds, Func<Start?> raise)
    {
        if (context.GivenWeights(Space) is { } given)
        {
            yield return new Start("given", given) { IsInformed = true };
        }

        foreach (StartKind kind in kinds.Distinct())
        {
            if (kind == StartKind.Candidates)
            {
                await foreach (
                    Start candidate in new PaperCandidates(context, Space, objective.Window).BuildAsync(objective.Order)
                )
                {
                    yield return candidate;
                }
            }
            else if (await MakeOneAsync(kind, raise) is { } start)
            {
                yield return start;
            }
        }
    }

    /// <summary>As many random starts as the user asked for, or else as the method wants.</summary>
    public async IAsyncEnumerable<Start> RandomAsync(IEnumerable<StartKind> kinds, int byDefault)
    {
        int count = context.Options.RandomStarts ?? (kinds.Contains(StartKind.Random) ? 1 : byDefault);
        for (int index = 1; index <= count; index++)
        {
            yield return await RandomAsync(index);
        }
    }

    public async Task<Start> RandomAsync(int index) =>
        new($"random {index}", await context.RandomWeightsAsync(Space, index));

    public Start LastResort()
    {
        context.SolverState.Note("None of the chosen starts could run, so the fit began from unit weights.");
        return Unit;
    }

    private async Task<Start?> MakeOneAsync(StartKind kind, Func<Start?> raise) =>
        kind switch
        {
            StartKind.Adjacency => Adjacency,
            StartKind.Laplacian => Laplacian,
            StartKind.Unit => Unit,
            StartKind.Commutation => await CommutationAsync(),
            StartKind.Raise => raise(),
            _ => null,
        };

    private async Task<Start?> CommutationAsync()
    {
        double[]? weights = await new CommutationStart(context, objective.Window, objective.Order).WeightsAsync(Space);
        return weights is null ? null : new Start("commutation", weights) { IsInformed = true };
    }

    private ShiftFamily OwnIfSigned(ShiftFamily family) => Space.IsSigned ? Space.Family : family;
}
