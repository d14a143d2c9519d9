using MathNet.Numerics.Statistics;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Physical;

/// <summary>
/// A node's equation ties its edges to one scale, and a boundary ties nothing. So the edges fall into groups, each of
/// which takes its scale from a given capacity, or from known weights, or else has a mean magnitude of 1.
/// </summary>
internal sealed class ScaleGroups
{
    private readonly double[] _known;

    /// <summary>The unknowns of each group that has no given capacity.</summary>
    private readonly int[][] _free;

    public ScaleGroups(PhysicalNetwork network, bool[] hasEquation)
    {
        ShiftSpace space = network.Space;
        var inner = new Topology(
            Graph.FromEdges(
                hasEquation.Length,
                space.Source.Zip(space.Target).Where(ends => hasEquation[ends.First] && hasEquation[ends.Second])
            )
        );
        int[] groupOf = inner.InGraphOrder(inner.Component);
        HashSet<int> anchored = [.. groupOf.Where((_, node) => hasEquation[node] && network.GivenGains[node] != 0)];
        IsSeen = [.. space.Source.Zip(space.Target, (source, target) => hasEquation[source] || hasEquation[target])];
        ILookup<int, int> groups = space
            .Edges.Where(p => IsSeen[p])
            .ToLookup(p => groupOf[hasEquation[space.Source[p]] ? space.Source[p] : space.Target[p]]);
        _known = network.Options.KnownWeights is { } known
            ? new KnownScale(space, known).Weights
            : new double[space.Count];
        _free = [.. groups.Where(group => !anchored.Contains(group.Key)).Select(group => group.ToArray())];
        (Count, HasCapacities) = (groups.Count, anchored.Count > 0);
        WithoutUnit = Array.FindAll(_free, group => group.All(p => _known[p] == 0));
    }

    public int Count { get; }

    public bool HasCapacities { get; }

    /// <summary>The groups of which only the ratios are found.</summary>
    public int[][] WithoutUnit { get; }

    /// <summary>For each unknown, whether any equation has it. The others are 0.</summary>
    public bool[] IsSeen { get; }

    public double[] Normalized(IEnumerable<double> found)
    {
        double[] weights = [.. found.Select((weight, p) => IsSeen[p] ? weight : 0)];
        foreach (int[] group in _free)
        {
            double ofKnown = group.Sum(p => _known[p] * weights[p]) / group.Sum(p => _known[p] * _known[p]);
            double ofMean = double.CopySign(group.Average(p => Math.Abs(weights[p])), group.Sum(p => weights[p]));
            double divisor =
                double.IsNormal(ofKnown) ? ofKnown
                : double.IsNormal(ofMean) ? ofMean
                : 1;
            Array.ForEach(group, p => weights[p] /= divisor);
        }

        return weights;
    }

    /// <summary>
    /// Changes of the weights, as shares of them, less what most weights of a free group have in common.
    /// </summary>
    public double[] LessRescaling(double[] shares)
    {
        foreach (int[] group in _free)
        {
            double common = group.Select(p => shares[p]).Median();
            Array.ForEach(group, p => shares[p] -= common);
        }

        return shares;
    }
}
