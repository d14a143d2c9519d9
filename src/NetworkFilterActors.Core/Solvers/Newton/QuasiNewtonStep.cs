using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Solvers.Newton;

/// <summary>
/// One projected L-BFGS step (two-metric projection): unknowns that the gradient presses against zero go to zero, the
/// rest follow the quasi-Newton direction, and the line search backtracks along the projected path.
/// </summary>
internal sealed class QuasiNewtonStep(IObjective objective, CurvatureModel? curvature)
{
    private const int MostTrials = 12;

    /// <summary>No step moves the weights by more than this fraction of their norm.</summary>
    private const double LongestStep = 0.5;

    /// <summary>
    /// A step beyond this fraction of the weights' norm leaves the region where the cost is nearly quadratic.
    /// </summary>
    private const double LongStep = 0.01;

    /// <summary>A weight below this, or below the last step's largest change, counts as being at its bound.</summary>
    private const double BoundMargin = 1e-3;

    /// <summary>A step must bring this share of the decrease that the gradient predicts (Armijo's rule).</summary>
    private const double SufficientDecrease = 1e-4;

    private const double Backtracking = 0.3;

    private (Anchor Anchor, Preconditioner Factor)? _preconditioner;

    /// <summary>Fewer corrections on very large graphs, where each takes tens of megabytes.</summary>
    private int MemoryLength => objective.Space.Count > 1_000_000 ? 5 : 12;

    /// <summary>The state after one step that lowers the cost, or null if there is no such step.</summary>
    public async Task<Descent?> TakeAsync(Descent state)
    {
        if (await TryAsync(state) is { } next)
        {
            return next;
        }

        // Old corrections or an old preconditioner may be to blame: try once without them.
        return state.Memory.Length > 0 ? await TryAsync(state with { Memory = [], Anchor = null }) : null;
    }

    private async Task<Descent?> TryAsync(Descent state)
    {
        double margin = state.Memory.Length == 0 ? 0 : Math.Min(BoundMargin, state.Memory[^1].Step.Max(Math.Abs));
        if (IsCurvatureDue(state))
        {
            state = Reanchored(state, margin);
        }

        double[] direction = Direction(state, AtBound(state.Point, margin));
        return await SearchAsync(state.Point, direction) is var (there, length) ? Advanced(state, there, length) : null;
    }

    private bool IsCurvatureDue(Descent state) =>
        curvature is not null && (state.Anchor is null || state.Steps - state.Anchor.Steps >= curvature.RefreshSteps);

    /// <summary>After a long step, the fresh curvature model knows better than the corrections do.</summary>
    private static Descent Reanchored(Descent state, double margin)
    {
        double[] weights = state.Point.Weights;
        bool movedFar =
            state.Memory is [.., var last]
            && Simd.Dot(last.Step, last.Step) > LongStep * LongStep * Simd.Dot(weights, weights);
        return state with
        {
            Anchor = new Anchor(state.Point, margin, state.Damping, state.Steps),
            Memory = movedFar ? [] : state.Memory,
        };
    }

    private Descent Advanced(Descent state, Point there, double length)
    {
        double[] step = Difference(there.Weights, state.Point.Weights);
        double[] change = Difference(there.Gradient, state.Point.Gradient);
        bool wasShortened = length < 1;
        return state with
        {
            Point = there,
            Steps = state.Steps + 1,
            Iteration = state.Iteration + 1,
            Costs = [.. state.Costs, there.Cost],
            Validations = [.. state.Validations, there.Validation],
            Damping = Math.Clamp(state.Damping * (wasShortened ? 4 : 0.5), 1e-4, 1e4),
            Memory = [.. state.Memory.TakeLast(MemoryLength - 1), new Correction(step, change)],
        };
    }

    private bool[] AtBound(Point point, double margin)
    {
        bool[] bound = new bool[point.Weights.Length];
        for (int p = 0; objective.Space.IsBounded(p); p++)
        {
            bound[p] = point.Weights[p] <= margin && point.Gradient[p] > 0;
        }

        return bound;
    }

    /// <summary>The quasi-Newton direction on the free unknowns, and straight to zero on the others.</summary>
    private double[] Direction(Descent state, bool[] bound)
    {
        Point here = state.Point;
        int[] held = [.. Enumerable.Range(0, bound.Length).Where(p => bound[p])];
        double[] direction = new LimitedMemory(state.Memory, held).Direction(
            here.Gradient,
            precondition: vector => PreconditionerOf(state)?.Solve(vector),
            firstScale: slope => curvature is null ? CautiousLength(here, slope) / slope : 1
        );
        foreach (int p in held)
        {
            direction[p] = -here.Weights[p];
        }

        return direction;
    }

    /// <summary>
    /// Without any curvature: a small move, and at most the one that a linear model says would remove the whole cost.
    /// </summary>
    private static double CautiousLength(Point here, double slope) =>
        Math.Min(0.05 * Math.Sqrt(Simd.Dot(here.Weights, here.Weights)), 2 * here.Cost / slope);

    private Preconditioner? PreconditionerOf(Descent state)
    {
        if (curvature is null || state.Anchor is not { } anchor)
        {
            return null;
        }

        if (!ReferenceEquals(_preconditioner?.Anchor, anchor))
        {
            double damping = anchor.Damping * Math.Min(1, anchor.Point.Cost);
            _preconditioner = (anchor, curvature.At(anchor.Point, AtBound(anchor.Point, anchor.Margin), damping));
        }

        return _preconditioner!.Value.Factor;
    }

    /// <summary>
    /// Backtracks along the projected path, until the cost falls enough or the step is lost in rounding.
    /// </summary>
    private async Task<(Point Point, double Length)?> SearchAsync(Point here, double[] direction)
    {
        double relativeLength = Math.Sqrt(Simd.Dot(direction, direction) / Simd.Dot(here.Weights, here.Weights));
        double length = Math.Min(1, LongestStep / relativeLength);
        for (int trial = 0; trial < MostTrials && length * relativeLength > 1e-16; trial++)
        {
            (double[] weights, double predictedChange) = Project(here, direction, length);
            double ceiling = here.Cost + SufficientDecrease * Math.Max(predictedChange, -here.Cost);
            if (predictedChange < 0 && await objective.EvaluateAsync(weights, ceiling) is { } there)
            {
                return (there, length);
            }

            length *= Backtracking;
        }

        return null;
    }

    private (double[] Weights, double PredictedChange) Project(Point here, double[] direction, double length)
    {
        double[] weights = new double[direction.Length];
        double predicted = 0;
        for (int p = 0; p < weights.Length; p++)
        {
            double floor = objective.Space.IsBounded(p) ? 0 : double.NegativeInfinity;
            weights[p] = Math.Max(floor, here.Weights[p] + length * direction[p]);
            predicted += here.Gradient[p] * (weights[p] - here.Weights[p]);
        }

        return (weights, predicted);
    }

    private static double[] Difference(double[] after, double[] before)
    {
        double[] difference = [.. after];
        Simd.AddScaled(difference, -1, before);
        return difference;
    }
}
