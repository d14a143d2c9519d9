using NetworkFilterActors.Algebra;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solvers;

/// <summary>A range of samples, with the energies that the nodes reported for it.</summary>
/// <param name="First">The first sample.</param>
/// <param name="Count">The number of training samples.</param>
/// <param name="Validation">The number of validation samples after them.</param>
/// <param name="Energy">The training outputs' sum of squares.</param>
/// <param name="ValidationEnergy">The validation outputs' sum of squares.</param>
/// <param name="InputEnergy">Each node's sum of squared inputs.</param>
internal sealed record SampleWindow(
    int First,
    int Count,
    int Validation,
    double Energy,
    double ValidationEnergy,
    double[] InputEnergy
)
{
    public PassSpec Spec(PassKind kind, Basis basis) => new(kind, basis, First, Count);

    public PassSpec Spec(PassKind kind, Filter filter) =>
        Spec(kind, filter.Basis) with
        {
            Coefficients = filter.Coefficients,
        };
}
