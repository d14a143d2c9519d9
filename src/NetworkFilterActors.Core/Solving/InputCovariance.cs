using NetworkFilterActors.Curvature;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Passes.Condensing;

namespace NetworkFilterActors.Solving;

/// <summary>
/// What a fixed coordinator has learnt of how the inputs vary together. Uncorrelated inputs have a cheaper model of the
/// curvature, so the nodes send their factors only if that would be wrong.
/// </summary>
internal sealed class InputCovariance(Coordinator coordinator, INetwork network, int fittedSamples)
{
    /// <summary>Correlations that matter show in this many samples, and more would cost traffic.</summary>
    private const int TestedSamples = 200;

    /// <summary>
    /// Below this mean squared correlation, beyond twice what chance gives, the white model steps as well.
    /// </summary>
    private const double Matters = 0.02;

    private readonly Dictionary<SignalView, bool> _isCorrelated = [];

    /// <summary>The factors of the latest samples, by order.</summary>
    private readonly Dictionary<int, BallInputs[]> _factors = [];
    private SampleWindow? _window;

    /// <summary>The true curvature, or null if the inputs are white or it would cost too much.</summary>
    public async Task<CurvatureModel?> ModelAsync(Objective objective, CurvatureBudget budget, bool isCondensed)
    {
        SampleWindow window = objective.Window with { IsAudit = true, Anchor = null };
        bool isFlooded = window.Noise is not null || (budget.MustBeTrue && isCondensed);
        if (
            !isFlooded
            && !(
                window.View.Parts.CanCondense
                && coordinator.Passes.MayFlood
                && await _isCorrelated.GetOrAddAsync(window.View, () => AreCorrelatedAsync(window))
            )
        )
        {
            return null;
        }

        if (
            coordinator.Passes.AffordableBalls(objective.Order) is not { } balls
            || MeasuredCurvature.Plan(objective.Space, objective.Order, balls, budget) is not var (pattern, steps)
        )
        {
            return null;
        }

        return new MeasuredCurvature(
            pattern,
            steps,
            await FactorsAsync(window, objective.Order),
            window.Energy,
            window.Equation.HeldTaps
        );
    }

    private async Task<bool> AreCorrelatedAsync(SampleWindow window)
    {
        int samples = Math.Min(TestedSamples, fittedSamples);
        var spec = new PassSpec(new CorrelationPass(), 0, samples) { View = window.View, IsAudit = true };
        double[] sums = (await network.RunAsync(new Pass(spec, coordinator.NoShift) { Mode = PassMode.Samples })).Sums;
        return sums[0] / sums[1] > Matters + 2.0 / samples;
    }

    private async Task<BallInputs[]> FactorsAsync(SampleWindow window, int order)
    {
        if (window != _window)
        {
            _window = window;
            _factors.Clear();
        }

        Pass pass = window.Ask(new BallInputsPass(order), coordinator.NoShift) with { Mode = PassMode.Condensed };
        async Task<BallInputs[]> AskAsync() =>
            Array.ConvertAll((await network.RunAsync(pass)).Rows.Values(), BallInputs.Unpack);
        return await _factors.GetOrAddAsync(order, AskAsync);
    }
}
