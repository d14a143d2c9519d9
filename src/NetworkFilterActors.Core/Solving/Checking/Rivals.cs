using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>Another minimum that a start has ended in.</summary>
/// <param name="Excess">By how many variances of the noise its squared residual is above the best.</param>
/// <param name="Distance">How far its weights are from the best, as a weight error.</param>
internal sealed record Rival(double Excess, double Distance)
{
    /// <summary>A minimum that is this much worse is as good as ruled out.</summary>
    private const double MostExcess = 20;

    /// <summary>Ends whose distances differ by less have found one minimum.</summary>
    private const double SameDistance = 0.005;

    /// <summary>
    /// Its likelihood beside the best. The best has had the more luck with the noise, so the excess counts half.
    /// </summary>
    private double Odds => Math.Exp(-Excess / 4);

    /// <summary>The distinct minima that fit about as well as the best, and the best itself.</summary>
    public static async Task<Rival[]> AllAsync(Estimate estimate, double outputs)
    {
        List<Rival> rivals = [new(Excess: 0, Distance: 0)];
        foreach ((_, Descent end) in estimate.Starts)
        {
            double excess = outputs * (end.Point.Cost / estimate.Point.Cost - 1);
            double distance = await estimate.Unknowns.DistanceAsync(end.Point.Weights, estimate.Point.Weights);
            bool isNew = rivals.TrueForAll(other => Math.Abs(other.Distance - distance) > SameDistance);
            rivals.AddRange(
                end.Stop == StopReason.Converged && excess < MostExcess && isNew ? [new(excess, distance)] : []
            );
        }

        return [.. rivals];
    }

    /// <summary>The error to expect, where the truth may be near the best minimum or near any of its rivals.</summary>
    public static double ErrorAmong(Rival[] rivals, double nearOne) =>
        Math.Sqrt(
            nearOne * nearOne
                + rivals.Sum(rival => rival.Odds * rival.Distance * rival.Distance) / rivals.Sum(rival => rival.Odds)
        );
}
