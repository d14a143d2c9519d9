namespace NetworkFilterActors.Stages;

/// <summary>The weights to compare a fit with, which may be of another family.</summary>
/// <param name="Arcs">Each direction's weight, or each edge's if the truth has no directions.</param>
/// <param name="IsDirected">Whether a weight holds for its own direction only.</param>
internal sealed record TrueWeights(IEnumerable<WeightedEdge> Arcs, bool IsDirected)
{
    public static TrueWeights Of(FilterModel truth) => new(truth.WeightedEdges, truth.Shift == ShiftFamily.Directed);

    /// <summary>A list that never gives both directions of an edge has none, unless the graph is one-way too.</summary>
    public static TrueWeights Listed(WeightedEdge[] arcs, Graph graph)
    {
        HashSet<(int, int)> listed = [.. arcs.Select(arc => (arc.Source, arc.Target))];
        bool hasBoth = arcs.Any(arc => listed.Contains((arc.Target, arc.Source)));
        return new TrueWeights(arcs, hasBoth || graph.IsOneWay);
    }

    /// <summary>
    /// What gives the truth the sign of some weights, and their mean magnitude over the edges that are not known to be
    /// open.
    /// </summary>
    public static double FactorTo(
        IReadOnlyList<double> weights,
        IReadOnlyList<double> truth,
        IReadOnlyList<WeightInterval>? intervals
    )
    {
        int[] counted = [.. Enumerable.Range(0, weights.Count).Where(edge => intervals?[edge].IsDetermined != false)];
        double size = counted.Sum(edge => Math.Abs(truth[edge]));
        double factor = size > 0 ? counted.Sum(edge => Math.Abs(weights[edge])) / size : 1;
        return double.CopySign(factor, counted.Sum(edge => weights[edge] * truth[edge]));
    }

    /// <summary>One weight for each of a family's links: the mean of those given for it, or 0.</summary>
    public double[] On(Graph graph, ShiftFamily family)
    {
        double[] sums = new double[graph.LinksOf(family).Count];
        int[] counts = new int[sums.Length];
        void Add(int source, int target, double weight)
        {
            if (graph.IndexOfLink(family, source, target) is >= 0 and var edge)
            {
                sums[edge] += weight;
                counts[edge]++;
            }
        }

        foreach ((int source, int target, double weight) in Arcs)
        {
            Add(source, target, weight);
            if (!IsDirected)
            {
                Add(target, source, weight);
            }
        }

        return [.. sums.Zip(counts, (sum, count) => sum / Math.Max(1, count))];
    }
}
