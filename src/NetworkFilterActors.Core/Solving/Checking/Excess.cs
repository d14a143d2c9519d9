namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// A test of whether some regressors explain more of the nodes' residuals than noise would let them. Each node is
/// measured against its own noise.
/// </summary>
/// <param name="nodes">For each node: the energy explained and that left, the regressors, and the samples.</param>
/// <param name="absorbed">How many of the regressors' degrees of freedom the fit has used up already.</param>
/// <param name="slack">How many times as much as even noise this noise may explain by chance.</param>
internal sealed class Excess(
    (double Explained, double Left, double Regressors, double Samples)[] nodes,
    double absorbed,
    double slack
)
{
    /// <summary>In standard deviations. It is high, since real noise is neither Gaussian nor independent.</summary>
    private const double Significant = 4;

    /// <summary>A smaller share of the squared residual does not matter, however sure it is.</summary>
    private const double LeastShare = 0.002;

    private const int LeastSpareSamples = 5;

    /// <summary>Whether most nodes have samples to spare for measuring their noise.</summary>
    public bool CanTell => 2 * Testable.Count() > nodes.Length;

    /// <summary>The share of the squared residual that the regressors explain.</summary>
    public double Explained => Testable.Sum(node => nodes[node].Explained) / Total;

    /// <summary>The share that they would explain of noise alone.</summary>
    public double ByChance => Testable.Sum(node => nodes[node].Regressors / nodes[node].Samples * Energy(node)) / Total;

    public bool IsSignificant
    {
        get
        {
            double excess = Testable.Sum(ExcessAt) + absorbed * Testable.Average(Noise);
            return excess > Significant * Math.Sqrt(Testable.Sum(Variance)) && excess > LeastShare * Total;
        }
    }

    /// <summary>The nodes with the most excess, which together hold half of it.</summary>
    public IEnumerable<int> WorstNodes
    {
        get
        {
            double left = Testable.Sum(node => Math.Max(0, ExcessAt(node))) / 2;
            foreach (int node in Testable.OrderByDescending(ExcessAt).TakeWhile(_ => left > 0))
            {
                left -= ExcessAt(node);
                yield return node;
            }
        }
    }

    private IEnumerable<int> Testable =>
        Enumerable.Range(0, nodes.Length).Where(node => Spare(node) >= LeastSpareSamples);

    private double Total => Testable.Sum(Energy);

    private double Energy(int node) => nodes[node].Explained + nodes[node].Left;

    private double Spare(int node) => nodes[node].Samples - nodes[node].Regressors;

    private double Noise(int node) => nodes[node].Left / Spare(node);

    private double ExcessAt(int node) => nodes[node].Explained - slack * nodes[node].Regressors * Noise(node);

    private double Variance(int node) =>
        2 * nodes[node].Regressors * nodes[node].Samples / Spare(node) * Noise(node) * Noise(node);
}
