using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>What the residuals show in time. Each doubt is null where they show nothing of its kind.</summary>
internal sealed record TimeTest(TimeSums Sums, NodeRows Histories, bool IsSeries, Advice Advice)
{
    /// <summary>Chance gives a false change in fewer than about one in this many fits.</summary>
    private const double FitsPerFalseChange = 1e4;

    /// <summary>So many places of a change count as separate tests, with both regressors of each edge.</summary>
    private const double TestsPerSlot = 100;

    /// <summary>In a series the next input is the output itself, so only pairs can be out of step.</summary>
    public Judgement? OutOfStep
    {
        get
        {
            PooledCorrelation best = new[] { Sums.WithEarlierInput, Sums.WithLaterInput }.MaxBy(correlation =>
                correlation.IsSignificant ? correlation.Size : 0
            );
            // Slow inputs resemble those of the next row, so any misfit follows both.
            return IsSeries || !best.IsSignificant || best.Squares < Sums.WithInput.Squares
                ? null
                : Doubt(
                    "the residuals follow the inputs of the row "
                        + $"{(best == Sums.WithEarlierInput ? "before" : "after")}, with a correlation of "
                        + $"{best.Size:G2}",
                    Advice.ForOutOfStep
                );
        }
    }

    public Judgement? Change =>
        !(Sums.Changes > 0)
            ? null
            : Doubt("the network changes over time", "Fit the rows before and after the change apart.") with
            {
                ShowsChange = true,
            };

    public Judgement? Memory =>
        !Sums.InTurn.IsSignificant
            ? null
            : Doubt($"the residuals are correlated in time, by about {Sums.InTurn.Size:G2}", Advice.ForMemory);

    public static async Task<TimeTest> RunAsync(Estimate estimate, GraphSize size, bool isSeries, Advice advice)
    {
        double leastWald = 2 * Math.Log(FitsPerFalseChange * TestsPerSlot * size.Slots);

        // A row's sensor noise is in two residuals of a series in turn.
        int lag = isSeries && estimate.Window.Noise is not null ? 2 : 1;
        PassResult result = await estimate.Objective.Network.RunAsync(
            estimate.OnSamples(new TimePass(estimate.Filter, leastWald, lag), estimate.Window.Weighting)
        );
        return new TimeTest(TimeSums.Of(result.Sums), result.Rows, isSeries, advice);
    }

    /// <summary>
    /// Any misfit follows earlier drives a little, so they must explain more than a rival share of the residual.
    /// </summary>
    public Judgement? LateTerms(double rival) =>
        Sums.Late is { Gain: > 0 } late && late.Gain > rival * late.Energy ? new(Advice.OnLateTerms(late.Rows)) : null;

    private static Judgement Doubt(string evidence, string advice) =>
        new(new Verdict(VerdictKind.Doubtful, evidence, advice));
}
