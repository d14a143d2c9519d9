using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>
/// The result of a coordinated fit that met its budget: the best point of any iteration that had finished.
/// </summary>
internal static class CutShort
{
    private static readonly ShiftFamily[] AutomaticFamilies =
    [
        ShiftFamily.Laplacian,
        ShiftFamily.Adjacency,
        ShiftFamily.Symmetric,
    ];

    public static Findings Conclude(PreparedFit fit, SolverState state, StopReason stop, CancellationToken cancellation)
    {
        var referee = new Referee(fit, "the run ended at its budget, before the fit was finished", cancellation);
        IEnumerable<Standing> candidates = Best(state) is { } best
            ? InEachFamily(best, fit.Plan.Options, referee, state)
            : [];

        // The solver state does not say which family an automatic choice was trying. Only the right one fits.
        Findings findings = candidates
            .DefaultIfEmpty(referee.Blank("none"))
            .Select(standing => referee.Conclude(standing, stop))
            .MinBy(found => found.Scores.Training.Model)!;
        return findings with { Notes = [.. state.Notes, .. findings.Notes] };
    }

    /// <summary>
    /// Of the latest fit. One on all the samples goes before the trials, which compare by their validation.
    /// </summary>
    private static Descent? Best(SolverState state) =>
        state
            .Descents.OrderByDescending(entry => (entry.Key.Scope.LostLinks, entry.Key.Scope.Refit))
            .ThenBy(entry =>
                double.IsNaN(entry.Value.Point.Validation)
                    ? (0, entry.Value.Point.Cost)
                    : (1, entry.Value.Point.Validation)
            )
            .Select(entry => entry.Value)
            .FirstOrDefault();

    private static IEnumerable<Standing> InEachFamily(
        Descent best,
        FitOptions options,
        Referee referee,
        SolverState state
    )
    {
        Point point = best.Point;
        string name = state.Trace.FindLast(row => row.Cost == point.Cost).Start ?? "best";
        return (options.Shift is { } given ? [given] : AutomaticFamilies)
            .Where(family => referee.SpaceOf(family).Count == point.Weights.Values.Length)
            .Select(family => new Standing(name, family, point.Weights.Values, point.Filter, best.Steps));
    }
}
