namespace NetworkFilterActors.Solving.Selection;

/// <summary>The family and the order to fit, as they were given or as validation chose them.</summary>
internal sealed record ModelChoice(ShiftFamily Family, int Order)
{
    /// <summary>Null if nothing was validated.</summary>
    public Candidate? Validated { get; private init; }

    public IReadOnlyList<ModelTrial> Trials { get; private init; } = [];

    /// <summary>See <see cref="ModelSearch.BestOnUnitWeights"/>.</summary>
    public ModelTrial? BestOnUnitWeights { get; private init; }

    /// <summary>After how many steps a descent from the prior should stop; null if it should converge.</summary>
    public int? EarlySteps => Validated is { StopsEarly: true } ? Validated.Trial.Iterations : null;

    public static async Task<ModelChoice> MakeAsync(SolverContext context)
    {
        if (await Validator.CreateAsync(context, context.Samples) is { } validator)
        {
            var search = new ModelSearch(context, validator, context.Samples.IsSeries);
            Candidate chosen = await search.ChooseAsync();
            return new ModelChoice(chosen.Trial.Shift, chosen.Trial.Order)
            {
                Validated = chosen,
                Trials = search.Trials,
                BestOnUnitWeights = search.BestOnUnitWeights,
            };
        }

        if (context.Samples.ValidationCount > 0)
        {
            context.SolverState.Note(
                "There are too few samples to validate on, "
                    + "so an automatic order is 1 and an automatic shift is the Laplacian."
            );
        }

        return new ModelChoice(context.Options.Shift ?? ShiftFamily.Laplacian, context.Options.Order ?? 1);
    }
}
