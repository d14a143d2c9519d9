using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>
/// The stage that measures an inverse model's error on y, where x turns out to be exact. The loss on x ignores that
/// neighbours share y's noise, which then costs accuracy.
/// </summary>
internal static class Refining
{
    /// <summary>
    /// Spares the solves where x is plainly noisy: y's noise must give this share of the residuals' variance.
    /// </summary>
    private const double LeastShare = 0.9;

    /// <summary>
    /// Noise in x would add to the error in y. The refined fit is kept only if that error is within this factor of y's
    /// own noise.
    /// </summary>
    private const double MostExcess = 1.15;

    /// <summary>
    /// Spares solves that move no weight by a visible part of its interval: the steps end when they gain less than this
    /// many noise variances.
    /// </summary>
    private const double LeastGain = 0.5;

    /// <summary>
    /// Above this NMSE on x, y's noise drowns the differences between neighbours. Neither the levels nor the weights of
    /// the loss on x can then be trusted.
    /// </summary>
    private const double Drowned = 0.2;

    public static async Task<Fit> RunAsync(Fit fit)
    {
        if (fit.Context.Plan.Data.InputNoise == KnownNoise.Yes || fit.Context.OnOutputs() is not { } solved)
        {
            return fit;
        }

        double tolerance = Math.Max(solved.Options.Tolerance, LeastGain / solved.Data.Outputs);
        solved = solved.With(solved.Options with { Tolerance = tolerance });
        return await (fit.Estimate.Point.Nmse > Drowned ? AfreshAsync(fit, solved) : OnwardAsync(fit, solved)) ?? fit;
    }

    /// <summary>From unit weights, at the lowest order unless one is given. Null if that model is in doubt.</summary>
    private static async Task<Fit?> AfreshAsync(Fit fit, SolverContext solved)
    {
        Fit? fresh = await Descending.FromUnitWeightsAsync(fit, solved);
        return fresh is null || await CheckStage.IsDoubtfulAsync(fresh) ? null : fresh;
    }

    /// <summary>
    /// From where the loss on x ended. Null if x is noisy, or if the model is in doubt and so not worth the solves.
    /// </summary>
    private static async Task<Fit?> OnwardAsync(Fit fit, SolverContext solved)
    {
        if (
            fit.Context.Noise is not { InputShare: > LeastShare } noise
            || await CheckStage.IsDoubtfulAsync(fit)
            || await Descending.CarryOverAsync(fit, solved) is not { } refined
        )
        {
            return null;
        }

        Estimate estimate = refined.Estimate;
        double error = Math.Sqrt(estimate.Point.Nmse * estimate.Window.Energy / solved.Data.Outputs);
        return solved.Data.InputNoise == KnownNoise.Zero || error <= MostExcess * noise.InputDeviation ? refined : null;
    }
}
