using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Physical;

/// <summary>
/// One node's equation under one window: derivative = gain times the weighted differences to its neighbours, plus its
/// own terms. The gain is 1 / capacity. Each stretch has a Gram matrix of the own terms, the differences and the
/// derivative. A set of stretches is a mask of bits.
/// </summary>
internal sealed class NodeEquation(double[][] grams, Smoothing kernels, int ownTerms, int neighbours)
{
    /// <summary>A sum of squares that has fallen to this share is lost in rounding.</summary>
    private const double Rounding = 1e-12;

    public Smoothing Kernels => kernels;

    /// <summary>Each neighbour's weight times the gain, as this node alone would have them.</summary>
    public double[] Alone { get; private set; } = [];

    /// <summary>The variance of the residual that those leave. It divides the node's term in the cost.</summary>
    public double Variance { get; private set; }

    /// <summary>Null if its own terms leave the edges nothing to explain, as at a sensor that is stuck.</summary>
    public static NodeEquation? Of(double[][] grams, Smoothing kernels, int ownTerms, int neighbours)
    {
        var equation = new NodeEquation(grams, kernels, ownTerms, neighbours);
        (double[] whole, double[] shared) = (
            equation.Sum(SmoothingPass.AllStretches),
            equation.Shared(SmoothingPass.AllStretches)
        );
        equation.Alone = Gram.Solve(shared, neighbours);
        equation.Variance = Math.Max(Gram.Residual(shared, equation.Alone), Rounding * whole[^1]) / whole[0];
        return shared[^1] > Rounding * whole[^1] && equation.Alone.Any(product => product != 0) ? equation : null;
    }

    /// <summary>The Gram matrix of some stretches. It begins with the number of samples.</summary>
    public double[] Sum(int stretches)
    {
        double[] sum = new double[grams[0].Length];
        for (int stretch = 0; stretch < grams.Length; stretch++)
        {
            Simd.AddScaled(sum, (stretches >> stretch) & 1, grams[stretch]);
        }

        return sum;
    }

    /// <summary>That of the differences and the derivative, with the own terms projected out.</summary>
    public double[] Shared(int stretches)
    {
        double[] whole = Sum(stretches);
        double[] gram = [.. whole];
        int size = ownTerms + neighbours + 1;
        for (int term = 0; term < ownTerms; term++)
        {
            double pivot = gram[Gram.Size(term) + term];
            double[] column =
            [
                .. Enumerable.Range(term + 1, size - term - 1).Select(row => gram[Gram.Size(row) + term]),
            ];
            for (int row = 0; pivot > Rounding * whole[Gram.Size(term) + term] && row < column.Length; row++)
            {
                Simd.AddScaled(
                    gram.AsSpan(Gram.Size(term + 1 + row) + term + 1, row + 1),
                    -column[row] / pivot,
                    column
                );
            }
        }

        return
        [
            .. Enumerable
                .Range(ownTerms, neighbours + 1)
                .SelectMany(row => gram[(Gram.Size(row) + ownTerms)..Gram.Size(row + 1)]),
        ];
    }

    /// <summary>The Gram matrix of the differences, their products with the derivative, and its energy.</summary>
    public (Matrix<double> Differences, Vector<double> Products, double Energy) Split(int stretches)
    {
        double[] shared = Shared(stretches);
        return (
            CreateMatrix.Dense(neighbours, neighbours, (i, j) => shared[Gram.Size(Math.Max(i, j)) + Math.Min(i, j)]),
            CreateVector.Dense(shared[Gram.Size(neighbours)..^1]),
            shared[^1]
        );
    }

    /// <summary>The best factors on the own terms, given those on the differences.</summary>
    public double[] OwnFactors(double[] products)
    {
        double[] whole = Sum(SmoothingPass.AllStretches);
        double Left(int term) =>
            whole[Gram.Size(ownTerms + neighbours) + term]
            - products.Select((product, neighbour) => product * whole[Gram.Size(ownTerms + neighbour) + term]).Sum();
        return Gram.Solve(
            [.. whole[..Gram.Size(ownTerms)], .. Enumerable.Range(0, ownTerms).Select(Left), 0],
            ownTerms
        );
    }
}
