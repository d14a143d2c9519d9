using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// The curvature that y = h(S) x would have if the inputs were uncorrelated. It needs only each node's input energy,
/// and is sparser than the true one.
/// </summary>
internal sealed class WhiteCurvature(EdgeGram gram, int refreshSteps, int order, InputEnergies inputs)
    : CurvatureModel(gram, refreshSteps)
{
    /// <summary>The model, or null where the graph is too large or its hubs couple too many edges.</summary>
    public static CurvatureModel? IfAffordable(
        ShiftSpace space,
        int order,
        InputEnergies inputs,
        CurvatureBudget budget
    )
    {
        var gram = new EdgeGram(space, order - 1);
        int pairs = space.Shape.IsSymmetric ? order : order * order;
        return StepsPerBuild(gram, 20 * pairs * gram.Entries, budget) is { } steps
            ? new WhiteCurvature(gram, steps, order, inputs)
            : null;
    }

    protected override CurvatureBlocks BlocksAt(double[] shift, Filter filter) =>
        TermsAt(shift, filter).Assemble(Pattern, Scales(), filter.Lags);

    private CurvatureTerms TermsAt(double[] shift, Filter filter)
    {
        if (Space.Shape.IsSymmetric && inputs.CountsOutputsAlike)
        {
            return new SymmetricTerms(Space, shift, filter).Build();
        }

        var matrix = SparseRows.OfSlots(Space.Topology, shift);
        IEnumerable<FilterDerivatives> byLag = filter.ByLag.Select(lag =>
            FilterDerivatives.Of(matrix, filter.Basis, lag)
        );
        return CurvatureTerms.Of(Space, [.. byLag.Select(inputs.AtTheOutputs)]);
    }

    private double[] Scales()
    {
        double[] energies = inputs.Smoothed(Space.Topology, order);
        int[] otherEnd = Space.Shape.IsSymmetric ? Space.Target : Space.Source;
        return Space.Map(p => Math.Sqrt((energies[Space.Source[p]] + energies[otherEnd[p]]) / inputs.OutputEnergy));
    }
}
