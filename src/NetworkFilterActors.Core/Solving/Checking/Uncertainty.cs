using MathNet.Numerics.Distributions;
using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>How well the data pins each unknown down, on the scale of the estimate's weights.</summary>
/// <param name="IsDetermined">
/// For each unknown, whether the outputs depend on it in a way of its own; null if not tested.
/// </param>
/// <param name="Margins">For each unknown, half the width of its 95% interval; null if there are none.</param>
/// <param name="Note">Why there are none.</param>
internal sealed record Uncertainty(bool[]? IsDetermined, double[]? Margins, string? Note)
{
    /// <summary>
    /// By what share the other weights are too small, because weak ones could not scatter below zero.
    /// </summary>
    public double Shrinkage { get; init; }

    /// <summary>
    /// The weight error that the noise gives this minimum, as a root mean square; null if it is not known.
    /// </summary>
    public double? ExpectedError { get; init; }

    /// <summary>See <see cref="FitResult.WeightMovement"/>.</summary>
    public double? Movement { get; init; }

    public static Uncertainty None(string reason) => new(null, null, $"The weights have no intervals: {reason}.");

    /// <summary>One for each of a model's weights, which are the estimate's over a scale.</summary>
    public WeightInterval[] Intervals(ShiftSpace space, IReadOnlyList<double> weights, double scale)
    {
        var intervals = new WeightInterval[weights.Count];
        double floor = space.IsSigned ? double.NegativeInfinity : 0;
        foreach (int p in IsDetermined is null ? [] : space.Edges)
        {
            int edge = space.ModelEdge(p);
            intervals[edge] =
                IsDetermined![p] && Margins?[p] / Math.Abs(scale) is { } margin && double.IsFinite(margin)
                    ? new WeightInterval(
                        true,
                        Math.Max(floor, weights[edge] - margin),
                        weights[edge] * (1 + Shrinkage) + margin
                    )
                    : new WeightInterval(IsDetermined[p], null, null);
        }

        return intervals;
    }
}

/// <summary>
/// The sandwich estimate over blocks of samples: each block's gradient, solved with the Hessian, is what that block's
/// noise did to the weights.
/// </summary>
internal sealed class UncertaintyEstimator(SolverContext context, Estimate estimate, Allowance allowance)
{
    /// <summary>Keeps a solve that never settles from running on.</summary>
    private const int MostSolveSteps = 40;

    /// <summary>A solution is good enough once a step changes it by less than this share.</summary>
    private const double Settled = 0.05;

    /// <summary>
    /// The model of the curvature may stand in for the Hessian if its solutions are off by less than this.
    /// </summary>
    private const double CloseEnough = 0.3;

    /// <summary>
    /// A measured model is the true matrix. Within this, solving would change the intervals less
    /// than the blocks' own scatter does.
    /// </summary>
    private const double Indistinguishable = 0.1;

    /// <summary>Above this order, the weakest directions of a sound fit can be too flat for the probe.</summary>
    private const int HighestSureOrder = 5;

    /// <summary>The scatter of fewer would say next to nothing.</summary>
    private const int LeastBlocks = 8;

    /// <summary>
    /// Beside a loss, a weight is as good as open if its margin is above this share of the mean weight.
    /// </summary>
    private const double HiddenMargin = 0.5;

    private const string Costly = "they would have cost too much beside the fit; --checks yes computes them";

    private readonly double[]? _known = KnownScale.Of(context.Options, estimate.Unknowns)?.Weights;

    /// <summary>What each block's noise did to the unknowns.</summary>
    private readonly List<double[]> _changes = [];

    private ShiftSpace Space => estimate.Space;

