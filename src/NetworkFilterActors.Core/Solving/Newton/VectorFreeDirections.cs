using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>
/// An elected leader's directions, by the vector-free L-BFGS of Chen, Wang and Zhou (NIPS 2014). One sum brings all the
/// inner products of the corrections and the gradient. The two-loop recursion then runs on coordinates in that basis,
/// and the nodes combine their own entries.
/// </summary>
/// <param name="unknowns">The unknowns.</param>
/// <param name="curvatures">
/// Each unknown's own curvature, up to a factor, and what stands in where that is 0; null if all count as equal.
/// </param>
internal sealed class VectorFreeDirections(Unknowns unknowns, (EdgeVector Own, double Least)? curvatures) : IDirections
{
    /// <summary>The products that a step sums grow with the square of this.</summary>
    public int MemoryLength => 8;

    public async Task<(Descent State, EdgeVector Direction)> FromAsync(Descent state)
    {
        Point here = state.Point;
        EdgeVector free = unknowns.Make(Formula.Freedom, [Margin(state)], here.Weights, here.Gradient);
        EdgeVector inverse = curvatures is var (own, least)
            ? unknowns.Make(Formula.Quotient, [least], free, own)
            : free;
        EdgeVector[] steps = [.. state.Memory.Select(pair => pair.Step)];
        EdgeVector[] slopes = [.. state.Memory.Select(pair => pair.Change), here.Gradient];

        var basis = new Coordinates(steps, slopes, free, inverse);
        double[] sums = await unknowns.DotsAsync([.. basis.Products, new Dot(here.Weights, here.Weights)]);
        double[] direction = basis.Direction(sums, (slope, length) =>
            QuasiNewtonStep.CautiousLength(here.Cost, sums[^1], slope) / length
        );

        // The gradient's factor is 0, and keeps the list from being empty.
        EdgeVector alongSteps = unknowns.Make(
            Formula.Combination,
            [.. direction[..steps.Length], 0],
            [.. steps, here.Gradient]
        );
        EdgeVector alongSlopes = unknowns.Make(Formula.Combination, direction[^slopes.Length..], slopes);
        return (state, unknowns.Make(Formula.Direction, [], free, here.Weights, alongSteps, inverse, alongSlopes));
    }

    /// <summary>The root of the last decrease stands in for the last step's largest change, which is no sum.</summary>
    private static double Margin(Descent state) =>
        state is { Memory: [_, ..], Costs: [.., var before, var after] }
            ? Math.Min(QuasiNewtonStep.BoundMargin, Math.Sqrt(before - after))
            : 0;

    /// <summary>
    /// Coordinates along the steps, then the slopes (the changes and the gradient), then the preconditioned slopes.
    /// </summary>
    private sealed class Coordinates
    {
        private readonly int _steps;
        private readonly int _slopes;
        private readonly List<(int Row, int Column, Dot Dot)> _entries = [];

        /// <summary>Lists only the products that the recursion takes.</summary>
        public Coordinates(EdgeVector[] steps, EdgeVector[] slopes, EdgeVector free, EdgeVector inverse)
        {
            _steps = steps.Length;
            _slopes = slopes.Length;
            for (int i = 0; i < _steps; i++)
            {
                _entries.Add((i, i, new Dot(steps[i], steps[i])));
                _entries.AddRange(
                    Enumerable.Range(i, _slopes - i).Select(j => (i, Slope(j), new Dot(steps[i], slopes[j], free)))
                );
            }

            for (int i = 0; i < _slopes; i++)
            {
                _entries.Add((Slope(i), Slope(i), new Dot(slopes[i], slopes[i], free)));
                _entries.AddRange(
                    Enumerable
                        .Range(i, _slopes - i)
                        .Select(j => (Slope(i), Solved(j), new Dot(slopes[i], slopes[j], inverse)))
                );
            }
        }

        public IEnumerable<Dot> Products => _entries.Select(entry => entry.Dot);

        private int Size => _steps + 2 * _slopes;

        /// <param name="sums">The values of the products.</param>
        /// <param name="firstScale">From the lengths of the gradient and, roughly, of its preconditioned form.</param>
        public double[] Direction(double[] sums, Func<double, double, double> firstScale)
        {
            double[][] gram = GramOf(sums);
            double Dot(double[] a, double[] b) => Simd.Dot(a, Array.ConvertAll(gram, row => Simd.Dot(row, b)));

            int gradient = _slopes - 1;
            double solvedSlope = gram[Slope(gradient)][Solved(gradient)];
            var memory = new LimitedMemory(
                Enumerable.Range(0, _steps).Select(i => (Along(i), Along(Slope(i)))),
                held: [],
                Dot
            );
            return memory.Direction(Along(Slope(gradient)), Precondition, slope =>
                firstScale(slope, solvedSlope / slope)
            );
        }

        private int Slope(int index) => _steps + index;

        private int Solved(int index) => _steps + _slopes + index;

        private double[] Along(int index) => [.. new double[index], 1, .. new double[Size - index - 1]];

        private void Precondition(double[] coordinates)
        {
            Span<double> slopes = coordinates.AsSpan(Slope(0), _slopes);
            slopes.CopyTo(coordinates.AsSpan(Solved(0)));
            slopes.Clear();
        }

        private double[][] GramOf(double[] sums)
        {
            double[][] gram = [.. Enumerable.Range(0, Size).Select(_ => new double[Size])];
            foreach (((int row, int column, _), double sum) in _entries.Zip(sums))
            {
                gram[row][column] = sum;
                gram[column][row] = sum;
                if (column >= Solved(0))
                {
                    gram[column - _slopes][row + _slopes] = sum;
                    gram[row + _slopes][column - _slopes] = sum;
                }
            }

            return gram;
        }
    }
}
