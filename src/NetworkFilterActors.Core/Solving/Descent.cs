using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving;

/// <summary>Weights with their best filter, and what the network said of them.</summary>
/// <param name="Weights">The unknowns.</param>
/// <param name="Filter">The filter.</param>
/// <param name="Nmse">The training NMSE.</param>
/// <param name="Cost">The NMSE plus any penalty.</param>
/// <param name="Validation">The validation NMSE, or NaN without validation samples.</param>
/// <param name="Gradient">The derivative of the cost by each unknown.</param>
internal sealed record Point(
    EdgeVector Weights,
    Filter Filter,
    double Nmse,
    double Cost,
    double Validation,
    EdgeVector Gradient
);

/// <summary>One step and the change of gradient along it.</summary>
internal sealed record Correction(EdgeVector Step, EdgeVector Change);

/// <summary>The point at which the preconditioner was built, and the step count then.</summary>
internal sealed record Anchor(Point Point, double Margin, double Damping, int Steps);

/// <summary>
/// All that a descent needs to take its next iteration. It is immutable, so a checkpoint is a list of these, and a
/// descent taken up from one goes on exactly as it would have.
/// </summary>
internal sealed record Descent(Point Point)
{
    /// <summary>The cumulative iteration that the trace shows.</summary>
    public int Iteration { get; init; }

    /// <summary>The weight steps taken, those at lower orders included.</summary>
    public int Steps { get; init; }

    public StopReason? Stop { get; init; }

    /// <summary>
    /// The cost on entry and after each step. A race decides by these, so it decides alike when it is resumed.
    /// </summary>
    public double[] Costs { get; init; } = [];

    /// <summary>The validation NMSE at the same moments.</summary>
    public double[] Validations { get; init; } = [];

    public Correction[] Memory { get; init; } = [];

    public Anchor? Anchor { get; init; }

    /// <summary>The Levenberg damping, as a multiple of the cost times the mean curvature.</summary>
    public double Damping { get; init; } = 1;

    /// <summary>The paper's l: the steps of Algorithm 2 since the last tap fit, or -1 when a tap fit is due.</summary>
    public int Inner { get; init; }

    /// <summary>The cost at the last tap fit of the paper's method.</summary>
    public double OuterCost { get; init; }

    /// <summary>The iterations at this order. The paper's method has only one order, and keeps no costs.</summary>
    public int OwnIterations => Costs.Length > 0 ? Costs.Length : Iteration + 1;

    public IEnumerable<EdgeVector> Vectors() =>
        Memory.SelectMany(pair => new[] { pair.Step, pair.Change }).Append(Point.Weights).Append(Point.Gradient);

    /// <summary>The same descent with each vector replaced.</summary>
    public Descent With(Func<EdgeVector, EdgeVector> replace) =>
        this with
        {
            Point = Point with { Weights = replace(Point.Weights), Gradient = replace(Point.Gradient) },
            Memory = Array.ConvertAll(Memory, pair => new Correction(replace(pair.Step), replace(pair.Change))),
        };

    /// <summary>
    /// A descent that can go no lower than this has still found an exact fit: data that is written to ten digits stalls
    /// here, once a filter has magnified its rounding. At high orders, wrong weights can fit that well.
    /// </summary>
    public static double ExactLevel(int order) => order > 8 ? 1e-20 : 1e-16;

    /// <summary>The stopping rules that every descent shares.</summary>
    public StopReason? CommonStop(double? targetNmse, int budget) =>
        Point.Nmse <= targetNmse ? StopReason.TargetReached
        : Point.Cost <= RoundingLevel(Point.Filter.Order) ? StopReason.Exact
        : Steps >= budget ? StopReason.MaxIterations
        : null;

    public double CostAfter(int steps) => Costs[Math.Min(steps, Costs.Length - 1)];

    public double ValidationAfter(int steps) => Validations[Math.Min(steps, Validations.Length - 1)];

    /// <summary>Ends the descent, and lets go of what only further steps would need.</summary>
    public Descent Stopped(StopReason reason) =>
        this with
        {
            Stop = reason,
            Memory = [],
            Anchor = null,
            Point = Point with { Gradient = EdgeVector.Empty },
        };

    /// <summary>
    /// An NMSE that pins the weights to about eight digits. At high orders the weak edges show only further down.
    /// </summary>
    private static double RoundingLevel(int order) => order > 8 ? 1e-27 : 1e-24;
}

/// <summary>A start's name, as the trace shows it, and where its descent stands.</summary>
internal sealed record NamedDescent(string Name, Descent Descent);
