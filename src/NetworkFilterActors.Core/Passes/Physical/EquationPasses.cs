using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Physical;

/// <summary>
/// A question that a node answers from its <see cref="NodeEquation"/>, or with an empty row if it has none. No hops.
/// Its row of S has the weights, and on the diagonal its gain, or 0 if it is to find that itself.
/// </summary>
/// <param name="Window">The window's position in the flood.</param>
internal abstract record EquationPass(int Window) : PassKind
{
    public override int Order => 0;

    public override DetailLayout Details => DetailLayout.Row;

    public override long LargestBlock(PassSpec pass) => 0;

    public override double[] RowOfLostNode(PassSpec pass) => [];

    public sealed override void Begin(NodeKernel node, Workspace work) =>
        node.Report = new Block(
            node.Kept<NodeEquations>()!.ByWindow[Window] is { } equation
                ? Answer(node, equation, CreateVector.Dense(node.Row.Span[..^1].ToArray()), node.Row.Span[^1])
                : []
        );

    public sealed override void Step(NodeKernel node, int hop, Workspace work) { }

    protected static double BestGain(Matrix<double> differences, Vector<double> products, Vector<double> weights) =>
        weights * differences * weights is > 0 and var energy ? weights * products / energy : 0;

    protected abstract double[] Answer(
        NodeKernel node,
        NodeEquation equation,
        Vector<double> weights,
        double givenGain
    );
}

/// <summary>
/// A node's term in the cost, with half its gradient and half its curvature in the weights of its edges.
/// </summary>
/// <param name="Cost">The term.</param>
/// <param name="Gradient">By neighbour.</param>
/// <param name="Sizes">The curvature's diagonal as it would be if the gain could not adapt.</param>
/// <param name="Curvature">The lower triangle.</param>
internal sealed record NodeTerm(double Cost, double[] Gradient, double[] Sizes, double[] Curvature)
{
    /// <summary>A node that finds its own gain is blind to the one direction that the gain makes up for.</summary>
    public static double[] Pack(double cost, Vector<double> gradient, Matrix<double> curvature, Vector<double>? blind)
    {
        Vector<double> sizes = curvature.Diagonal();
        if (blind is not null && curvature * blind is var along && along * blind > 0)
        {
            curvature -= along.OuterProduct(along) / (along * blind);
        }

        return
        [
            cost,
            .. gradient,
            .. sizes,
            .. curvature.EnumerateRows().SelectMany((row, index) => row.Take(index + 1)),
        ];
    }

    public static NodeTerm Unpack(double[] row, int degree) =>
        new(row[0], row[1..(1 + degree)], row[(1 + degree)..(1 + 2 * degree)], row[(1 + 2 * degree)..]);
}

/// <summary>Each node's <see cref="NodeTerm"/> on some stretches.</summary>
internal sealed record TermPass(int Window, int Stretches) : EquationPass(Window)
{
    protected override double[] Answer(NodeKernel node, NodeEquation equation, Vector<double> weights, double givenGain)
    {
        (Matrix<double> differences, Vector<double> products, double energy) = equation.Split(Stretches);
        double gain = givenGain != 0 ? givenGain : BestGain(differences, products, weights);
        Vector<double> excess = gain * differences * weights - products;
        return NodeTerm.Pack(
            (energy + gain * weights * (excess - products)) / equation.Variance,
            gain / equation.Variance * excess,
            gain * gain / equation.Variance * differences,
            blind: givenGain != 0 ? null : weights
        );
    }
}

/// <summary>
/// The start. What a node finds alone are its weights times its gain, which is linear in their logarithms. This is the
/// <see cref="NodeTerm"/> of that problem, where all the weights' logarithms are 0.
/// </summary>
internal sealed record LogarithmsPass(int Window) : EquationPass(Window)
{
    /// <summary>No product counts as known to better than 1 part in the root of this.</summary>
    private const double MostPrecision = 1e4;

