using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Graphs;

/// <summary>
/// The support, with its nodes renumbered breadth-first. The numbering depends only on names and edges, so shuffled
/// files give the same bits; it gives matrices over the edges a narrow envelope; and its search tree is the order of
/// every sum over nodes.
/// </summary>
/// <remarks>
/// A node's row of S takes one slot per neighbour, in ascending order, and a last one for the diagonal.
/// </remarks>
internal sealed class Topology
{
    public const int NoParent = -1;

    private readonly int[] _start;
    private readonly int[] _neighbours;

    public Topology(Graph graph)
    {
        Graph = graph;
        int[] byName = [.. Enumerable.Range(0, Count)];
        Array.Sort([.. graph.Nodes], byName, StringComparer.Ordinal);
        (_start, _neighbours) = Adjacency(graph, byName);
        GraphIndex = Array.ConvertAll(SearchOrder(), node => byName[node]);
        (_start, _neighbours) = Adjacency(graph, GraphIndex);

        Parent = new int[Count];
        Component = new int[Count];
        int[] depth = new int[Count];
        for (int node = 0; node < Count; node++)
        {
            bool isRoot = Degree(node) == 0 || Neighbours(node)[0] > node;
            Parent[node] = isRoot ? NoParent : Neighbours(node)[0];
            Component[node] = isRoot ? ComponentCount++ : Component[Parent[node]];
            depth[node] = isRoot ? 0 : depth[Parent[node]] + 1;
            Depth = Math.Max(Depth, depth[node]);
            MaxDegree = Math.Max(MaxDegree, Degree(node));
        }
    }

    public Graph Graph { get; }

    public int Count => Graph.Nodes.Count;

    public int SlotCount => _neighbours.Length + Count;

    public GraphSize Size => new(Count, Graph.Edges.Count);

    /// <summary>Each node's position in <see cref="Graph.Nodes"/>.</summary>
    public int[] GraphIndex { get; }

    /// <summary>The search tree. A parent's number is below its children's, and each component has one root.</summary>
    public int[] Parent { get; }

    public int[] Component { get; }

    public int ComponentCount { get; }

    /// <summary>Each component's first node.</summary>
    public IEnumerable<int> Roots => Enumerable.Range(0, Count).Where(node => Parent[node] == NoParent);

    public int Depth { get; }

    public Locality Locality => field ??= new Locality(this);

    public int MaxDegree { get; }

    public int IsolatedCount => Enumerable.Range(0, Count).Count(node => Degree(node) == 0);

    public string Name(int node) => Graph.Nodes[GraphIndex[node]];

    public int Degree(int node) => _start[node + 1] - _start[node];

    public int FirstSlot(int node) => _start[node] + node;

    public ReadOnlySpan<int> Neighbours(int node) => _neighbours.AsSpan(_start[node], Degree(node));

    /// <summary>The slot of S[row, column], for a neighbour or the node itself.</summary>
    public int Slot(int row, int column) =>
        FirstSlot(row) + (row == column ? Degree(row) : Neighbours(row).BinarySearch(column));

    /// <summary>The slots of S', from those of S.</summary>
    public double[] Transposed(double[] slots)
    {
        double[] transposed = [.. slots];
        for (int node = 0; node < Count; node++)
        {
            int slot = FirstSlot(node);
            foreach (int neighbour in Neighbours(node))
            {
                transposed[Slot(neighbour, node)] = slots[slot++];
            }
        }

        return transposed;
    }

    public Block Row(double[]? slots, int node) =>
        slots is null ? default : new(slots, FirstSlot(node), Degree(node) + 1);

    /// <summary>The edges whose ends are in different parts.</summary>
    public int EdgeCut(int[] parts)
    {
        int cut = 0;
        for (int node = 0; node < Count; node++)
        {
            foreach (int neighbour in Neighbours(node))
            {
                cut += parts[neighbour] < parts[node] ? 1 : 0;
            }
        }

        return cut;
    }

    public T[] InGraphOrder<T>(IReadOnlyList<T> perNode)
    {
        var ordered = new T[Count];
        for (int node = 0; node < Count; node++)
        {
            ordered[GraphIndex[node]] = perNode[node];
        }

        return ordered;
    }

    /// <summary>result = S vector, for S given by its slots.</summary>
    public void Multiply(double[] slots, ReadOnlySpan<double> vector, Span<double> result)
    {
        for (int node = 0, slot = 0; node < Count; node++)
        {
            double sum = 0;
            foreach (int neighbour in Neighbours(node))
            {
                sum += slots[slot++] * vector[neighbour];
            }

            result[node] = sum + slots[slot++] * vector[node];
        }
    }

    private static (int[] Start, int[] Neighbours) Adjacency(Graph graph, int[] order)
    {
        int[] number = new int[order.Length];
        int[] start = new int[order.Length + 1];
        for (int node = 0; node < order.Length; node++)
        {
            number[order[node]] = node;
        }

        foreach ((int a, int b) in graph.Edges)
        {
            start[number[a] + 1]++;
            start[number[b] + 1]++;
        }

        for (int node = 0; node < order.Length; node++)
        {
            start[node + 1] += start[node];
        }

        int[] next = [.. start];
        int[] neighbours = new int[start[^1]];
        foreach ((int a, int b) in graph.Edges)
        {
            neighbours[next[number[a]]++] = number[b];
            neighbours[next[number[b]]++] = number[a];
        }

        for (int node = 0; node < order.Length; node++)
        {
            neighbours.AsSpan(start[node]..start[node + 1]).Sort();
        }

        return (start, neighbours);
    }

    /// <summary>Searches each component from a far node, which makes the levels many and narrow.</summary>
    private int[] SearchOrder()
    {
        var search = new BreadthFirst(this);
        var order = new List<int>(Count);
        bool[] placed = new bool[Count];
        for (int node = 0; node < Count; node++)
        {
            if (!placed[node])
            {
                foreach (int member in search.From(search.From(node)[^1]))
                {
                    placed[member] = true;
                    order.Add(member);
                }
            }
        }

        return [.. order];
    }
}
