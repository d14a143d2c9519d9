using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Noise;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Weighing;

/// <summary>
/// Finds the noise in the inputs from what it alone does: it makes neighbours' residuals correlate. Their variances
/// sharpen that where one form explains them all. Alone they are no guide, since uneven noise in the outputs can look
/// the same.
/// </summary>
/// <param name="context">That of the coming refit.</param>
/// <param name="estimate">Where the fit before ended.</param>
/// <param name="clear">Leaves out the outputs that depend on a guessed input, whose errors correlate too.</param>
internal sealed class NoiseEstimator(SolverContext context, Estimate estimate, Weighting? clear)
{
    /// <summary>
    /// Keeps a look that finds nothing cheap: correlations that would move the weights show in this many samples.
    /// </summary>
    private const int SamplesForLook = 1000;

    /// <summary>More samples would make the levels no better than their form is.</summary>
    private const int SamplesForLevels = 5000;

    /// <summary>In standard deviations. It is high, since it must pass in every clean fit.</summary>
    private const double Significant = 5;

    /// <summary>
    /// Protects against taking a wrong model's misfit for noise: the noise must explain this share of the correlations
    /// beyond chance.
    /// </summary>
    private const double LeastExplained = 0.5;

    /// <summary>Likewise: it must not claim more than this many times the variance that the residuals have.</summary>
    private const double MostShare = 1.5;

    private DataFacts Data => context.Data;

    /// <summary>
    /// The levels, or null if they were not insisted on and the residuals do not show noise in the inputs.
    /// </summary>
    public async Task<NoiseModel?> EstimateAsync(bool isInsisted)
    {
        if (!isInsisted && !await AreCorrelatedAsync())
        {
            return null;
        }

        var moments = new Setup(typeof(ResidualMoments), MomentsOn(SamplesForLevels));
        double[] chance = (await context.Network.MakeAsync(moments)).Sums;
        SampleWindow window = await context.WindowAsync(
            0,
            context.Samples.FitCount,
            validation: 0,
            context.Weighting
        ) with
        {
            IsAudit = true,
        };
        Setup ShapesOf(int order) =>
            new(
                typeof(NoiseShapes),
                window.Ask(new NoiseShapePass(order), context.Coordinator.NoShift) with
                {
                    Mode = PassMode.Condensed,
                }
            );
        Pass matching = window.Ask(new NoiseMatchPass(estimate.Filter), estimate.Shift);
        var gains = new Setup(
            typeof(NoiseGains),
            matching with
            {
                Setups = [.. matching.Setups, ShapesOf(estimate.Filter.Order), moments],
                Mode = PassMode.Condensed,
            }
        );
        var match = new NoiseMatch((await context.Network.MakeAsync(gains)).Sums, context.Size.Nodes);
        (NoiseTerms levels, bool areUneven) = match.Likeliest(Data);

        Pass LevelsIn(double unit) =>
            new(
                new PassSpec(new NoiseLevelsPass(levels, areUneven, unit), 0, 0) { View = window.View, IsAudit = true },
                context.Coordinator.NoShift
            )
            {
                Setups = [gains],
            };
        var sums = NoiseSums.Of((await context.Network.RunAsync(LevelsIn(1))).Sums);
        double share = sums.Shares / sums.Nodes;
        bool isShown =
            match.ExplainedCovariance(levels) > LeastExplained * (chance[0] - chance[1]) && share < MostShare;
        return (isInsisted || isShown) && sums.Variances > 0
            ? new NoiseModel(new Setup(typeof(NodeNoise), LevelsIn(sums.Variances / sums.Nodes)), ShapesOf)
            {
                Levels = new NoiseLevels(
                    Math.Sqrt(sums.InInputs / context.Size.Nodes),
                    Math.Sqrt(sums.InOutputs / sums.Nodes)
                ),
                InputShare = share,
                InputDeviation = Math.Sqrt(sums.InViewedInputs / context.Size.Nodes),
            }
            : null;
    }

    private async Task<bool> AreCorrelatedAsync()
    {
        double[] sums = (await context.Network.RunAsync(MomentsOn(SamplesForLook))).Sums;
        return sums[0] - sums[1] > Significant * Math.Sqrt(2 * sums[1]);
    }

    private Pass MomentsOn(int samples)
    {
        Pass pass = estimate.OnSamples(new ResidualMomentsPass(estimate.Filter, context.Samples.IsSeries), clear);
        return pass with { Spec = pass.Spec with { Count = Math.Min(samples, pass.Spec.Count) } };
    }
}