    /// <summary>A negative product says little of its weight's size.</summary>
    private const double TrustIfNegative = 0.01;

    protected override double[] Answer(NodeKernel node, NodeEquation equation, Vector<double> weights, double givenGain)
    {
        Vector<double> alone = CreateVector.Dense(equation.Alone);
        Vector<double> energies = equation.Split(SmoothingPass.AllStretches).Differences.Diagonal() / equation.Variance;
        Vector<double> precisions = alone.Map2(
            (product, energy) =>
                Math.Min(product * product * energy, MostPrecision) * (product < 0 ? TrustIfNegative : 1),
            energies
        );
        Vector<double> logarithms = alone.Map(product => product == 0 ? 0 : Math.Log(Math.Abs(product)));
        double ofGain = givenGain != 0 ? Math.Log(givenGain) : precisions * logarithms / precisions.Sum();
        return NodeTerm.Pack(
            cost: 0,
            precisions.PointwiseMultiply(ofGain - logarithms),
            CreateMatrix.DenseOfDiagonalVector(precisions),
            blind: givenGain != 0 ? null : CreateVector.Dense(alone.Count, 1.0)
        );
    }
}

/// <summary>
/// What a node makes of given weights. Squares are means over the samples of its smoothed derivative.
/// </summary>
/// <param name="Residual">The square that is left.</param>
/// <param name="Energy">That of the derivative.</param>
/// <param name="HeldOutResidual">The first on the held-out rows; 0 without any.</param>
/// <param name="HeldOutEnergy">Likewise the second.</param>
/// <param name="FromNoise">The square that the sensors' white noise alone would leave.</param>
/// <param name="Gain">Its gain.</param>
/// <param name="Factors">Those on its own terms: a constant, its outside inputs, and any friction.</param>
internal sealed record NodeOutcome(
    double Residual,
    double Energy,
    double HeldOutResidual,
    double HeldOutEnergy,
    double FromNoise,
    double Gain,
    double[] Factors
)
{
    public static NodeOutcome? Unpack(double[] row) =>
        row is [] ? null : new(row[0], row[1], row[2], row[3], row[4], row[5], row[6..]);
}

/// <summary>Each node's <see cref="NodeOutcome"/>.</summary>
internal sealed record OutcomePass(int Window, bool HasFriction) : EquationPass(Window)
{
    protected override double[] Answer(NodeKernel node, NodeEquation equation, Vector<double> weights, double givenGain)
    {
        (Matrix<double> differences, Vector<double> withDerivative, _) = equation.Split(SmoothingPass.AllStretches);
        double gain = givenGain != 0 ? givenGain : BestGain(differences, withDerivative, weights);
        double[] products = [.. gain * weights];
        double[] own = equation.OwnFactors(products);
        double[] Squares(double[] gram) =>
            gram[0] == 0 ? [0, 0] : [Gram.Residual(gram, [.. own, .. products]) / gram[0], gram[^1] / gram[0]];
        return
        [
            .. Squares(equation.Sum(SmoothingPass.AllStretches)),
            .. Squares(equation.Sum(1 << SmoothingPass.Stretches)),
            FromNoise(equation.Kernels, products, HasFriction ? own[^1] : 0, node.Kept<NodeEquations>()!.Noise),
            gain,
            .. own,
        ];
    }

    private static double FromNoise(Smoothing kernels, double[] products, double friction, double[] noise)
    {
        double[] onOwn = [.. kernels.Derivative];
        Simd.AddScaled(onOwn, products.Sum(), kernels.Level);
        Simd.AddScaled(onOwn, -friction, kernels.Friction);
        double ofNeighbours = products.Zip(noise.Skip(1), (product, variance) => product * product * variance).Sum();
        return noise[0] * Simd.Dot(onOwn, onOwn) + ofNeighbours * Simd.Dot(kernels.Level, kernels.Level);
    }
}
