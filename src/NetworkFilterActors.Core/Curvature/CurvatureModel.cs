using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// A Gauss-Newton matrix of the weights and the taps, as a fixed coordinator builds it from S and the filter. It only
/// shapes the direction: the network still decides every cost and gradient.
/// </summary>
/// <param name="gram">Where the matrix has entries.</param>
/// <param name="refreshSteps">
/// How many steps one factorization serves, so that building takes about as long as the passes do.
/// </param>
internal abstract class CurvatureModel(EdgeGram gram, int refreshSteps)
{
    /// <summary>Protects the coordinator's memory: so many entries take 400 MB.</summary>
    protected const double MostEntries = 5e7;

    /// <summary>
    /// Protects against a model that costs more than the steps that it saves: one build may take as long as this many
    /// gradient passes.
    /// </summary>
    private const int MostPassesPerBuild = 400;

    /// <summary>Up to this many multiply-adds, nothing is gained by building less often.</summary>
    private const double CheapBuild = 3e7;

    public int RefreshSteps => refreshSteps;

    protected EdgeGram Pattern => gram;

    /// <summary>The entries of S, without any taps.</summary>
    protected ShiftSpace Space => gram.Space;

    /// <summary>
    /// The model at a point, with some unknowns held fixed and a fraction of the usual curvature added as damping.
    /// </summary>
    public Preconditioner At(double[] weights, Filter filter, bool[] isFixed, double damping)
    {
        (EnvelopeMatrix matrix, double[][] coupling, double[] taps) = BlocksAt(Space.Spread(weights), filter);
        double[] diagonal = Space.Map(p => Math.Abs(matrix.Diagonal(p)));
        double usual = Usual(diagonal);
        for (int p = 0; p < matrix.Size; p++)
        {
            matrix.Diagonal(p) = diagonal[p] + usual * (1e-13 + damping);
        }

        matrix.Decouple(isFixed);
        return new Preconditioner(
            matrix,
            Array.ConvertAll(coupling, column => Space.Map(p => isFixed[p] ? 0 : column[p])),
            taps
        );
    }

    /// <summary>How many steps one build should serve, or null if it costs too much.</summary>
    /// <param name="gram">Where the matrix has entries.</param>
    /// <param name="assembly">The multiply-adds that filling them takes.</param>
    /// <param name="budget">What the passes cost.</param>
    protected static int? StepsPerBuild(EdgeGram gram, double assembly, CurvatureBudget budget)
    {
        double passes = (gram.FactorWork + assembly) / Math.Max(budget.PassWork, 2e6);
        bool isAffordable = budget.IsInsisted
            ? gram.Entries <= 10 * MostEntries
            : passes <= MostPassesPerBuild && gram.Entries <= MostEntries;
        return isAffordable
            ? (int)Math.Clamp(passes, gram.FactorWork > CheapBuild ? budget.LeastRefreshSteps : 1, 40)
            : null;
    }

    protected abstract CurvatureBlocks BlocksAt(double[] shift, Filter filter);

    /// <summary>The curvature that the damping is a fraction of.</summary>
    protected virtual double Usual(double[] diagonal) => diagonal.Average();
}

/// <param name="Weights">The part among the weights.</param>
/// <param name="Coupling">For each tap, its part with the weights.</param>
/// <param name="Taps">The lower triangle of the part among the taps.</param>
internal sealed record CurvatureBlocks(EnvelopeMatrix Weights, double[][] Coupling, double[] Taps);

/// <param name="PassWork">The multiply-adds of one gradient pass on the samples.</param>
/// <param name="LeastRefreshSteps">For how many steps a costly model must serve.</param>
/// <param name="IsInsisted">Only memory rules a model out.</param>
internal readonly record struct CurvatureBudget(double PassWork, int LeastRefreshSteps, bool IsInsisted)
{
    /// <summary>The white model is only close, and its products would have to be corrected by passes.</summary>
    public bool MustBeTrue { get; init; }
}
