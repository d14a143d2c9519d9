using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>A fixed coordinator's directions: L-BFGS on top of its model of the curvature, if it has one.</summary>
internal sealed class CurvedDirections(ShiftSpace space, CurvatureModel? curvature) : IDirections
{
    /// <summary>
    /// A step beyond this fraction of the weights' norm leaves the region where the cost is nearly quadratic.
    /// </summary>
    private const double LongStep = 0.01;

    private (Anchor Anchor, Preconditioner Factor)? _preconditioner;

    /// <summary>Fewer corrections on very large graphs, where each takes tens of megabytes.</summary>
    public int MemoryLength => space.Count > 1_000_000 ? 5 : 12;

    public Task<(Descent State, EdgeVector Direction)> FromAsync(Descent state)
    {
        double largestChange = state.Memory.Length == 0 ? 0 : state.Memory[^1].Step.Values.Max(Math.Abs);
        double margin = Math.Min(QuasiNewtonStep.BoundMargin, largestChange);
        if (IsCurvatureDue(state))
        {
            state = Reanchored(state, margin);
        }

        return Task.FromResult<(Descent, EdgeVector)>((state, Direction(state, AtBound(state.Point, margin))));
    }

    /// <summary>After a long step, the fresh curvature model knows better than the corrections do.</summary>
    private static Descent Reanchored(Descent state, double margin)
    {
        double[] weights = state.Point.Weights.Values;
        bool movedFar =
            state.Memory is [.., { Step.Values: var step }]
            && Simd.Dot(step, step) > LongStep * LongStep * Simd.Dot(weights, weights);
        return state with
        {
            Anchor = new Anchor(state.Point, margin, state.Damping, state.Steps),
            Memory = movedFar ? [] : state.Memory,
        };
    }

    private bool IsCurvatureDue(Descent state) =>
        curvature is not null && (state.Anchor is null || state.Steps - state.Anchor.Steps >= curvature.RefreshSteps);

    private bool[] AtBound(Point point, double margin)
    {
        double[] weights = point.Weights.Values;
        double[] gradient = point.Gradient.Values;
        bool[] bound = new bool[weights.Length];
        for (int p = 0; space.IsBounded(p); p++)
        {
            bound[p] = Formulas.IsHeld(weights[p], gradient[p], margin);
        }

        return bound;
    }

    private double[] Direction(Descent state, bool[] bound)
    {
        Point here = state.Point;
        double[] weights = here.Weights.Values;
        int[] held = [.. Enumerable.Range(0, bound.Length).Where(p => bound[p])];
        double FirstScale(double slope) =>
            curvature is null
                ? QuasiNewtonStep.CautiousLength(here.Cost, Simd.Dot(weights, weights), slope) / slope
                : 1;

        var memory = new LimitedMemory(state.Memory.Select(pair => (pair.Step.Values, pair.Change.Values)), held);
        double[] direction = memory.Direction(
            here.Gradient.Values,
            vector => PreconditionerOf(state)?.Solve(vector),
            FirstScale
        );
        foreach (int p in held)
        {
            direction[p] = -weights[p];
        }

        return direction;
    }

    private Preconditioner? PreconditionerOf(Descent state)
    {
        if (curvature is null || state.Anchor is not { } anchor)
        {
            return null;
        }

        if (!ReferenceEquals(_preconditioner?.Anchor, anchor))
        {
            double damping = anchor.Damping * Math.Min(1, anchor.Point.Cost);
            _preconditioner = (
                anchor,
                curvature.At(
                    anchor.Point.Weights.Values,
                    anchor.Point.Filter,
                    AtBound(anchor.Point, anchor.Margin),
                    damping
                )
            );
        }

        return _preconditioner!.Value.Factor;
    }
}
