using MathNet.Numerics;

namespace NetworkFilterActors.Prediction;

/// <summary>A forecast's quantiles: the mean, plus the node's spread times a quantile that all nodes share.</summary>
internal static class Quantiles
{
    /// <summary>The ends of the 90% interval.</summary>
    public const double Low = 0.05;
    public const double High = 0.95;

    public static double[][] Of(FilterModel model, double[][] means, int step, double probability)
    {
        ForecastErrors errors = model.Errors
            ?? throw new InputException(
                "This model does not know its errors, so it has no quantiles. Fit it with nfa forecast."
            );
        IReadOnlyList<double> known = ForecastErrors.Probabilities;
        InputException.Require(
            probability >= known[0] && probability <= known[^1],
            "quantile",
            probability,
            $"from {known[0]} to {known[^1]}"
        );

        // Beyond the measured steps the spread grows as a random walk's, which is the fastest for a stable series.
        int measured = Math.Min(step, errors.Spreads.Count);
        double growth = Math.Sqrt((double)step / measured);
        double deviations = growth * Interpolate.Linear(known, errors.Quantiles[measured - 1]).Interpolate(probability);
        double floor = errors.IsNonNegative ? 0 : double.NegativeInfinity;
        return
        [
            .. means.Zip(errors.Spreads[measured - 1], (node, spread) =>
                Array.ConvertAll(node, mean => Math.Max(floor, mean + deviations * spread))
            ),
        ];
    }
}
