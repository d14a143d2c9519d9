using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// A test of whether some regressors explain more of the nodes' residuals than noise would let them. Each node is
/// measured against its own noise, and the test needs only sums.
/// </summary>
/// <param name="sums">The nodes' misfits.</param>
/// <param name="absorbed">How many of the regressors' degrees of freedom the fit has used up already.</param>
/// <param name="slack">How many times as much as even noise this noise may explain by chance.</param>
internal sealed class Excess(MisfitSums sums, double absorbed, double slack)
{
    /// <summary>In standard deviations. It is high, since real noise is neither Gaussian nor independent.</summary>
    private const double Significant = 4;

    /// <summary>A smaller share of the squared residual does not matter, however sure it is.</summary>
    private const double LeastShare = 0.002;

    /// <summary>The share of the squared residual that the regressors explain.</summary>
    public double Explained => sums.Explained / sums.Energy;

    /// <summary>The share that they would explain of noise alone.</summary>
    public double ByChance => sums.ByChance / sums.Energy;

    public double Regressors => sums.Regressors;

    public bool IsSignificant
    {
        get
        {
            double excess = sums.Excess(absorbed, slack);
            return excess > Significant * Math.Sqrt(sums.Variance) && excess > LeastShare * sums.Energy;
        }
    }

    /// <summary>The nodes with the most excess, which together hold half of it.</summary>
    public static IEnumerable<int> WorstNodes(NodeRows rows, double slack)
    {
        NodeMisfit[] nodes = Array.ConvertAll(rows.Values(), NodeMisfit.Of);
        double ExcessAt(int node) => nodes[node].Explained - slack * nodes[node].Expected;
        int[] testable = [.. Enumerable.Range(0, nodes.Length).Where(node => nodes[node].IsTestable)];
        double left = testable.Sum(node => Math.Max(0, ExcessAt(node))) / 2;
        foreach (int node in testable.OrderByDescending(ExcessAt).TakeWhile(_ => left > 0))
        {
            left -= ExcessAt(node);
            yield return node;
        }
    }

    /// <summary>Whether most of so many nodes have samples to spare for measuring their noise.</summary>
    public bool CanTell(double nodes) => 2 * sums.Nodes > nodes;
}
