using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Actors.Chaos;

/// <summary>What must hold under any faults that heal.</summary>
internal static class Invariants
{
    /// <summary>Runs a case with and without its faults. The violation is null if every invariant held.</summary>
    public static (string? Violation, FitResult? Result) Check(
        ChaosCase chaos,
        Engine faulty,
        CancellationToken cancellation
    )
    {
        // An elected run's observer checks for itself that one leader commits each step, and that an edge's ends agree.
        Engine healthy = faulty.Traits.IsElected
            ? new SimulatedEngine(new NetworkOptions { Coordinator = CoordinatorKind.Elected })
            : new DirectEngine();
        FitResult expected = Identification.Fit(chaos.Problem, chaos.Options, healthy, new SolverState(), cancellation);
        try
        {
            FitResult actual = Identification.Fit(
                chaos.Problem,
                chaos.Options,
                faulty,
                new SolverState(),
                cancellation
            );
            return (Violation(expected, actual), actual);
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            return ($"the run did not finish: {failure.Message}", null);
        }
    }

    public static bool HaveSameBits(FilterModel a, FilterModel b)
    {
        static IEnumerable<long> Bits(FilterModel model) =>
            model.Weights.Concat(model.Taps).Concat(model.Diagonal ?? []).Select(BitConverter.DoubleToInt64Bits);
        return a.Shift == b.Shift && Bits(a).SequenceEqual(Bits(b));
    }

    public static bool CostNeverRises(IEnumerable<IterationRecord> trace) =>
        trace
            .GroupBy(row => row.Start)
            .All(start => start.Zip(start.Skip(1)).All(pair => pair.Second.Cost <= pair.First.Cost));

    private static string? Violation(FitResult expected, FitResult actual)
    {
        if (!HaveSameBits(expected.Model, actual.Model))
        {
            return "the model differs from the fault-free one";
        }

        if (expected.Verdict.Evidence != actual.Verdict.Evidence || !expected.Intervals.SequenceEqual(actual.Intervals))
        {
            return "the verdict or the intervals differ from the fault-free ones";
        }

        if (!CostNeverRises(actual.Trace))
        {
            return "the cost rose within a start";
        }

        return expected.Trace.Count != actual.Trace.Count ? "iterations were lost or done twice" : null;
    }
}
