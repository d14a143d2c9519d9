using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>
/// One projected L-BFGS step (two-metric projection): unknowns that the gradient presses against zero go to zero, the
/// rest follow the quasi-Newton direction, and the line search backtracks along the projected path.
/// </summary>
internal sealed class QuasiNewtonStep(IObjective objective, IDirections directions)
{
    /// <summary>A weight below this, or below the last step's largest change, counts as being at its bound.</summary>
    public const double BoundMargin = 1e-3;

    /// <summary>By then the step is a millionth of the first, and the direction is to blame.</summary>
    private const int MostTrials = 12;

    /// <summary>No step moves the weights by more than this fraction of their norm.</summary>
    private const double LongestStep = 0.5;

    /// <summary>A step must bring this share of the decrease that the gradient predicts (Armijo's rule).</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>Each trial costs passes, so a failed step is cut by more than half.</summary>
    private const double Backtracking = 0.3;

    /// <summary>
    /// An edge with no output at either end still acts on outputs further off. Its curvature is taken as this share of
    /// one end's usual part.
    /// </summary>
    private const double ShareWithoutOutputs = 0.5;

    private Unknowns Unknowns => objective.Unknowns;

    /// <summary>Steps that know nothing of the curvature but their own corrections.</summary>
    public static QuasiNewtonStep Plain(IObjective objective) =>
        new(
            objective,
            objective.Unknowns.IsHeld
                ? new CurvedDirections(objective.Unknowns.Layout, curvature: null)
                : new VectorFreeDirections(objective.Unknowns, curvatures: null)
        );

    /// <param name="objective">The cost.</param>
    /// <param name="leastRefreshSteps">For how many steps a costly model of the curvature must serve.</param>
    public static async Task<QuasiNewtonStep> PreconditionedAsync(Objective objective, int leastRefreshSteps) =>
        new(
            objective,
            objective.Unknowns.IsHeld
                ? new CurvedDirections(objective.Space, await objective.CurvatureAsync(leastRefreshSteps))
                : new VectorFreeDirections(
                    objective.Unknowns,
                    (objective.Window.InputEnergy, ShareWithoutOutputs * objective.MeanInputEnergy)
                )
        );

    /// <summary>
    /// Without any curvature: a small move, and at most the one that a linear model says would remove the whole cost.
    /// </summary>
    public static double CautiousLength(double cost, double squaredWeights, double slope) =>
        Math.Min(0.05 * Math.Sqrt(squaredWeights), 2 * cost / slope);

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
        (state, EdgeVector direction) = await directions.FromAsync(state);
        return await SearchAsync(state.Point, direction) is { } move ? Advanced(state, move) : null;
    }

    private Descent Advanced(Descent state, Move move)
    {
        Point there = move.There;
        var correction = new Correction(move.Step, Unknowns.Difference(there.Gradient, state.Point.Gradient));
        return state with
        {
            Point = there,
            Steps = state.Steps + 1,
            Iteration = state.Iteration + 1,
            Costs = [.. state.Costs, there.Cost],
            Validations = [.. state.Validations, there.Validation],
            Damping = Math.Clamp(state.Damping * (move.WasShortened ? 4 : 0.5), 1e-4, 1e4),
            Memory = [.. state.Memory.TakeLast(directions.MemoryLength - 1), correction],
        };
    }

    /// <summary>
    /// Backtracks along the projected path, until the cost falls enough or the step is lost in rounding.
    /// </summary>
    private async Task<Move?> SearchAsync(Point here, EdgeVector direction)
    {
        double[] squares = await Unknowns.DotsAsync(new(direction, direction), new(here.Weights, here.Weights));
        double relativeLength = Math.Sqrt(squares[0] / squares[1]);
        double length = Math.Min(1, LongestStep / relativeLength);
        for (int trial = 0; trial < MostTrials && length * relativeLength > 1e-16; trial++)
        {
            EdgeVector weights = Unknowns.Make(Formula.Projection, [length], here.Weights, direction);
            EdgeVector step = Unknowns.Difference(weights, here.Weights);
            double predictedChange = (await Unknowns.DotsAsync(new Dot(here.Gradient, step)))[0];
            double ceiling = here.Cost + SufficientDecrease * Math.Max(predictedChange, -here.Cost);
            if (predictedChange < 0 && await objective.EvaluateAsync(weights, ceiling) is { } there)
            {
                return new Move(there, step, WasShortened: length < 1);
            }

            length *= Backtracking;
        }

        return null;
    }

    private sealed record Move(Point There, EdgeVector Step, bool WasShortened);
}
