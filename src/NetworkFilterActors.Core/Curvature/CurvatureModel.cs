using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// The Gauss-Newton matrix that the weights would have if the inputs were uncorrelated. It needs S, the filter and each
/// node's input energy, and no signals. It only shapes the direction: the network still decides every cost and
/// gradient.
/// </summary>
/// <param name="gram">Where the matrix has entries.</param>
/// <param name="refreshSteps">
/// How many steps one factorization serves, so that building takes about as long as the passes do.
/// </param>
internal abstract class CurvatureModel(EdgeGram gram, int refreshSteps)
{
    /// <summary>Protects the coordinator's memory: so many entries take 400 MB.</summary>
    protected const double MostEntries = 5e7;

    public int RefreshSteps => refreshSteps;

    /// <summary>The entries of S, without any taps.</summary>
    protected ShiftSpace Space => gram.Space;

    /// <summary>
    /// The model at a point, with some unknowns held fixed and a fraction of the usual curvature added as damping.
    /// </summary>
    public Preconditioner At(double[] weights, Filter filter, bool[] isFixed, double damping)
    {
        CurvatureTerms terms = TermsAt(Space.Spread(weights), filter);
        double[] scale = Scales();
        EnvelopeMatrix matrix = gram.Assemble(terms.Rows, terms.Pairs);
        ScaleBothSides(matrix, scale);
        Damp(matrix, damping);
        matrix.Decouple(isFixed);
        double[][] coupling = Array.ConvertAll(terms.Coupling, column =>
            Space.Map(p => isFixed[p] ? 0 : column[p] * scale[p])
        );
        return new Preconditioner(matrix, coupling, terms.TapGramOfAllLags(filter.Lags));
    }

    protected abstract CurvatureTerms TermsAt(double[] shift, Filter filter);

    /// <summary>What each unknown's row and column are multiplied by.</summary>
    protected abstract double[] Scales();

    /// <summary>The curvature that the damping is a fraction of.</summary>
    protected abstract double Usual(double[] diagonal);

    private static void ScaleBothSides(EnvelopeMatrix matrix, double[] scale)
    {
        for (int p = 0; p < matrix.Size; p++)
        {
            Span<double> row = matrix.Row(p);
            Simd.Multiply(row, scale.AsSpan(matrix.First(p)), row);
            Simd.AddScaled(row, scale[p] - 1, row);
        }
    }

    private void Damp(EnvelopeMatrix matrix, double damping)
    {
        double[] diagonal = Space.Map(p => Math.Abs(matrix.Diagonal(p)));
        double usual = Usual(diagonal);
        for (int p = 0; p < matrix.Size; p++)
        {
            matrix.Diagonal(p) = diagonal[p] + usual * (1e-13 + damping);
        }
    }
}
