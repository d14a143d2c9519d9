using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Newton;

/// <summary>
/// The curvature's terms for an inverse model, whose output changes by H^-1 dH H^-1 x. They are dense.
/// </summary>
internal static class InverseTerms
{
    public const int MostNodes = 500;

    public static CurvatureTerms At(InverseObjective objective, ShiftSpace space, Point point)
    {
        var shift = SparseRows.OfSlots(space.Topology, space.Spread(point.Weights.Values));
        double[] taps = Array.ConvertAll(point.Filter.Coefficients, tap => tap / objective.TapUnit);
        var derivatives = FilterDerivatives.Of(shift, point.Filter.Basis, taps);
        SparseRows filter = SparseRows.Sum([.. taps.Zip(derivatives.ByTap)]);
        SparseRows inverse = Invert(filter, objective.IsSingular ? space.Topology.Component : null);

        SampleWindow window = objective.Window;
        var inputs = SparseRows.Diagonal(
            window.InputEnergy.Values.Select(energy => Math.Sqrt(2 * energy / window.Energy) / objective.TapUnit)
        );
        derivatives = derivatives with { ByTap = derivatives.ByTap[objective.HeldTaps..] };
        return CurvatureTerms.Of(space, [derivatives.After(inverse).Times(inverse.Times(inputs))]);
    }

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
