namespace NetworkFilterActors.Graphs;

/// <summary>
/// The unknowns of one family on one support, and the linear map from them to the slots of S. Unknown p is the entry
/// S[Target[p], Source[p]], and in an undirected family its mirror image too. They are sorted by their higher node.
/// </summary>
internal sealed class ShiftSpace
{
    private readonly int[] _slot;
    private readonly int[] _mirrorSlot;

    /// <param name="topology">The support.</param>
    /// <param name="family">The family.</param>
    /// <param name="taps">How many taps follow as unknowns, where they cannot be eliminated.</param>
    public ShiftSpace(Topology topology, ShiftFamily family, int taps = 0)
    {
        Topology = topology;
        Family = family;
        EntryCount = EdgeCount + (IsSigned ? topology.Count : 0);
        Count = EntryCount + taps;
        Source = new int[Count];
        Target = new int[Count];
        _slot = new int[EntryCount];
        _mirrorSlot = new int[EntryCount];
        FirstOf = new int[topology.Count];
        ListUnknowns();
    }

    public Topology Topology { get; }

    public ShiftFamily Family { get; }

    public bool IsDirected => Family == ShiftFamily.Directed;

    /// <summary>The weights may be negative, and the diagonal is free.</summary>
    public bool IsSigned => Family is ShiftFamily.Symmetric or ShiftFamily.Directed;

    public int Count { get; }

    /// <summary>The unknowns that are entries of S.</summary>
    public int EntryCount { get; }

    public int EdgeCount => Topology.Graph.LinksOf(Family).Count;

    /// <summary>In an undirected family, the lower node.</summary>
    public int[] Source { get; }

    public int[] Target { get; }

    /// <summary>For each node, the first unknown whose higher node is that one or a later one.</summary>
    public int[] FirstOf { get; }

    /// <summary>The unknowns that are edge weights.</summary>
    public IEnumerable<int> Edges => Enumerable.Range(0, EntryCount).Where(IsEdge);

    public bool IsEdge(int p) => Source[p] != Target[p];

    /// <summary>Whether an unknown must be at least 0.</summary>
    public bool IsBounded(int p) => !IsSigned && p < EntryCount;

    /// <summary>An unknown's position in <see cref="Graph.Edges"/>.</summary>
    public int GraphEdge(int p) => Topology.Graph.IndexOfEdge(GraphNode(Source[p]), GraphNode(Target[p]));

    /// <summary>An unknown's position in <see cref="FilterModel.Edges"/>.</summary>
    public int ModelEdge(int p) => Topology.Graph.IndexOfLink(Family, GraphNode(Source[p]), GraphNode(Target[p]));

    public double[] Build(Func<int, double> edge, double diagonal = 0)
    {
        double[] weights = new double[Count];
        for (int p = 0; p < EntryCount; p++)
        {
            weights[p] = IsEdge(p) ? edge(p) : diagonal;
        }

        return weights;
    }

    /// <summary>The unknowns of the edge between two nodes: one, or one for each direction.</summary>
    public IEnumerable<int> UnknownsOn(int low, int high)
    {
        int end = high + 1 < Topology.Count ? FirstOf[high + 1] : EntryCount;
        return Enumerable.Range(FirstOf[high], end - FirstOf[high]).Where(p => Math.Min(Source[p], Target[p]) == low);
    }

    public double[] Unit() => Build(_ => 1);

    /// <summary>The weights that need no data: all 1, or in a directed family the mean of a node's sources.</summary>
    public double[] Fixed()
    {
        if (!IsDirected)
        {
            return Unit();
        }

        Dictionary<int, int> sources = Edges.CountBy(p => Target[p]).ToDictionary();
        return Normalize(Build(p => 1.0 / sources[Target[p]]));
    }

    /// <summary>
    /// The unit Laplacian, entered into this family: up to sign if the diagonal is free, else by its off-diagonal
    /// magnitudes.
    /// </summary>
    public double[] UnitLaplacian() => Map(p => IsEdge(p) ? 1.0 : -Topology.Degree(Source[p]));

