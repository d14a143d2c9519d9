using NetworkFilterActors.Graphs;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Stages;

/// <summary>Whether the inputs of each component sum to zero, as the injections into a power grid do.</summary>
internal static class InputBalance
{
    /// <summary>The squared sums are below this share of what independent inputs would give.</summary>
    private const double MostShare = 1e-3;

    public static bool Holds(IReadOnlyList<NodeSignals> signals, Topology topology, int samples)
    {
        double squaredSums = 0;
        double energy = 0;
        foreach (
            IGrouping<int, int> component in Enumerable
                .Range(0, topology.Count)
                .GroupBy(node => topology.Component[node])
        )
        {
            double[] sums = new double[samples];
            double[] squares = new double[samples];
            foreach (NodeSignals node in component.Select(node => signals[node]))
            {
                for (int t = 0; t < samples; t++)
                {
                    double input = node.Guessed?[t] > 0 ? double.NaN : node.X.Span[t];
                    sums[t] += input;
                    squares[t] += input * input;
                }
            }

            squaredSums += sums.Where(double.IsFinite).Sum(sum => sum * sum);
            energy += squares.Where(double.IsFinite).Sum();
        }

        return squaredSums < MostShare * energy;
    }
}
