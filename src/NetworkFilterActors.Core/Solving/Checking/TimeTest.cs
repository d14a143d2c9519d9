using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>What the residuals show in time. Each doubt is null where they show nothing of its kind.</summary>
internal sealed record TimeTest(TimeSums Sums, NodeRows Histories, bool IsSeries)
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
            return IsSeries || !best.IsSignificant
                ? null
                : Doubt(
                    "the residuals follow the inputs of the row "
                        + $"{(best == Sums.WithEarlierInput ? "before" : "after")}, with a correlation of "
                        + $"{best.Size:G2}",
                    "Check whether X and Y are a row apart. If the outputs do depend on earlier inputs, "
                        + "try --lags auto."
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
            : Doubt(
                $"the residuals are correlated in time, by about {Sums.InTurn.Size:G2}",
                IsSeries
                    ? "Try --lags auto or --season auto, or give what pushes the series as a --drive."
                    : "Try --lags auto, or look for an input that is not measured. If the noise itself is "
                        + "slow, the weights may still be right."
            );

    public static async Task<TimeTest> RunAsync(Estimate estimate, GraphSize size, bool isSeries)
    {
        double leastWald = 2 * Math.Log(FitsPerFalseChange * TestsPerSlot * size.Slots);

        // A row's sensor noise is in two residuals of a series in turn.
        int lag = isSeries && estimate.Window.Noise is not null ? 2 : 1;
        PassResult result = await estimate.Objective.Network.RunAsync(
            estimate.OnSamples(new TimePass(estimate.Filter, leastWald, lag), estimate.Window.Weighting)
        );
        return new TimeTest(TimeSums.Of(result.Sums), result.Rows, isSeries);
    }

    private static Judgement Doubt(string evidence, string advice) =>
        new(new Verdict(VerdictKind.Doubtful, evidence, advice));
}
