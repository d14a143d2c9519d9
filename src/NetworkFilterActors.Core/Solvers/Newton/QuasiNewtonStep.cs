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
        Point here = state.Point;
        double margin = state.Memory.Length == 0 ? 0 : Math.Min(BoundMargin, state.Memory[^1].Step.Max(Math.Abs));
        if (
            curvature is not null
            && (state.Anchor is null || state.Steps - state.Anchor.Steps >= curvature.RefreshSteps)
        )
        {
            // After a long step the fresh model knows the curvature better than the corrections do.
            bool movedFar =
                state.Memory is [.., var last]
                && Simd.Dot(last.Step, last.Step) > LongStep * LongStep * Simd.Dot(here.Weights, here.Weights);
            state = state with
            {
                Anchor = new Anchor(here, margin, state.Damping, state.Steps),
                Memory = movedFar ? [] : state.Memory,
            };
        }

        if (await SearchAsync(here, Direction(state, AtBound(here, margin))) is not ({ } there, double length))
        {
            return null;
        }

        var correction = new Correction(
            Difference(there.Weights, here.Weights),
            Difference(there.Gradient, here.Gradient)
        );
        return state with
        {
            Point = there,
            Steps = state.Steps + 1,
            Iteration = state.Iteration + 1,
            Costs = [.. state.Costs, there.Cost],
            Validations = [.. state.Validations, there.Validation],
            Damping = Math.Clamp(state.Damping * (length < 1 ? 4 : 0.5), 1e-4, 1e4),
            Memory = [.. state.Memory.TakeLast(MemoryLength - 1), correction],
        };
    }

    private bool[] AtBound(Point point, double margin)
    {
        bool[] bound = new bool[point.Weights.Length];
        for (int p = 0; !objective.Space.IsSigned && p < bound.Length; p++)
        {
            bound[p] = point.Weights[p] <= margin && point.Gradient[p] > 0;
        }

        return bound;
    }

    /// <summary>The two-loop recursion on the free unknowns.</summary>
    private double[] Direction(Descent state, bool[] bound)
    {
        Point here = state.Point;
        int[] held = [.. Enumerable.Range(0, bound.Length).Where(p => bound[p])];
        double FreeDot(double[] a, double[] b) => Simd.Dot(a, b) - held.Sum(p => a[p] * b[p]);
        double[] Free(double[] vector)
        {
            foreach (var p in held)
            {
                vector[p] = 0;
            }

            return vector;
        }

        var pairs = state
            .Memory.Select(pair => (pair.Step, pair.Change, Curvature: FreeDot(pair.Step, pair.Change)))
            .Where(pair =>
                pair.Curvature
                > 1e-10 * Math.Sqrt(Simd.Dot(pair.Step, pair.Step)) * Math.Sqrt(FreeDot(pair.Change, pair.Change))
            )
            .ToArray();
        double[] direction = Free(Array.ConvertAll(here.Gradient, slope => -slope));
        double[] shares = new double[pairs.Length];
        for (int i = pairs.Length - 1; i >= 0; i--)
        {
            shares[i] = Simd.Dot(pairs[i].Step, direction) / pairs[i].Curvature;
            Simd.AddScaled(direction, -shares[i], pairs[i].Change);
            Free(direction);
        }

        double scale = 1;
        if (pairs.Length > 0)
        {
            scale = pairs[^1].Curvature / FreeDot(pairs[^1].Change, Precondition(state, Free([.. pairs[^1].Change])));
        }
        else if (curvature is null)
        {
            // Without any curvature: a small move, and at most the one that a linear model says would remove the whole
            // cost.
            double slope = Math.Sqrt(Simd.Dot(direction, direction));
            scale = Math.Min(0.05 * Math.Sqrt(Simd.Dot(here.Weights, here.Weights)), 2 * here.Cost / slope) / slope;
        }

        direction = Free(Array.ConvertAll(Precondition(state, direction), value => value * scale));
        for (int i = 0; i < pairs.Length; i++)
        {
            Simd.AddScaled(
                direction,
                shares[i] - Simd.Dot(pairs[i].Change, direction) / pairs[i].Curvature,
                pairs[i].Step
            );
            Free(direction);
        }

        foreach (var p in held)
        {
            direction[p] = -here.Weights[p];
        }

        return direction;
    }

    private double[] Precondition(Descent state, double[] vector)
    {
        if (curvature is not null && state.Anchor is { } anchor)
        {
            if (!ReferenceEquals(_preconditioner?.Anchor, anchor))
            {
                _preconditioner = (
                    anchor,
                    curvature.At(
                        anchor.Point,
                        AtBound(anchor.Point, anchor.Margin),
                        anchor.Damping * Math.Min(1, anchor.Point.Cost)
                    )
                );
            }

            _preconditioner!.Value.Factor.Solve(vector);
        }

        return vector;
    }

    private async Task<(Point Point, double Length)?> SearchAsync(Point here, double[] direction)
    {
        double relativeLength = Math.Sqrt(Simd.Dot(direction, direction) / Simd.Dot(here.Weights, here.Weights));
        double length = Math.Min(1, LongestStep / relativeLength);
        double floor = objective.Space.IsSigned ? double.NegativeInfinity : 0;
        for (int trial = 0; trial < MostTrials && length * relativeLength > 1e-16; trial++, length *= 0.3)
        {
            double[] weights = new double[direction.Length];
            double predicted = 0;
            for (int p = 0; p < weights.Length; p++)
            {
                weights[p] = Math.Max(floor, here.Weights[p] + length * direction[p]);
                predicted += here.Gradient[p] * (weights[p] - here.Weights[p]);
            }

            if (
                predicted < 0
                && await objective.EvaluateAsync(weights, here.Cost + 1e-4 * Math.Max(predicted, -here.Cost))
                    is { } there
            )
            {
                return (there, length);
            }
        }

        return null;
    }

    private static double[] Difference(double[] after, double[] before)
    {
        double[] difference = [.. after];
        Simd.AddScaled(difference, -1, before);
        return difference;
    }
}
