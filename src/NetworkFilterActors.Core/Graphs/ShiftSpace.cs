namespace NetworkFilterActors.Graphs;

/// <summary>
/// The unknowns of one family on one support, and the linear map from them to the slots of S. Unknown p is the entry
/// S[Target[p], Source[p]], and in an undirected family its mirror image too. They are sorted by their higher node.
/// </summary>
internal sealed class ShiftSpace
{
    /// <param name="topology">The support.</param>
    /// <param name="family">The family.</param>
    /// <param name="taps">How many taps follow as unknowns, where they cannot be eliminated.</param>
    public ShiftSpace(Topology topology, ShiftFamily family, int taps = 0)
    {
        Topology = topology;
        Shape = ShiftShape.Of(family);
        EntryCount = EdgeCount + (IsSigned ? topology.Count : 0);
        Count = EntryCount + taps;
        Source = new int[Count];
        Target = new int[Count];
        Slot = new int[EntryCount];
        MirrorSlot = new int[EntryCount];
        FirstOf = new int[topology.Count];
        ListUnknowns();
    }

    public Topology Topology { get; }

    public ShiftShape Shape { get; }

    public ShiftFamily Family => Shape.Family;

    public bool IsSigned => Shape.IsSigned;

    public int Count { get; }

    /// <summary>The unknowns that are entries of S.</summary>
    public int EntryCount { get; }

    public int EdgeCount => Topology.Graph.LinksOf(Family).Count;

    /// <summary>In an undirected family, the lower node.</summary>
    public int[] Source { get; }

    public int[] Target { get; }

    /// <summary>Each unknown's own slot of S, and that of its mirror image.</summary>
    public int[] Slot { get; }

    public int[] MirrorSlot { get; }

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

    public double[] Fixed() => Shape.Fixed(this);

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
        Shape.Spread(this, weights, slots);
        return slots;
    }

    public double[]? Columns(double[] shift) => Shape.Columns(Topology, shift);

    /// <summary>
    /// Turns derivatives by slot into scaled derivatives by unknown. A node learns the derivatives by its column of S,
    /// so they are in the slots of S'.
    /// </summary>
    public double[] Gather(double[] slots, double scale)
    {
        double[] gradient = new double[Count];
        for (int p = 0; p < EntryCount; p++)
        {
            gradient[p] = scale * Shape.Derivative(this, slots, p);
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

    public int DiagonalSlot(int node) => Topology.FirstSlot(node + 1) - 1;

    private int GraphNode(int node) => Topology.GraphIndex[node];

    private void ListUnknowns()
    {
        int p = 0;
        for (int node = 0; node < Topology.Count; node++)
        {
            FirstOf[node] = p;
            ReadOnlySpan<int> neighbours = Topology.Neighbours(node);
            for (int i = 0; i < neighbours.Length && neighbours[i] < node; i++)
            {
                (bool up, bool down) = Shape.UnknownsOn(Topology, neighbours[i], node);
                AddIf(up, neighbours[i], node);
                AddIf(down, node, neighbours[i]);
            }

            AddIf(IsSigned, node, node);
        }

        void AddIf(bool exists, int source, int target)
        {
            if (exists)
            {
                Source[p] = source;
                Target[p] = target;
                Slot[p] = Topology.Slot(target, source);
                MirrorSlot[p++] = Topology.Slot(source, target);
            }
        }
    }
}
