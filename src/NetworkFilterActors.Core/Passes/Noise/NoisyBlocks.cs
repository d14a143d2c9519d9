using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Condensing;

namespace NetworkFilterActors.Passes.Noise;

/// <summary>Impulse responses under the loss of a <see cref="NodeNoise"/>.</summary>
/// <param name="ball">The node's ball.</param>
/// <param name="noise">Its noise.</param>
/// <param name="variances">That of each member's input.</param>
internal sealed class NoisyBlocks(Ball ball, NodeNoise noise, double[] variances) : ResponseBlocks(ball)
{
    /// <summary>
    /// Keeps the curvature positive where an input is nothing but noise: the noise is taken as this much less than it
    /// is.
    /// </summary>
    private const double Caution = 0.95;

    /// <summary>See <see cref="BlockCost"/>.</summary>
    public double? HeldCost { get; set; }

    /// <summary>Weighs by the variance at which the levels were set.</summary>
    public override void Observe(NodeKernel node, Span<Block> columns, YColumn y, bool isValidation, Workspace work)
    {
        base.Observe(node, columns, y, isValidation, work);
        foreach (Block column in columns)
        {
            Scale(column.Span, noise.Factor);
        }
    }

    /// <summary>The variance is in the derivative too. As a fixed weight it would remove no bias.</summary>
    [MethodImpl(Hot)]
    public override double Settle(NodeKernel node, Block residual, Workspace work)
    {
        double[] pull = Pull(residual.Span);
        double weight = WeightAt(residual.Span, pull);
        if (HeldCost is not null)
        {
            residual.Span.Clear();
        }

        double cost = HeldCost ?? weight * base.Settle(node, residual, work);
        Simd.AddScaled(residual.Span, -cost, pull);
        Scale(residual.Span, weight);
        return cost;
    }

    /// <summary>
    /// Adds the Gram matrix of Z_0..Z_K and Y, less what the noise puts into it at this row's cost, over the variance.
    /// Its least-squares taps are a step toward the best ones. Returns the cost.
    /// </summary>
    [MethodImpl(Hot)]
    public double AddTapSums(NodeKernel node, Block row, Span<Block> columns, Span<double> gram, Workspace work)
    {
        double weight = WeightAt(row.Span, Pull(row.Span));
        double cost = weight * SquaredResidual(node, row, isValidation: false, work);
        for (int k = 0; k < columns.Length - 1; k++)
        {
            double[] pull = Pull(columns[k].Span);
            for (int l = 0; l <= k; l++)
            {
                gram[Gram.Size(k) + l] -= cost * Simd.Dot(columns[l].Span, pull);
            }
        }

        base.Observe(node, columns, new(columns.Length - 1, Factor: 1), isValidation: false, work);
        Gram.AddLower(columns, columns[0].Length, gram);
        Scale(gram, weight);
        return cost;
    }

    public double ValidationCost(NodeKernel node, Block row, Workspace work) =>
        WeightAt(row.Span, Pull(row.Span)) * SquaredResidual(node, row, isValidation: true, work);

    /// <summary>
    /// Noise in the inputs is in the residual too, so a free regression finds some of it even at the truth. That part
    /// is taken out.
    /// </summary>
    public override Block Explainable(NodeKernel node, Block row, Workspace work)
    {
        double[] expected = Pull(row.Span);
        double weight = WeightAt(row.Span, expected);
        Block product = Residual(node, row, isValidation: false, work);
        double cost = weight * Simd.Dot(product.Span, product.Span);
        FactorOf(node, work).SolveTransposed(expected);
        Simd.AddScaled(product.Span[..expected.Length], -cost, expected);
        Scale(product.Span, noise.Factor);
        return product;
    }

    /// <summary>The loss curves only with what the inputs have beyond their noise.</summary>
    public override double[][] InputFactor(NodeKernel node, Workspace work)
    {
        double[][] columns = base.InputFactor(node, work);
        int samples = Ball.SamplesIn(node.Pass);
        double least = Math.Max(0, 1 - Math.Sqrt((double)columns.Length / samples));
        var gram = new EnvelopeMatrix(new int[columns.Length]);
        for (int i = 0; i < columns.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                gram.Row(i)[j] = Simd.Dot(columns[j], columns[i]);
            }

            // By Marchenko and Pastur, noise alone has at least this much in every direction.
            gram.Diagonal(i) -=
                Math.Min(gram.Diagonal(i), samples * least * least * noise.Unit * variances[i]) * Caution;
        }

        gram.Factor(floor: 1e-12);
        return [.. columns.Select((_, i) => Array.ConvertAll(gram.Row(i).ToArray(), entry => entry * noise.Factor))];
    }

    private static void Scale(Span<double> values, double factor)
    {
        foreach (ref double value in values)
        {
            value *= factor;
        }
    }

    /// <summary>Each entry of a row of H times its input's noise: half the derivative of the variance.</summary>
    private double[] Pull(ReadOnlySpan<double> row)
    {
        double[] pull = new double[row.Length];
        Simd.Multiply(row, variances, pull);
        return pull;
    }

    private double WeightAt(ReadOnlySpan<double> row, double[] pull) =>
        noise.Output + Simd.Dot(row, pull) is > 0 and var variance ? 1 / variance : 0;

    private double SquaredResidual(NodeKernel node, Block row, bool isValidation, Workspace work)
    {
        Span<double> product = Residual(node, row, isValidation, work).Span;
        return Simd.Dot(product, product);
    }
}