    public async Task<Uncertainty> EstimateAsync()
    {
        if (WhyNone() is { } reason)
        {
            return Uncertainty.None(reason);
        }

        var objective = Objective.Of(
            context,
            estimate.Unknowns,
            estimate.Point.Filter.Order,
            estimate.Window with
            {
                IsAudit = true,
            }
        );
        if (
            await objective.CurvatureAsync(isInsisted: context.Options.Checks == true, mustBeTrue: true)
            is not { } curvature
        )
        {
            return Uncertainty.None(
                context.Options.Checks == true ? "the graph is too large, or its hubs couple too many edges" : Costly
            );
        }

        Point point = (await objective.EvaluateAsync(estimate.Point.Weights, double.PositiveInfinity))!;
        var hessian = new Hessian(objective, point, curvature);
        if (await new Probe(hessian, estimate, allowance).FindDeterminedAsync() is not { } isDetermined)
        {
            return Uncertainty.None(Costly);
        }

        if (isDetermined.Contains(false) && objective.Order > HighestSureOrder)
        {
            return Uncertainty.None("at this order, rounding hides whether the data determines them");
        }

        if (!Space.Edges.Any(p => isDetermined[p]))
        {
            return new Uncertainty(isDetermined, Margins: null, Note: null);
        }

        if (estimate.Stop == StopReason.Exact)
        {
            // There is no noise. What error is left is about the step that the descent did not take.
            double untaken =
                hessian.Approximate(point.Gradient.Values).Max(Math.Abs) + 1e-13 * point.Weights.Values.Max(Math.Abs);
            return new Uncertainty(isDetermined, Space.Map(_ => 10 * untaken), null)
            {
                ExpectedError = untaken / Space.MeanMagnitude(point.Weights.Values),
            };
        }

        bool hasSameBasis = point.Filter.Basis.Steps.SequenceEqual(estimate.Filter.Basis.Steps);
        var blocks = new BlockGradients(objective, point, hasSameBasis ? estimate.Shifts : null);
        if (blocks.Count < LeastBlocks)
        {
            return Uncertainty.None($"they need at least {LeastBlocks} samples") with { IsDetermined = isDetermined };
        }

        double[]? margins = await MarginsAsync(hessian, blocks, isDetermined);
        return margins is null
            ? Uncertainty.None(Costly) with
            {
                IsDetermined = isDetermined,
            }
            : new(isDetermined, margins, null)
            {
                Shrinkage = Space.IsSigned || _known is not null ? 0 : Shrinkage(margins, isDetermined),
                ExpectedError = ErrorOf(blocks, isDetermined),
            };
    }

    private static double RelativeDistance(double[] a, double[] b, bool[] among)
    {
        double squares = 0;
        double size = 0;
        for (int p = 0; p < a.Length; p++)
        {
            squares += among[p] ? (a[p] - b[p]) * (a[p] - b[p]) : 0;
            size += among[p] ? b[p] * b[p] : 0;
        }

        return Math.Sqrt(squares / size);
    }

    private static async Task<(double[] Solution, int Steps)> SolveAsync(
        Hessian hessian,
        double[] gradient,
        bool[] among
    )
    {
        double[] solution = new double[gradient.Length];
        int steps = 0;
        int smallSteps = 0;
        await foreach (double[] next in hessian.SolveAsync(gradient))
        {
            // Slow progress looks settled for a step, so after the first few steps it takes more than one.
            smallSteps = RelativeDistance(solution, next, among) < Settled ? smallSteps + 1 : 0;
            solution = next;
            if (++steps == MostSolveSteps || smallSteps > steps / 5)
            {
                break;
            }
        }

        return (solution, steps);
    }

    private string? WhyNone() =>
        (estimate.Stop, context.Options) switch
        {
            _ when !estimate.Unknowns.IsHeld =>
                "they are solved for in one place, which an elected coordinator never does. "
                    + "So the verdict cannot tell which weights the data leaves open",
            (_, { L1: > 0 }) => "the penalty pulls them away from what the data says",
            (StopReason.Exact, _) => null,
            (StopReason.EarlyStopped, _) => "they were stopped early, so they are no least-squares estimate",
            (StopReason.Converged, { Method: FitMethod.Newton }) => null,
            _ => "the fit is not known to have reached a minimum",
        };

    private async Task<double[]?> MarginsAsync(Hessian hessian, BlockGradients blocks, bool[] isDetermined)
    {
        Func<double[], Task<double[]>>? solve = null;
        await foreach (double[] gradient in blocks.AllAsync())
        {
            if (!gradient.Any(entry => entry != 0))
            {
                continue;
            }

            solve ??= await ChooseSolverAsync(hessian, gradient, isDetermined, blocks.Count);
            if (solve is null)
            {
                return null;
            }

            _changes.Add(await solve(gradient));
        }

        InputEnergies inputs = estimate.Window.Inputs;
        double[] margins = MarginsOf(blocks, setsScale: p => isDetermined[p] && inputs.HasBothOutputs(Space, p));
        if (context.Survivors.AreAll)
        {
            return margins;
        }

        // After a loss all the determined weights set the scale, so one that the noise hides must count as open.
        double usual = Space.MeanMagnitude(estimate.Point.Weights.Values);
        Space
            .Edges.Where(p => margins[p] > HiddenMargin * usual && !inputs.HasBothOutputs(Space, p))
            .ToList()
            .ForEach(p => isDetermined[p] = false);
        return MarginsOf(blocks, setsScale: p => isDetermined[p]);
    }

