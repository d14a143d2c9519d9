using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Stages;

/// <param name="Training">The model and its baselines on the fitted samples.</param>
/// <param name="Holdout">The same on the held-out ones.</param>
/// <param name="NodeErrors">Each node's sum of squared errors on the fitted samples.</param>
/// <param name="Samples">How many those are.</param>
/// <param name="Baselines">For a forecast, the filter on fixed weights and the one with no edges; else empty.</param>
internal sealed record Scorecard(
    Scores Training,
    Scores? Holdout,
    EdgeVector NodeErrors,
    int Samples,
    Filter[] Baselines
)
{
    /// <summary>Each node's gains under the model and then under each baseline; empty without drives.</summary>
    public NodeRows[] Gains { get; init; } = [];
}

/// <summary>
/// The stage in which the network scores exactly the numbers that are written, beside the baselines. The errors are
/// plain squares, whatever weights the fit gave the samples.
/// </summary>
internal static class Scoring
{
    public static async Task<Scorecard> RunAsync(Fit fit, ScaledModel model)
    {
        SolverContext context = fit.Context;
        context.SolverState.Enter(Stage.Scoring, "scoring");
        Weighting? plain = await PlainWeightingAsync(fit);
        SolverContext local = context.OnInputs();
        async Task<SampleWindow> WindowAsync(int first, int count) =>
            await context.WindowAsync(first, count, validation: 0, plain) with
            {
                StaysOnSamples = plain != context.Weighting,
            };
        SampleWindow window =
            plain == context.Weighting
                ? fit.Estimate.Window with
                {
                    Noise = null,
                }
                : await WindowAsync(0, context.Samples.FitCount);
        (ShiftedFilter unit, Filter[] baselines) = await BaselinesAsync(
            fit,
            local == context ? window : await local.WindowAsync(0, context.Samples.FitCount)
        );
        var fitted = new ShiftedFilter(fit.Estimate.Unknowns.Spread(model.Weights), model.Powers);

        fitted = fitted with { Gains = window.GainsUnder(fitted.Filter, fitted.Shift) };
        unit = unit with { Gains = window.GainsUnder(unit.Filter, unit.Shift) };
        NodeRows[] gains = await GainsAsync(
            context,
            [fitted.Gains, .. baselines.Select(filter => window.GainsUnder(filter, unit.Shift))]
        );

        async Task<Scorecard> ScoreOnAsync(
            SolverContext on,
            SampleWindow training,
            Func<int, int, Task<SampleWindow>> windowOf
        )
        {
            (Scores scores, EdgeVector nodeErrors) = await ScoreAsync(on, training, fitted, unit);
            SampleWindow? tail =
                on.Samples.HoldoutCount == 0 ? null : await windowOf(on.Samples.FitCount, on.Samples.HoldoutCount);
            Scores? holdout = tail is { Energy: > 0 } ? (await ScoreAsync(on, tail, fitted, unit)).Scores : null;
            return new Scorecard(scores, holdout, nodeErrors, training.Count, baselines) { Gains = gains };
        }

        if (context.OnOutputs() is { } solved)
        {
            Scorecard onOutputs = await ScoreOnAsync(
                solved,
                await solved.WindowAsync(0, solved.Samples.FitCount),
                (first, count) => solved.WindowAsync(first, count)
            );
            if (double.IsFinite(onOutputs.Training.Model + (onOutputs.Holdout?.Model ?? 0)))
            {
                return onOutputs;
            }
        }

        if (window.View.IsSwapped)
        {
            context.SolverState.Note(
                "The NMSEs are those of x, since y cannot be solved for: "
                    + "values are missing, or the filter is too close to singular."
            );
        }

        return await ScoreOnAsync(context, window, WindowAsync);
    }

    private static async Task<NodeRows[]> GainsAsync(SolverContext context, Setup?[] setups)
    {
        List<NodeRows> gains = [];
        foreach (Setup setup in setups.OfType<Setup>())
        {
            gains.Add((await context.Network.MakeAsync(setup)).Rows);
        }

        return [.. gains];
    }

