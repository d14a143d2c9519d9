using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Inverse;

/// <summary>The curvature of an inverse model, whose output changes by H^-1 dH H^-1 x. It is dense.</summary>
internal sealed class InverseCurvature(EdgeGram gram, SolvedObjective objective)
    : CurvatureModel(gram, refreshSteps: 1 + gram.Space.Topology.Count / 100)
{
    /// <summary>Protects against dense products of N by N matrices that take longer than the solves.</summary>
    private const int MostNodes = 500;

    /// <summary>
    /// An evaluation takes a pass for each step of two solves, so a dense model is worth building at nearly every step.
    /// </summary>
    public static CurvatureModel? IfAffordable(SolvedObjective objective)
    {
        Topology topology = objective.Space.Topology;
        if (topology.Count > MostNodes)
        {
            return null;
        }

        var gram = new EdgeGram(new ShiftSpace(topology, objective.Space.Family), reach: topology.Depth);
        return gram.Entries <= MostEntries ? new InverseCurvature(gram, objective) : null;
    }

    protected override CurvatureBlocks BlocksAt(double[] shift, Filter filter)
    {
        double[] taps = Array.ConvertAll(filter.Coefficients, tap => tap / objective.TapUnit);
        var derivatives = FilterDerivatives.Of(SparseRows.OfSlots(Space.Topology, shift), filter.Basis, taps);
        SparseRows inverse = Invert(
            SparseRows.Sum([.. taps.Zip(derivatives.ByTap)]),
            objective.IsSingular ? Space.Topology.Component : null
        );
        SampleWindow window = objective.Window;
        var inputs = SparseRows.Diagonal(
            window.InputEnergy.Values.Select(energy => Math.Sqrt(2 * energy / window.Energy) / objective.TapUnit)
        );
        derivatives = derivatives with { ByTap = derivatives.ByTap[objective.HeldTaps..] };
        return CurvatureTerms
            .Of(Space, [derivatives.After(inverse).Times(inverse.Times(inputs))])
            .Assemble(Pattern, Space.Map(_ => 1), lags: 1);
    }

    /// <summary>
    /// An inverse is far more curved along its weak edges than along the others, so one of the least sets its damping.
    /// </summary>
    protected override double Usual(double[] diagonal) => diagonal.Order().ElementAt(diagonal.Length / 10);

    /// <summary>
    /// With components, the null space is the constant on each. It is filled in for the inversion, and taken out
    /// after.
    /// </summary>
    private static SparseRows Invert(SparseRows filter, int[]? components)
    {
        Dictionary<int, int> sizes = (components ?? []).CountBy(component => component).ToDictionary();
        double Mean(int i, int j) =>
            components is not null && components[i] == components[j] ? 1.0 / sizes[components[i]] : 0;
        Matrix<double> means = CreateMatrix.Dense<double>(filter.Size, filter.Size, Mean);
        Matrix<double> filled = CreateMatrix.DenseOfRowArrays(filter.ToDense()) + means;
        return SparseRows.Dense((filled.Inverse() - means).ToRowArrays());
    }
}
