using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using static NetworkFilterActors.Core.Tests.PassBench;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The Gauss-Newton matrix on white inputs, against a Jacobian from finite differences.</summary>
public class CurvatureTests
{
    public static TheoryData<int, ShiftFamily> Cases
    {
        get
        {
            var cases = new TheoryData<int, ShiftFamily>();
            Enumerable.Range(0, 16).ToList().ForEach(seed => cases.Add(seed, (ShiftFamily)(seed / 4)));
            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_terms_are_the_inner_products_of_the_filters_derivatives(int seed, ShiftFamily family)
    {
        const int Order = 3;
        var bench = new PassBench(seed);
        var space = new ShiftSpace(bench.Topology, family);
        double[] weights = bench.Random.Gaussians(space.Count, 0.5);
        double[] slots = space.Spread(weights);
        var filter = new Filter(Basis.OrthogonalOn(bench.Topology, slots, Order), bench.Random.Gaussians(Order + 1, 1));
        Vector<double> Response(double[] at, double[] coefficients)
        {
            Matrix<double> s = bench.Dense(space.Spread(at));
            IEnumerable<Matrix<double>> terms = new Filter(filter.Basis, coefficients)
                .Taps()
                .Select((tap, k) => tap * s.Power(k));
            return CreateVector.DenseOfEnumerable(terms.Aggregate((a, b) => a + b).Enumerate());
        }

        Matrix<double> byWeight = Jacobian(weights, at => Response(at, filter.Coefficients));
        Matrix<double> byTap = Jacobian(filter.Coefficients, at => Response(weights, at));
        var derivatives = FilterDerivatives.Of(
            SparseRows.OfSlots(bench.Topology, slots),
            filter.Basis,
            filter.Coefficients
        );
        CurvatureTerms[] ways =
        [
            CurvatureTerms.Of(space, [derivatives]),
            .. space.Shape.IsSymmetric ? new[] { new SymmetricTerms(space, slots, filter).Build() } : [],
        ];

        foreach (CurvatureTerms terms in ways)
        {
            EnvelopeMatrix matrix = new EdgeGram(space, reach: Order - 1).Assemble(terms.Rows, terms.Pairs);
            double Entry(int e, int f) => f < matrix.First(e) ? 0 : matrix.Row(e)[f - matrix.First(e)];
            AssertClose(
                Lower(byWeight.TransposeThisAndMultiply(byWeight)),
                Lower(CreateMatrix.Dense(space.Count, space.Count, (e, f) => f <= e ? Entry(e, f) : 0)),
                1e-6
            );
            AssertClose(
                byWeight.TransposeThisAndMultiply(byTap).Enumerate(),
                terms.Coupling.SelectMany(tap => tap),
                1e-6
            );
            AssertClose(Lower(byTap.TransposeThisAndMultiply(byTap)), terms.TapGram, 1e-6);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void Sparse_rows_multiply_add_and_transpose_as_dense_matrices_do(int seed)
    {
        var bench = new PassBench(seed);
        double[] other = bench.Random.Gaussians(bench.Slots.Length, 1);
        (SparseRows a, SparseRows b) = (
            SparseRows.OfSlots(bench.Topology, bench.Slots),
            SparseRows.OfSlots(bench.Topology, other)
        );
        AssertClose(
            (2 * bench.S * bench.Dense(other).Transpose() - bench.S).ToRowMajorArray(),
            SparseRows.Sum((2, a.Times(b.Transposed())), (-1, a)).ToDense().SelectMany(row => row)
        );
    }

    private static Matrix<double> Jacobian(double[] at, Func<double[], Vector<double>> response)
    {
        const double Step = 1e-5;
        Vector<double> Moved(int p, double by) => response([.. at.Select((value, i) => i == p ? value + by : value)]);
        return CreateMatrix.DenseOfColumnVectors(at.Select((_, p) => (Moved(p, Step) - Moved(p, -Step)) / (2 * Step)));
    }

    private static IEnumerable<double> Lower(Matrix<double> matrix) =>
        matrix.EnumerateRows().SelectMany((row, i) => row.Take(i + 1));
}
