namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'solver': what to fit, and when to stop.</summary>
internal static class SolverSettings
{
    public static Setting<RunSettings>[] All => [.. Fit.Select(OfFit), .. Files];

    private static Setting<FitOptions>[] Fit =>
        [
            new("order", "K|auto", "The filter order. Default auto.", (fit, value) =>
                fit with
                {
                    Order = value.OrNull?.Whole(),
                }
            ),
            new(
                "shift",
                "FAMILY",
                "adjacency, laplacian, symmetric, directed, or auto (default): one of the first three.",
                (fit, value) => fit with { Shift = value.OrNull?.Choice<ShiftFamily>() }
            ),
            new(
                "method",
                "METHOD",
                "newton (default), paper, or with no coordinator diffusion, tracking or program.",
                (fit, value) => fit with { Method = value.Choice<FitMethod>() }
            ),
            new(
                "robust",
                "auto|yes|no",
                "Discount outliers. Default auto: when the residuals show them.",
                (fit, value) => fit with { Robust = value.OrNull?.YesOrNo() }
            ),
            new(
                "drop-gaps",
                Setting.SwitchHint,
                "Drop every sample with a missing input, in place of guessing that input.",
                (fit, value) => fit with { DropGaps = value.YesOrNo() }
            ),
            new(
                "checks",
                "auto|yes|no",
                "Look for outliers, give intervals and test the model. Default auto: where that costs little.",
                (fit, value) => fit with { Checks = value.OrNull?.YesOrNo() }
            ),
            new(
                "passes",
                "auto|samples|condensed",
                "What the nodes shift: samples, or impulse responses after one flood. Default auto.",
                (fit, value) => fit with { Passes = value.OrNull?.Choice<PassMode>() }
            ),
            new("max-order", "K", "The highest order that auto tries. Default 8.", (fit, value) =>
                fit with
                {
                    MaxOrder = value.Whole(),
                }
            ),
            new("max-iterations", "N", "Weight steps for each start. Default 500, or 200 for paper.", (fit, value) =>
                fit with
                {
                    MaxIterations = value.OrNull?.Whole(),
                }
            ),
            new("target-nmse", "V", "Stop once the training NMSE is at most this.", (fit, value) =>
                fit with
                {
                    TargetNmse = value.OrNull?.Number(),
                }
            ),
            new(
                "max-bytes",
                "N",
                "End with the best model so far, rather than send more than this, such as 5MB.",
                (fit, value) => fit with { MaxBytes = value.OrNull?.Bytes() }
            ),
            new("max-time", "TIME", "Likewise after this time, which is virtual when simulated.", (fit, value) =>
                fit with
                {
                    MaxTime = value.OrNull?.Duration(),
                }
            ),
            new(
                "tolerance",
                "V",
                "The relative decrease below which a start has converged. Default 1e-7.",
                (fit, value) => fit with { Tolerance = value.Number() }
            ),
            new("holdout", "P", "The share of the rows, at the end, that is only scored. Default 0.", (fit, value) =>
                fit with
                {
                    Holdout = value.Number(),
                }
            ),
            new(
                "validation",
                "P",
                "The share that chooses the model and when to stop. Default 0.2 for auto or a series; 0 turns it off.",
                (fit, value) => fit with { Validation = value.OrNull?.Number() }
            ),
            new("l1", "V", "A penalty that drives weak edges to 0, in units of NMSE. Default 0.", (fit, value) =>
                fit with
                {
                    L1 = value.Number(),
                }
            ),
            new("starts", "LIST", "Any of A, L, candidates, commutation, raise, unit, random, given.", (fit, value) =>
                fit with
                {
                    Starts = value.List(Start),
                }
            ),
            new("random-starts", "N", "How many seeded random starts.", (fit, value) =>
                fit with
                {
                    RandomStarts = value.OrNull?.Whole(),
                }
            ),
            new("rho", "V", "The paper's first trust radius, for weights of mean 1. Default 0.2.", (fit, value) =>
                fit with
                {
                    Rho = value.Number(),
                }
            ),
            new("rho-decay", "V", "Its factor per inner step. Default 0.9.", (fit, value) =>
                fit with
                {
                    RhoDecay = value.Number(),
                }
            ),
            new("inner-iterations", "N", "The paper's weight steps between two tap fits. Default 5.", (fit, value) =>
                fit with
                {
                    InnerIterations = value.Whole(),
                }
            ),
        ];

    private static Setting<RunSettings>[] Files =>
        [
            new("rho-edges", "FILE", "A weighted graph: a factor on the trust radius for each edge.", (run, value) =>
                run with
                {
                    RhoFile = value.File(),
                }
            ),
            new("initial", "FILE", "Your own start: a weighted graph or a model.", (run, value) =>
                run with
                {
                    InitialFile = value.File(),
                }
            ),
        ];

    public static Setting<RunSettings> OfFit(Setting<FitOptions> setting) =>
        setting.Inside<RunSettings>(run => run.Fit, (run, fit) => run with { Fit = fit });

    private static StartKind Start(Assignment item) =>
        item.Text() switch
        {
            "A" or "a" => StartKind.Adjacency,
            "L" or "l" => StartKind.Laplacian,
            _ => item.Choice<StartKind>(),
        };
}
