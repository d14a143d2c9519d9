using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>
/// The Gauss-Newton matrix that the weights would have if the inputs were uncorrelated. It needs S, the filter and each
/// node's input energy, and no signals. It only shapes the direction: the network still decides every cost and
/// gradient.
/// </summary>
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

    /// <summary>The entries of S, without any taps.</summary>
    private ShiftSpace Space => _gram.Space;

    private int Order => _objective.Order;

    /// <summary>The model, or null where the graph is too large or its hubs couple too many edges.</summary>
    public static CurvatureModel? IfAffordable(Objective objective, int leastRefreshSteps = 1, bool isInsisted = false)
    {
        if (objective is InverseObjective)
        {
            return ForInverse(objective);
        }

        var gram = new EdgeGram(objective.Space, objective.Order - 1);
        double passWork = Math.Max(
            4.0 * objective.Order * objective.Space.Topology.SlotCount * objective.Window.Count,
            2e6
        );
        int pairs = objective.Space.IsDirected ? objective.Order * objective.Order : objective.Order;
        double passes = (gram.FactorWork + 20 * pairs * gram.Entries) / passWork;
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
        (CurvatureTerms terms, double[] scale) = _objective is InverseObjective inverse
            ? (InverseTerms.At(inverse, Space, point), Space.Map(_ => 1))
            : (TermsAt(Space.Spread(point.Weights.Values), point.Filter), InputScales());
        EnvelopeMatrix matrix = _gram.Assemble(terms.Rows, terms.Pairs);
        ScaleBothSides(matrix, scale);
        Damp(matrix, damping);
        matrix.Decouple(isFixed);
        double[][] coupling = Array.ConvertAll(terms.Coupling, column =>
            Space.Map(p => isFixed[p] ? 0 : column[p] * scale[p])
        );
        return new Preconditioner(matrix, coupling, terms.TapGramOfAllLags(point.Filter.Lags));
    }

    /// <summary>
    /// An evaluation takes a pass for each step of two solves, so a dense model is worth building at every step.
    /// </summary>
    private static CurvatureModel? ForInverse(Objective objective)
    {
        Topology topology = objective.Space.Topology;
        if (topology.Count > InverseTerms.MostNodes)
        {
            return null;
        }

        var gram = new EdgeGram(new ShiftSpace(topology, objective.Space.Family), reach: topology.Depth);
        return gram.Entries <= MostEntries ? new(objective, gram, refreshSteps: 1 + topology.Count / 100) : null;
    }

    private CurvatureTerms TermsAt(double[] shift, Filter filter)
    {
        SampleWindow window = _objective.Window;
        if (!Space.IsDirected && !window.HasMutedNodes)
        {
            return new SymmetricTerms(Space, shift, filter).Build();
        }

        var matrix = SparseRows.OfSlots(Space.Topology, shift);
        IEnumerable<FilterDerivatives> byLag = filter.ByLag.Select(lag =>
            FilterDerivatives.Of(matrix, filter.Basis, lag)
        );
        if (window.HasMutedNodes)
        {
            var outputs = SparseRows.Diagonal(window.InputEnergy.Values.Select(energy => energy > 0 ? 1.0 : 0));
            byLag = byLag.Select(derivatives => derivatives.After(outputs));
        }

        return CurvatureTerms.Of(Space, [.. byLag]);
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

    /// <summary>
    /// An inverse is far more curved along its weak edges than along the others, so the least of them sets its
    /// damping.
    /// </summary>
    private void Damp(EnvelopeMatrix matrix, double damping)
    {
        IEnumerable<double> diagonal = Enumerable.Range(0, matrix.Size).Select(p => Math.Abs(matrix.Diagonal(p)));
        double usual =
            _objective is InverseObjective ? diagonal.Order().ElementAt(matrix.Size / 10) : diagonal.Average();
        for (int p = 0; p < matrix.Size; p++)
        {
            matrix.Diagonal(p) = Math.Abs(matrix.Diagonal(p)) + usual * (1e-13 + damping);
        }
    }

    private double[] InputScales()
    {
        // Energies that differ only by chance count as equal: scaling by their noise would blur the directions of low
        // curvature.
        SampleWindow window = _objective.Window;
        double[] measured = window.InputEnergy.Values;
        if (window.HasMutedNodes)
        {
            // A muted node reports no energy, though its input still counts.
            double usual = measured.Where(energy => energy > 0).Average();
            measured = Array.ConvertAll(measured, energy => energy > 0 ? energy : usual);
        }

        double mean = measured.Average();
        double variance = measured.Average(energy => (energy - mean) * (energy - mean));
        bool areEqual = variance < 8 * mean * mean / window.Count;
        double[] energies = window.Weighting is null ? measured : EvenedOut(measured);
        double Energy(int node) => areEqual ? mean : energies[node];
        int[] otherEnd = Space.IsDirected ? Space.Source : Space.Target;
        return Space.Map(p => Math.Sqrt((Energy(Space.Source[p]) + Energy(otherEnd[p])) / window.Energy));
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
}
