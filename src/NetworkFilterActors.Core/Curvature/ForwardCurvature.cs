using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Curvature;

/// <summary>The curvature of y = h(S) x. It is sparse, since an output depends only on the edges near it.</summary>
internal sealed class ForwardCurvature(EdgeGram gram, int refreshSteps, int order, InputEnergies inputs)
    : CurvatureModel(gram, refreshSteps)
{
    /// <summary>
    /// Protects against a model that costs more than the steps that it saves: one build may take as long as this many
    /// gradient passes.
    /// </summary>
    private const int MostPassesPerBuild = 400;

    /// <summary>Up to this many multiply-adds, nothing is gained by building less often.</summary>
    private const double CheapBuild = 3e7;

    /// <summary>The model, or null where the graph is too large or its hubs couple too many edges.</summary>
    public static CurvatureModel? IfAffordable(
        ShiftSpace space,
        int order,
        InputEnergies inputs,
        int leastRefreshSteps,
        bool isInsisted
    )
    {
        var gram = new EdgeGram(space, order - 1);
        double passWork = Math.Max(4.0 * order * space.Topology.SlotCount * inputs.Samples, 2e6);
        int pairs = space.Shape.IsSymmetric ? order : order * order;
        double passes = (gram.FactorWork + 20 * pairs * gram.Entries) / passWork;
        bool isAffordable = isInsisted
            ? gram.Entries <= 10 * MostEntries
            : passes <= MostPassesPerBuild && gram.Entries <= MostEntries;
        int refreshSteps = (int)Math.Clamp(passes, gram.FactorWork > CheapBuild ? leastRefreshSteps : 1, 40);
        return isAffordable ? new ForwardCurvature(gram, refreshSteps, order, inputs) : null;
    }

    protected override CurvatureTerms TermsAt(double[] shift, Filter filter)
    {
        if (Space.Shape.IsSymmetric && inputs.HasEveryOutput)
        {
            return new SymmetricTerms(Space, shift, filter).Build();
        }

        var matrix = SparseRows.OfSlots(Space.Topology, shift);
        IEnumerable<FilterDerivatives> byLag = filter.ByLag.Select(lag =>
            FilterDerivatives.Of(matrix, filter.Basis, lag)
        );
        return CurvatureTerms.Of(Space, [.. byLag.Select(inputs.AtTheOutputs)]);
    }

    protected override double[] Scales()
    {
        double[] energies = inputs.Smoothed(Space.Topology, order);
        int[] otherEnd = Space.Shape.IsSymmetric ? Space.Target : Space.Source;
        return Space.Map(p => Math.Sqrt((energies[Space.Source[p]] + energies[otherEnd[p]]) / inputs.OutputEnergy));
    }

    protected override double Usual(double[] diagonal) => diagonal.Average();
}
