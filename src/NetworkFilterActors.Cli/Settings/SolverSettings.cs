namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'solver': what to fit, and when to stop.</summary>
internal static class SolverSettings
{
    public static Setting<FitOptions>[] Fit =>
        [
            new(nameof(FitOptions.Order), "The filter order. Default auto.", "K|auto"),
            new(
                nameof(FitOptions.Shift),
                "adjacency, laplacian, symmetric, directed, or auto (default): one of the first three.",
                "FAMILY"
            ),
            new(
                nameof(FitOptions.Method),
                "newton (default), paper, or with no coordinator diffusion, tracking or program.",
                "METHOD"
            ),
            new(
                nameof(FitOptions.Robust),
                "Discount outliers. Default auto: when the residuals show them.",
                "auto|yes|no"
            ),
            new(
                nameof(FitOptions.DropGaps),
                "Drop every sample with a missing input, in place of guessing that input."
            ),
            new(
                nameof(FitOptions.Checks),
                "Look for outliers, give intervals and test the model. Default auto: where that costs little.",
                "auto|yes|no"
            ),
            new(
                nameof(FitOptions.Passes),
                "What the nodes shift: samples, or impulse responses after one flood. Default auto.",
                "auto|samples|condensed"
            ),
            new(nameof(FitOptions.MaxOrder), "The highest order that auto tries. Default 8.", "K"),
            new(nameof(FitOptions.MaxIterations), "Weight steps for each start. Default 500, or 200 for paper."),
            new(nameof(FitOptions.TargetNmse), "Stop once the training NMSE is at most this."),
            new(
                "max-bytes",
                "N",
                "End with the best model so far, rather than send more than this, such as 5MB.",
                (fit, value) => fit with { MaxBytes = value.OrNull?.Bytes() }
            ),
            new(nameof(FitOptions.MaxTime), "Likewise after this time, which is virtual when simulated."),
            new(nameof(FitOptions.Tolerance), "The relative decrease below which a start has converged. Default 1e-7."),
            new(nameof(FitOptions.Holdout), "The share of the rows, at the end, that is only scored. Default 0.", "P"),
            new(
                nameof(FitOptions.Validation),
                "The share that chooses the model and when to stop. Default 0.2 for auto or a series; 0 turns it off.",
                "P"
            ),
            new(nameof(FitOptions.L1), "A penalty that drives weak edges to 0, in units of NMSE. Default 0."),
            new("starts", "LIST", "Any of A, L, candidates, commutation, raise, unit, random, given.", (fit, value) =>
                fit with
                {
                    Starts = value.List(Start),
                }
            ),
            new(nameof(FitOptions.RandomStarts), "How many seeded random starts."),
            new(nameof(FitOptions.Rho), "The paper's first trust radius, for weights of mean 1. Default 0.2."),
            new(nameof(FitOptions.RhoDecay), "Its factor per inner step. Default 0.9."),
            new(nameof(FitOptions.InnerIterations), "The paper's weight steps between two tap fits. Default 5."),
        ];

    public static Setting<RunSettings>[] Files =>
        [
            new(
                nameof(RunSettings.RhoFile),
                "A weighted graph: a factor on the trust radius for each edge.",
                "FILE",
                key: "rho-edges"
            ),
            new(
                nameof(RunSettings.InitialFile),
                "Your own start: a weighted graph or a model.",
                "FILE",
                key: "initial"
            ),
        ];

    private static StartKind Start(Assignment item) =>
        item.Text() switch
        {
            "A" or "a" => StartKind.Adjacency,
            "L" or "l" => StartKind.Laplacian,
            _ => item.Choice<StartKind>(),
        };
}
