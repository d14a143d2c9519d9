using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Solvers.Newton;

/// <summary>
/// The Gauss-Newton matrix that the weights would have if the inputs were uncorrelated. It needs S, the filter and each
/// node's input energy, and no signals. It only shapes the direction: the network still decides every cost and
/// gradient.
/// </summary>
/// <remarks>
/// The filter's derivative along E is the divided difference d(x, y) = (h(x) - h(y)) / (x - y), with x and y standing
/// for S to the left and right of E. Writing d^2 as the sum of C[p, q] P_p(x) P_q(y) gives the form that
/// <see cref="EdgeGram"/> assembles.
/// </remarks>
internal sealed class CurvatureModel
{
    /// <summary>The model is used if one build costs no more than this many gradient passes.</summary>
    private const int MostPassesPerBuild = 400;

    private const double MostEntries = 5e7;

    /// <summary>Up to this many multiply-adds, nothing is gained by building less often.</summary>
    private const double CheapBuild = 3e7;

    private readonly Objective _objective;
    private readonly EdgeGram _gram;

    private CurvatureModel(Objective objective, EdgeGram gram, int refreshSteps)
    {
        _objective = objective;
        _gram = gram;
        RefreshSteps = refreshSteps;
    }

    /// <summary>
    /// How many steps one factorization serves, so that building takes about as long as the passes do.
    /// </summary>
    public int RefreshSteps { get; }

    private ShiftSpace Space => _objective.Space;

    private int Order => _objective.Order;

    /// <summary>The model, or null where the graph is too large or its hubs couple too many edges.</summary>
    public static CurvatureModel? IfAffordable(Objective objective, int leastRefreshSteps = 1, bool isInsisted = false)
    {
        var gram = new EdgeGram(objective.Space, objective.Order - 1);
        double passWork = Math.Max(
            4.0 * objective.Order * objective.Space.Topology.SlotCount * objective.Window.Count,
            2e6
        );
        double passes = (gram.FactorWork + 20 * objective.Order * gram.Entries) / passWork;
        bool isAffordable = isInsisted
            ? gram.Entries <= 10 * MostEntries
            : passes <= MostPassesPerBuild && gram.Entries <= MostEntries;
        return isAffordable
            ? new(objective, gram, (int)Math.Clamp(passes, gram.FactorWork > CheapBuild ? leastRefreshSteps : 1, 40))
            : null;
    }

    /// <summary>
    /// The model at a point, with some unknowns held fixed and a fraction of the mean curvature added as damping.
    /// </summary>
    public Preconditioner At(Point point, bool[] isFixed, double damping)
    {
        double[] shift = Space.Spread(point.Weights);
        double[] scale = InputScales();
        Basis basis = Basis.OrthogonalOn(Space.Topology, shift, 2 * Order);
        double[][] factors = DifferenceFactors(basis, point.Filter.Coefficients);
        var responses = new ImpulseResponses(Space.Topology, shift, basis, SquaredDifference(basis, factors));

        EnvelopeMatrix matrix = _gram.Assemble(responses.Rows, 2 * Order - 1);
        ScaleBothSides(matrix, scale);
        Damp(matrix, damping);
        matrix.Decouple(isFixed);

        // The taps couple to the weights through h'(S) P_k(S).
        double[] slope = Slope(basis, factors);
        double[][] coupling = new double[Order + 1][];
        for (int k = 0; k <= Order; k++)
        {
            double[] column = Space.Gather(responses.OnSlots(Times(basis, k, slope)), 1);
            coupling[k] = Space.Map(p => isFixed[p] ? 0 : column[p] * scale[p]);
        }

        return new Preconditioner(matrix, coupling, TapGram(basis, responses));
    }

    private static void ScaleBothSides(EnvelopeMatrix matrix, double[] scale)
    {
        for (int p = 0; p < matrix.Size; p++)
        {
            Span<double> row = matrix.Row(p);
            Simd.Multiply(row, scale.AsSpan(matrix.First(p)), row);
            Simd.AddScaled(row, scale[p] - 1, row);
        }
    }

    private static void Damp(EnvelopeMatrix matrix, double damping)
    {
        double mean = Enumerable.Range(0, matrix.Size).Average(p => Math.Abs(matrix.Diagonal(p)));
        for (int p = 0; p < matrix.Size; p++)
        {
            matrix.Diagonal(p) = Math.Abs(matrix.Diagonal(p)) + mean * (1e-13 + damping);
        }
    }

