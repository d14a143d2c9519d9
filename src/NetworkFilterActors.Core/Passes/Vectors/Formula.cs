namespace NetworkFilterActors.Passes.Vectors;

/// <summary>
/// How one entry of a new vector follows from the same entry of others. Both ends of an edge evaluate it alike, so they
/// need no message to agree.
/// </summary>
internal enum Formula
{
    /// <summary>The sum of each input times its scalar.</summary>
    Combination,

    /// <summary>The input, less the first scalar on the diagonal, over the second scalar.</summary>
    Rescaled,

    /// <summary>The input on the edges, and elsewhere the scalar, or 0 if there is none.</summary>
    Edges,

    /// <summary>The input's magnitude.</summary>
    Magnitude,

    /// <summary>
    /// On the edges, sqrt(u^2 + e^2), where u is the input over the first scalar and e is the second.
    /// </summary>
    SmoothMagnitude,

    /// <summary>Its derivative by u.</summary>
    SmoothSign,

    /// <summary>
    /// The paper's step from weights against their gradient, with the scalar as radius. A third input scales the
    /// radius.
    /// </summary>
    Corner,

    /// <summary>Weights plus the scalar times a direction, cut off at their bound.</summary>
    Projection,

    /// <summary>
    /// 0 where the weight is within the scalar of its bound and the gradient presses it there, and else 1.
    /// </summary>
    Freedom,

    /// <summary>The first input over the second, or over the scalar where the second is 0.</summary>
    Quotient,

    /// <summary>
    /// Where the first input is 0, the second's negative. Elsewhere the third, plus the fourth times the fifth.
    /// </summary>
    Direction,
}

internal static class Formulas
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Entry(
        this Formula formula,
        double[] scalars,
        ReadOnlySpan<double> inputs,
        bool isEdge,
        bool isBounded
    ) =>
        formula switch
        {
            Formula.Combination => Combination(scalars, inputs),
            Formula.Rescaled => (isEdge ? inputs[0] : inputs[0] - scalars[0]) / scalars[1],
            Formula.Edges => isEdge ? inputs[0] : scalars.FirstOrDefault(),
            Formula.SmoothMagnitude or Formula.SmoothSign when !isEdge => 0,
            Formula.SmoothMagnitude => double.Hypot(inputs[0] / scalars[0], scalars[1]),
            Formula.SmoothSign => isBounded
                ? 1
                : inputs[0] / scalars[0] / double.Hypot(inputs[0] / scalars[0], scalars[1]),
            Formula.Magnitude => Math.Abs(inputs[0]),
            Formula.Corner => Corner(
                inputs[0],
                inputs[1],
                inputs.Length > 2 ? scalars[0] * inputs[2] : scalars[0],
                isBounded
            ),
            Formula.Projection => Math.Max(isBounded ? 0 : double.NegativeInfinity, inputs[0] + scalars[0] * inputs[1]),
            Formula.Freedom => isBounded && IsHeld(inputs[0], inputs[1], margin: scalars[0]) ? 0 : 1,
            Formula.Quotient => inputs[0] / (inputs[1] == 0 ? scalars[0] : inputs[1]),
            _ => inputs[0] == 0 ? -inputs[1] : inputs[2] + inputs[3] * inputs[4],
        };

    public static bool IsHeld(double weight, double gradient, double margin) => weight <= margin && gradient > 0;

    private static double Combination(double[] factors, ReadOnlySpan<double> terms)
    {
        double sum = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            sum += factors[i] * terms[i];
        }

        return sum;
    }

    /// <summary>
    /// Equations (5) and (7): a linear function is least at a corner of the box, which is cut off at zero.
    /// </summary>
    private static double Corner(double weight, double gradient, double radius, bool isBounded)
    {
        double corner = gradient switch
        {
            > 0 => -radius,
            < 0 => radius,
            _ => 0,
        };
        return isBounded ? Math.Max(corner, -weight) : corner;
    }
}
