namespace NetworkFilterActors.Graphs;

/// <summary>
/// The unknowns of one family on one support, and the linear map from them to the slots of S.
/// Unknown p joins nodes Low[p] and High[p], which are equal for a diagonal entry. Unknowns are sorted by High.
/// </summary>
internal sealed class ShiftSpace
{
    private readonly int[] _lowSlot;
    private readonly int[] _highSlot;

    public ShiftSpace(Topology topology, ShiftFamily family)
    {
        Topology = topology;
        Family = family;
        Count = topology.Graph.Edges.Count + (IsSigned ? topology.Count : 0);
        Low = new int[Count];
        High = new int[Count];
        _lowSlot = new int[Count];
        _highSlot = new int[Count];
        FirstOf = new int[topology.Count];
        for (int node = 0, p = 0; node < topology.Count; node++)
        {
            FirstOf[node] = p;
            ReadOnlySpan<int> neighbours = topology.Neighbours(node);
            for (int i = 0; i < neighbours.Length && neighbours[i] < node; i++, p++)
            {
                Low[p] = neighbours[i];
                High[p] = node;
                _highSlot[p] = topology.FirstSlot(node) + i;
                _lowSlot[p] = topology.FirstSlot(Low[p]) + topology.Neighbours(Low[p]).BinarySearch(node);
            }

            if (IsSigned)
            {
                Low[p] = node;
                High[p] = node;
                _lowSlot[p] = DiagonalSlot(node);
                _highSlot[p] = DiagonalSlot(node);
                p++;
            }
        }
    }

    public Topology Topology { get; }

    public ShiftFamily Family { get; }

    public bool IsSigned => Family == ShiftFamily.Symmetric;

    public int Count { get; }

    public int[] Low { get; }

    public int[] High { get; }

    /// <summary>For each node, the first unknown whose High is that node or a later one.</summary>
    public int[] FirstOf { get; }

    /// <summary>The unknowns that are edge weights.</summary>
    public IEnumerable<int> Edges => Enumerable.Range(0, Count).Where(IsEdge);

    public bool IsEdge(int p) => Low[p] != High[p];

    public int GraphEdge(int p) =>
        Topology.Graph.IndexOfEdge(Topology.GraphIndex[Low[p]], Topology.GraphIndex[High[p]]);

    public double[] Build(Func<int, double> edge, double diagonal = 0)
    {
        double[] weights = new double[Count];
        for (int p = 0; p < Count; p++)
        {
            weights[p] = IsEdge(p) ? edge(p) : diagonal;
        }

        return weights;
    }

    public double[] Unit() => Build(_ => 1);

    /// <summary>
    /// The unit Laplacian, entered into this family: up to sign if the diagonal is free, else by its off-diagonal
    /// magnitudes.
    /// </summary>
    public double[] UnitLaplacian() => Map(p => IsEdge(p) ? 1.0 : -Topology.Degree(Low[p]));

    /// <summary>One number for each unknown, in their order.</summary>
    public double[] Map(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];

    public double[] Spread(double[] weights)
    {
        double[] slots = new double[Topology.SlotCount];
        bool laplacian = Family == ShiftFamily.Laplacian;
        for (int p = 0; p < weights.Length; p++)
        {
            slots[_lowSlot[p]] = slots[_highSlot[p]] = laplacian ? -weights[p] : weights[p];
            if (laplacian)
            {
                slots[DiagonalSlot(Low[p])] += weights[p];
                slots[DiagonalSlot(High[p])] += weights[p];
            }
        }

        return slots;
    }

    /// <summary>
    /// The transpose of <see cref="Spread"/>, scaled: it turns derivatives by slot into derivatives by unknown.
    /// </summary>
    public double[] Gather(double[] slots, double scale)
    {
        double[] gradient = new double[Count];
        for (int p = 0; p < Count; p++)
        {
            double derivative = IsEdge(p) ? slots[_lowSlot[p]] + slots[_highSlot[p]] : slots[_lowSlot[p]];
            if (Family == ShiftFamily.Laplacian)
            {
                derivative = slots[DiagonalSlot(Low[p])] + slots[DiagonalSlot(High[p])] - derivative;
            }

            gradient[p] = scale * derivative;
        }

        return gradient;
    }

    public double MeanMagnitude(double[] weights)
    {
        double sum = 0;
        for (int p = 0; p < Count; p++)
        {
            sum += IsEdge(p) ? Math.Abs(weights[p]) : 0;
        }

        return sum / Topology.Graph.Edges.Count;
    }

    public double[] Normalize(double[] weights)
    {
        double mean = MeanMagnitude(weights);
        return mean > 0 ? Array.ConvertAll(weights, weight => weight / mean) : weights;
    }

    /// <summary>The edge weights in the order of <see cref="Graph.Edges"/>.</summary>
    public double[] EdgeWeights(double[] weights)
    {
        double[] ordered = new double[Topology.Graph.Edges.Count];
        for (int p = 0; p < Count; p++)
        {
            if (IsEdge(p))
            {
                ordered[GraphEdge(p)] = weights[p];
            }
        }

        return ordered;
    }

    /// <summary>The free diagonal in the order of <see cref="Graph.Nodes"/>, if the family has one.</summary>
    public double[]? Diagonal(double[] weights) =>
        IsSigned ? Topology.InGraphOrder([.. weights.Where((_, p) => !IsEdge(p))]) : null;

    private int DiagonalSlot(int node) => Topology.FirstSlot(node + 1) - 1;
}