    /// <summary>The scatter of the determined weights' changes, less whatever only rescales them.</summary>
    private double ErrorOf(BlockGradients blocks, bool[] isDetermined)
    {
        double[] Determined(double[] unknowns) => [.. Space.Edges.Where(p => isDetermined[p]).Select(p => unknowns[p])];
        double[] weights = Determined(estimate.Point.Weights.Values);
        double size = Simd.Dot(weights, weights);
        (double squares, double[] sums) = (0, new double[weights.Length]);
        foreach (double[] change in _changes.Select(Determined))
        {
            // The part along the weights can be vast, so it goes before anything is squared.
            Simd.AddScaled(change, -Simd.Dot(change, weights) / size, weights);
            Simd.AddScaled(sums, 1, change);
            squares += Simd.Dot(change, change);
        }

        double scatter = Math.Max(0, squares - Simd.Dot(sums, sums) / blocks.Count);
        return Math.Sqrt(scatter * blocks.Count / (blocks.Count - 1.0) / blocks.Coverage / size);
    }

    private double[] MarginsOf(BlockGradients blocks, Func<int, bool> setsScale)
    {
        double[] sums = new double[Space.Count];
        double[] squares = new double[Space.Count];
        foreach (double[] change in _changes.Select(change => OnTheScale([.. change], setsScale)))
        {
            Simd.AddScaled(sums, 1, change);
            Simd.Multiply(change, change, change);
            Simd.AddScaled(squares, 1, change);
        }

        int count = blocks.Count;
        double factor = StudentT.InvCDF(0, 1, count - 1, 0.975) * Math.Sqrt(count / (count - 1.0) / blocks.Coverage);
        return Space.Map(p => factor * Math.Sqrt(Math.Max(0, squares[p] - sums[p] * sums[p] / count)));
    }

    /// <summary>
    /// Tries one block. The Hessian itself if that is affordable, else its model if that is close, else null.
    /// </summary>
    private async Task<Func<double[], Task<double[]>>?> ChooseSolverAsync(
        Hessian hessian,
        double[] trial,
        bool[] among,
        int blocks
    )
    {
        (double[] exact, int steps) = await SolveAsync(hessian, trial, among);
        double distance = RelativeDistance(hessian.Approximate(trial), exact, among);
        bool isClose = distance < CloseEnough;
        double work = (double)blocks * steps * allowance.Evaluation;
        bool gainsNothing = distance < Indistinguishable || (isClose && estimate.Window.Noise is not null);
        if (!gainsNothing && (isClose ? Allowance.IsUnnoticed(work) : allowance.Covers(work)))
        {
            await hessian.TabulateIfCheaperAsync(blocks * steps);
            return async gradient => (await SolveAsync(hessian, gradient, among)).Solution;
        }

        return isClose ? gradient => Task.FromResult(hessian.Approximate(gradient)) : null;
    }

    /// <summary>
    /// The bound at zero raises the weak weights on average, and with them the mean that fixes the scale.
    /// </summary>
    private double Shrinkage(double[] margins, bool[] isDetermined)
    {
        double[] weights = estimate.Point.Weights.Values;
        double Raise(int p)
        {
            double deviation = margins[p] / 2;
            double distance = weights[p] / deviation;
            return deviation * (Normal.PDF(0, 1, distance) - distance * Normal.CDF(0, 1, -distance));
        }

        return Space.Edges.Where(p => isDetermined[p] && margins[p] > 0).Sum(Raise) / Space.Edges.Sum(p => weights[p]);
    }

    /// <summary>
    /// A change that keeps what fixes the scale: the known weights, or the mean of the determined ones.
    /// </summary>
    private double[] OnTheScale(double[] change, Func<int, bool> setsScale)
    {
        double[] weights = estimate.Point.Weights.Values;

        double[] normal = _known ?? Space.Build(p => setsScale(p) ? double.CopySign(1, weights[p]) : 0);
        double size = Simd.Dot(normal, weights);
        Simd.AddScaled(change, size == 0 ? 0 : -Simd.Dot(normal, change) / size, weights);
        return change;
    }
}
