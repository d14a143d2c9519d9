using MathNet.Numerics.LinearAlgebra;

namespace NetworkFilterActors.Leaderless;

/// <summary>
/// One node's share of the filter, and the arithmetic on it: its edges' weights, and taps of its own.
/// </summary>
internal sealed class NodeFilter(int neighbours, int order, bool isLaplacian)
{
    private const double Momentum = 0.8;

    /// <summary>How much of the curvature's estimate is kept from step to step.</summary>
    private const double Memory = 0.8;

    /// <summary>
    /// Taps that followed their own neighbourhood at once would hide its weights' scale, and leave it to drift.
    /// </summary>
    private const double TapStep = 0.1;

    private readonly double[] _velocity = new double[neighbours];
    private readonly double[] _gradientSquares = new double[neighbours];
    private double _residualSquares;
    private int _fittedOrder;

    public double[] Weights { get; } = [.. Enumerable.Repeat(1.0, neighbours)];

    public double[] Taps { get; } = new double[order + 1];

    /// <summary>The products of every two columns, over the rows whose last column is known.</summary>
    public static Matrix<double> Gram(double[][] columns)
    {
        Matrix<double> gram = CreateMatrix.Dense<double>(columns.Length, columns.Length);
        double[] last = columns[^1];
        for (int a = 0; a < columns.Length; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                (double[] left, double[] right, double sum) = (columns[a], columns[b], 0);
                for (int t = 0; t < last.Length; t++)
                {
                    sum += double.IsNaN(last[t]) ? 0 : left[t] * right[t];
                }

                gram[a, b] = gram[b, a] = sum;
            }
        }

        return gram;
    }

    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> values)
    {
        for (int t = 0; t < values.Length; t++)
        {
            sum[t] += factor * values[t];
        }
    }

    /// <summary>This node's entry of S times a signal. A neighbour's that is empty counts as zero.</summary>
    public double[] Shift(double[] own, ReadOnlyMemory<double>[] theirs)
    {
        double[] shifted = new double[own.Length];
        AddScaled(shifted, isLaplacian ? Weights.Sum() : 0, own);
        for (int j = 0; j < neighbours; j++)
        {
            AddScaled(shifted, isLaplacian ? -Weights[j] : Weights[j], theirs[j].Span);
        }

        return shifted;
    }

    /// <summary>
    /// Moves the taps toward the least squares up to some order, which a Gram matrix of the shifted inputs and the
    /// output gives. A new order begins there.
    /// </summary>
    public void FitTaps(Matrix<double> gram, int upTo)
    {
        Vector<double> taps = gram.SubMatrix(0, upTo + 1, 0, upTo + 1).Solve(gram.Column(order + 1, 0, upTo + 1));
        if (taps.All(double.IsFinite))
        {
            double share = upTo == _fittedOrder ? TapStep : 1;
            _fittedOrder = upTo;
            for (int k = 0; k <= order; k++)
            {
                Taps[k] += share * ((k <= upTo ? taps[k] : 0) - Taps[k]);
            }
        }
    }

    /// <summary>Zero in the rows whose output is not known.</summary>
    public double[] Residual(double[][] shifts, double[] outputs)
    {
        double[] residual = Array.ConvertAll(outputs, y => -y);
        for (int k = 0; k <= order; k++)
        {
            AddScaled(residual, Taps[k], shifts[k]);
        }

        residual.AsSpan().Replace(double.NaN, 0);
        return residual;
    }

    /// <summary>Adds one hop's part of each row's derivative by an edge's weight.</summary>
    public void AddDerivatives(
        double[] rows,
        (double[] Own, ReadOnlyMemory<double> Theirs) forward,
        (double[] Own, ReadOnlyMemory<double> Theirs) backward
    )
    {
        ReadOnlySpan<double> theirSignal = forward.Theirs.IsEmpty ? new double[rows.Length] : forward.Theirs.Span;
        ReadOnlySpan<double> theirError = backward.Theirs.IsEmpty ? new double[rows.Length] : backward.Theirs.Span;
        for (int t = 0; t < rows.Length; t++)
        {
            (double signal, double error) = (forward.Own[t], backward.Own[t]);
            rows[t] += isLaplacian
                ? (error - theirError[t]) * (signal - theirSignal[t])
                : error * theirSignal[t] + theirError[t] * signal;
        }
    }

    /// <summary>
    /// Moves each weight by a share of its gradient over its curvature. The curvature is the scatter of the rows'
    /// derivatives over that of the residuals, which needs no further exchange.
    /// </summary>
    public void Step(double[][] derivatives, double[] residual, double share)
    {
        _residualSquares = Memory * _residualSquares + SumOfSquares(residual) / residual.Length;
        for (int j = 0; j < neighbours; j++)
        {
            _gradientSquares[j] = Memory * _gradientSquares[j] + SumOfSquares(derivatives[j]);
            double newton = derivatives[j].Sum() * _residualSquares / _gradientSquares[j];
            _velocity[j] = Momentum * _velocity[j] - (double.IsFinite(newton) ? share * Math.Clamp(newton, -1, 1) : 0);
            Weights[j] = Math.Max(0, Weights[j] + _velocity[j]);
            _velocity[j] = Weights[j] > 0 ? _velocity[j] : 0;
        }
    }

    private static double SumOfSquares(double[] values) => CreateVector.Dense(values) * CreateVector.Dense(values);
}