    /// <summary>One number for each unknown, in their order.</summary>
    public double[] Map(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];

    public double[] Spread(double[] weights)
    {
        double[] slots = new double[Topology.SlotCount];
        bool laplacian = Family == ShiftFamily.Laplacian;
        bool isMirrored = !IsDirected;
        for (int p = 0; p < EntryCount; p++)
        {
            slots[_slot[p]] = laplacian ? -weights[p] : weights[p];
            if (isMirrored)
            {
                slots[_mirrorSlot[p]] = slots[_slot[p]];
            }

            if (laplacian)
            {
                slots[DiagonalSlot(Source[p])] += weights[p];
                slots[DiagonalSlot(Target[p])] += weights[p];
            }
        }

        return slots;
    }

    /// <summary>The slots of S', which the backward hops need; null where they are those of S.</summary>
    public double[]? Columns(double[] shift) => IsDirected ? Topology.Transposed(shift) : null;

    /// <summary>
    /// Turns derivatives by slot into scaled derivatives by unknown. A node learns the derivatives by its column of S,
    /// so they are in the slots of S'.
    /// </summary>
    public double[] Gather(double[] slots, double scale)
    {
        double[] gradient = new double[Count];
        bool isMirrored = !IsDirected;
        for (int p = 0; p < EntryCount; p++)
        {
            double derivative =
                IsEdge(p) && isMirrored ? slots[_mirrorSlot[p]] + slots[_slot[p]] : slots[_mirrorSlot[p]];
            if (Family == ShiftFamily.Laplacian)
            {
                derivative = slots[DiagonalSlot(Source[p])] + slots[DiagonalSlot(Target[p])] - derivative;
            }

            gradient[p] = scale * derivative;
        }

        return gradient;
    }

    public double MeanMagnitude(double[] weights)
    {
        double sum = 0;
        for (int p = 0; p < EntryCount; p++)
        {
            sum += IsEdge(p) ? Math.Abs(weights[p]) : 0;
        }

        return sum / EdgeCount;
    }

    public double[] Normalize(double[] weights)
    {
        double mean = MeanMagnitude(weights);
        return mean > 0 ? Array.ConvertAll(weights, weight => weight / mean) : weights;
    }

    /// <summary>The edge weights in the order of <see cref="FilterModel.Edges"/>.</summary>
    public double[] EdgeWeights(double[] weights)
    {
        double[] ordered = new double[EdgeCount];
        foreach (int p in Edges)
        {
            ordered[ModelEdge(p)] = weights[p];
        }

        return ordered;
    }

    /// <summary>The free diagonal in the order of <see cref="Graph.Nodes"/>, if the family has one.</summary>
    public double[]? Diagonal(double[] weights) =>
        IsSigned ? Topology.InGraphOrder([.. weights.Take(EntryCount).Where((_, p) => !IsEdge(p))]) : null;

    private int GraphNode(int node) => Topology.GraphIndex[node];

    private int DiagonalSlot(int node) => Topology.FirstSlot(node + 1) - 1;

    private void ListUnknowns()
    {
        int p = 0;
        for (int node = 0; node < Topology.Count; node++)
        {
            FirstOf[node] = p;
            ReadOnlySpan<int> neighbours = Topology.Neighbours(node);
            for (int i = 0; i < neighbours.Length && neighbours[i] < node; i++)
            {
                AddIf(!IsDirected || HasArc(neighbours[i], node), neighbours[i], node);
                AddIf(IsDirected && HasArc(node, neighbours[i]), node, neighbours[i]);
            }

            AddIf(IsSigned, node, node);
        }

        void AddIf(bool exists, int source, int target)
        {
            if (exists)
            {
                Source[p] = source;
                Target[p] = target;
                _slot[p] = Topology.Slot(target, source);
                _mirrorSlot[p++] = Topology.Slot(source, target);
            }
        }
    }

    private bool HasArc(int source, int target) => Topology.Graph.IndexOfArc(GraphNode(source), GraphNode(target)) >= 0;
}
