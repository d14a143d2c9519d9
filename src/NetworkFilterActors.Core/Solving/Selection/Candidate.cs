using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>A model that validation has scored.</summary>
/// <param name="Trial">The family and order, and the steps that were best.</param>
/// <param name="FoldErrors">The validation NMSE on each fold.</param>
/// <param name="Weights">
/// Where a converged descent ended; null if the final fit should instead stop after the trial's steps.
/// </param>
internal sealed record Candidate(ModelTrial Trial, double[] FoldErrors, EdgeVector? Weights)
{
    public double Error => Trial.ValidationNmse;

    public bool StopsEarly => Weights is null;

    public bool KeepsPrior => StopsEarly && Trial.Iterations == 0;
}