    private static async Task<Weighting?> PlainWeightingAsync(Fit fit)
    {
        SolverContext context = fit.Context;
        Weighting? plain = await fit.Loss.Gaps.ForScoringAsync(fit.Estimate.Objective.Order);
        if (!context.Form.Parts.Have(PartTraits.CentresResiduals) || plain == context.Weighting)
        {
            return plain;
        }

        // The outputs keep the offsets that the last weighting gave them, since those are part of the bias.
        Pass mask = plain?.Pass ?? Gaps.Mask(context, reach: 0, GapMask.Strict);
        return new Weighting(mask with { Setups = [context.Weighting!] });
    }

    /// <summary>Fits the filter on fixed weights. A forecast also keeps it, and the one with no edges.</summary>
    private static async Task<(ShiftedFilter Unit, Filter[] OfForecast)> BaselinesAsync(Fit fit, SampleWindow window)
    {
        SolverContext context = fit.Context;
        bool isForecast = context.Options.Horizon is not null;
        ModelTrial? validated = isForecast ? null : fit.Choice.BestOnUnitWeights;
        Unknowns unknowns = context.Unknowns(validated?.Shift ?? fit.Estimate.Unknowns.Family);
        int order = validated?.Order ?? fit.Estimate.Objective.Order;
        EdgeVector shift = unknowns.Spread(unknowns.Fixed());
        async Task<Filter> TapsAsync(int of) =>
            (await Objective.Of(context, unknowns, of, window).FitTapsAsync(shift, audit: true)).Filter;
        var unit = new ShiftedFilter(shift, await TapsAsync(order));
        return (unit, isForecast ? [unit.Filter.InPowers(order), await TapsAsync(0)] : []);
    }

    /// <summary>
    /// The errors are in the signals' own units, and relative to the outputs as the loader gave them.
    /// </summary>
    private static async Task<(Scores Scores, EdgeVector NodeErrors)> ScoreAsync(
        SolverContext context,
        SampleWindow window,
        ShiftedFilter fitted,
        ShiftedFilter unit
    )
    {
        Weighting? mask = window.View.Parts.Have(PartTraits.CentresResiduals) ? null : window.Weighting;
        var unviewed = new SignalView(
            new([.. window.View.Parts.All.Where(part => part.History > 0)]),
            0,
            window.View.IsSwapped
        );
        SampleWindow asGiven =
            window.View == unviewed
                ? window
                : await context.WindowAsync(unviewed, window.First, window.Count, validation: 0, mask);
        Task<PassResult> CostAsync(SampleWindow on, ShiftedFilter of) =>
            context.Network.RunAsync(of.On(on).Ask(new CostPass(of.Filter), of.Shift).AsAudit());

        PassResult ofUnit = await CostAsync(window, unit);
        var repeated = new Filter(Basis.Powers(0), [1, .. new double[window.View.History]]);
        PassResult ofRepeat = await CostAsync(
            asGiven with
            {
                Equation = Equation.Forward,
            },
            new ShiftedFilter(unit.Shift, repeated)
        );
        PassResult ofModel = await CostAsync(window, fitted);
        double Nmse(PassResult result) => result.Sums[0] / asGiven.Energy;
        // A baseline that cannot be solved predicts nothing, which is an NMSE of 1.
        return (
            new Scores(Nmse(ofModel), Nmse(ofRepeat), double.IsFinite(Nmse(ofUnit)) ? Nmse(ofUnit) : 1),
            context.Coordinator.Keep(ofModel).ByNode
        );
    }

    private sealed record ShiftedFilter(EdgeVector Shift, Filter Filter, Setup? Gains = null)
    {
        public SampleWindow On(SampleWindow window) =>
            Gains is null ? window : window with { Gains = Gains, StaysOnSamples = true };
    }
}
