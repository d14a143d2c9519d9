using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// The extreme eigenvalues of S: Lanczos steps give a tridiagonal matrix, and bisection finds its ends.
/// </summary>
internal static class Spectrum
{
    private const int MostSteps = 30;
    private const int Bisections = 40;

    public static (double Low, double High) RangeOf(FilterModel model, Topology topology)
    {
        double[] shift = model.Slots(topology);
        Recurrence[] steps = Basis.OrthogonalOn(topology, shift, Math.Min(MostSteps, topology.Count)).Steps;
        return (Eigenvalue(steps, rank: 1), Eigenvalue(steps, rank: steps.Length));
    }

    private static double Eigenvalue(Recurrence[] steps, int rank)
    {
        double high = steps.Max(step => Math.Abs(step.Centre)) + 2 * steps.Max(step => step.Lag) + 1e-9;
        double low = -high;
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = CountBelow(steps, middle) >= rank ? (low, middle) : (middle, high);
        }

        return low;
    }

    /// <summary>As many eigenvalues lie below a value as the matrix minus that value has negative pivots.</summary>
    private static int CountBelow(Recurrence[] steps, double value)
    {
        int count = 0;
        double pivot = 1;
        foreach (Recurrence step in steps)
        {
            pivot = step.Centre - value - step.Lag * step.Lag / pivot;
            count += pivot < 0 ? 1 : 0;
        }

        return count;
    }
}