    /// <summary>h'(x) = d(x, x).</summary>
    private double[] Slope(Basis basis, double[][] factors)
    {
        double[] slope = new double[2 * Order + 1];
        for (int k = 0; k < Order; k++)
        {
            Simd.AddScaled(slope, 1, Times(basis, k, factors[k]));
        }

        return slope;
    }

    /// <summary>The taps couple to each other through the traces of P_k P_l.</summary>
    private double[] TapGram(Basis basis, ImpulseResponses responses)
    {
        double[] gram = new double[Gram.Size(Order + 1)];
        for (int k = 0; k <= Order; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                gram[Gram.Size(k) + l] = responses.Trace(Times(basis, l, Single(k)));
            }
        }

        return gram;
    }

    private double[] InputScales()
    {
        // Energies that differ only by chance count as equal: scaling by their noise would blur the directions of low
        // curvature.
        SampleWindow window = _objective.Window;
        double mean = window.InputEnergy.Average();
        double variance = window.InputEnergy.Average(energy => (energy - mean) * (energy - mean));
        bool areEqual = variance < 8 * mean * mean / window.Count;

        double[] energies = window.Weighting is null ? window.InputEnergy : EvenedOut(window.InputEnergy);
        double Energy(int node) => areEqual ? mean : energies[node];
        return Space.Map(p => Math.Sqrt((Energy(Space.Low[p]) + Energy(Space.High[p])) / window.Energy));
    }

    /// <summary>
    /// Under a weighting, an edge's curvature comes from the outputs around it too, and modest differences between
    /// nodes are better ignored.
    /// </summary>
    private double[] EvenedOut(double[] energies)
    {
        const double Modest = 4;
        const double NeighboursShare = 0.1;
        Topology topology = Space.Topology;
        double usual = Math.Max(energies.Order().ElementAt(energies.Length / 2), energies.Average() / Modest);
        for (int hop = 1; hop < Math.Max(2, Order); hop++)
        {
            double[] before = energies;
            double Around(int node) =>
                topology.Neighbours(node).ToArray().Select(other => before[other]).DefaultIfEmpty().Average();
            energies = [.. before.Select((own, node) => Math.Max(own, NeighboursShare * Around(node)))];
        }

        return Array.ConvertAll(energies, energy =>
            energy > usual / Modest && energy < usual * Modest ? usual : energy
        );
    }

    /// <summary>
    /// The polynomials a_k of d(x, y) = sum of a_k(x) P_k(y). They follow the gradient's adjoint recurrence.
    /// </summary>
    private double[][] DifferenceFactors(Basis basis, double[] coefficients)
    {
        double[][] factors = [.. Enumerable.Range(0, Order + 2).Select(_ => new double[2 * Order + 1])];
        for (int k = Order - 1; k >= 0; k--)
        {
            double[] adjoint = basis.TimesS(factors[k + 1]);
            adjoint[0] += coefficients[k + 1];
            Simd.AddScaled(adjoint, -basis.Steps[k + 1].Centre, factors[k + 1]);
            Simd.AddScaled(adjoint, k + 2 < Order ? -basis.Steps[k + 2].Lag : 0, factors[k + 2]);
            Simd.AddScaled(factors[k], basis.Steps[k].Gain, adjoint);
        }

        return factors;
    }

    private double[][] SquaredDifference(Basis basis, double[][] factors)
    {
        double[][] square = [.. Enumerable.Range(0, 2 * Order - 1).Select(_ => new double[2 * Order - 1])];
        for (int k = 0; k < Order; k++)
        {
            for (int l = 0; l <= k; l++)
            {
                double[] left = basis.Apply(factors[k].AsSpan(0, Order - k), factors[l], basis.TimesS);
                double[] right = Times(basis, l, Single(k));
                for (int p = 0; p < square.Length; p++)
                {
                    Simd.AddScaled(square[p], (k == l ? 1 : 2) * left[p], right);
                }
            }
        }

        return square;
    }

    private double[] Single(int k) => [.. new double[k], 1, .. new double[2 * Order - k]];

    /// <summary>P_k times a polynomial.</summary>
    private double[] Times(Basis basis, int k, double[] polynomial) =>
        basis.Apply(Single(k).AsSpan(0, k + 1), polynomial, basis.TimesS);
}
