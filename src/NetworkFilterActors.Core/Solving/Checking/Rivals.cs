using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>Another minimum that a start has ended in.</summary>
/// <param name="Name">The start's.</param>
/// <param name="Excess">By how many variances of the noise its squared residual is above the best.</param>
/// <param name="Distance">How far its weights are from the best, as a weight error.</param>
internal sealed record Rival(string Name, double Excess, double Distance)
{
    /// <summary>A minimum that is this much worse is as good as ruled out.</summary>
    private const double MostExcess = 20;

    /// <summary>Ends this close in cost have found one minimum.</summary>
    private const double SameExcess = 0.02;

    /// <summary>
    /// Its likelihood beside the best. The best has had the more luck with the noise, so the excess counts half.
    /// </summary>
    private double Odds => Math.Exp(-Excess / 4);

    /// <summary>The distinct minima that fit about as well as the best, the nearest in cost first.</summary>
    public static async Task<Rival[]> AllAsync(Estimate estimate, double outputs)
    {
        List<Rival> rivals = [];
        foreach ((string name, Descent end) in estimate.Starts.OrderBy(start => start.Descent.Point.Cost))
        {
            double excess = outputs * (end.Point.Cost / estimate.Point.Cost - 1);
            if (
                end.Stop == StopReason.Converged
                && excess < MostExcess
                && excess > (rivals.LastOrDefault()?.Excess ?? 0) + SameExcess
            )
            {
                rivals.Add(
                    new(name, excess, await estimate.Unknowns.DistanceAsync(end.Point.Weights, estimate.Point.Weights))
                );
            }
        }

        return [.. rivals];
    }

    /// <summary>The error to expect, where the truth may be near the best minimum or near any of its rivals.</summary>
    public static double ErrorAmong(Rival[] rivals, double nearOne) =>
        Math.Sqrt(
            nearOne * nearOne
                + rivals.Sum(rival => rival.Odds * rival.Distance * rival.Distance)
                    / (1 + rivals.Sum(rival => rival.Odds))
        );
}
