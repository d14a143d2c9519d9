using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// Where a graph's node names and their order come from, which decides how unlabelled signals can be matched to it.
/// </summary>
internal enum Naming
{
    /// <summary>The file has only positions; the names are "0", "1" and so on.</summary>
    None,

    /// <summary>The file lists its nodes in an order of its own.</summary>
    Listed,

    /// <summary>The names appear only in the edges.</summary>
    InEdges,
}

/// <summary>A graph file's content. Weights follow the graph's edges, and positions its nodes.</summary>
internal sealed record GraphData(Graph Graph, Naming Naming, double[]? Weights, Findings Findings)
{
    public double[][]? Positions { get; init; }

    /// <summary>
    /// A second name for each node. Gephi and igraph number their nodes, and keep the user's names here.
    /// </summary>
    public string[]? Labels { get; init; }

    /// <summary>This graph under its labels, if the signals use those rather than its ids.</summary>
    public GraphData NamedAs(NodeNames? known) =>
        known is not null
        && Labels is not null
        && Labels.Count(known.Contains) > Graph.Nodes.Count(known.Contains)
        && Labels.Distinct().Count() == Labels.Length
            ? this with
            {
                Graph = new Graph(Labels, Graph.Edges),
            }
            : this;
}

/// <summary>Collects a file's entries, and merges them into undirected edges.</summary>
internal sealed class GraphBuilder(Findings findings)
{
    /// <summary>A difference below this fraction of the weight is rounding.</summary>
    private const double Rounding = 1e-6;

    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);
    private readonly List<string> _names = [];
    private readonly List<(int Low, int High, bool IsReversed, double Weight)> _entries = [];
    private long _loops;
    private long _zeros;

    /// <summary>The file says that its entries have a direction, so a one-sided entry deserves a warning.</summary>
    public bool IsDirected { get; set; }

    public bool HasWeights { get; private set; }

    public int NodeCount => _names.Count;

    public int Node(string name)
    {
        if (!_numbers.TryGetValue(name, out int number))
        {
            Limits.RequireAtMost(_names.Count + 1, Limits.Nodes, "nodes");
            _numbers[name] = number = _names.Count;
            _names.Add(name);
        }

        return number;
    }

    public void Edge(int from, int to, double? weight)
    {
        HasWeights |= weight is not (null or 1);
        if (from == to)
        {
            _loops++;
        }
        else if (weight == 0)
        {
            _zeros++;
        }
        else
        {
            _entries.Add((Math.Min(from, to), Math.Max(from, to), from > to, weight ?? 1));
            if (int.IsPow2(_entries.Count))
            {
                Limits.RequireAtMost(_entries.Count, 2L * Limits.Edges, "edge entries");
                Limits.RequireMemory(100.0 * _entries.Count, $"A graph of {_entries.Count:N0} or more entries");
            }
        }
    }

    public static GraphData FromMatrix(
        int rows,
        int columns,
        Action<Action<int, int, double>> entries,
        IReadOnlyList<string>? names,
        Findings findings
    )
    {
        if (rows != columns)
        {
            throw new InputException(
                $"the matrix is {rows} by {columns}, and a graph's matrix is square. "
                    + "If the rows are edges, write them as CSV and add --graph-layout edges."
            );
        }

        var builder = new GraphBuilder(findings) { IsDirected = true };
        entries(
            (row, column, value) =>
            {
                if (!double.IsFinite(value) && row != column)
                {
                    throw new InputException(
                        $"row {row + 1}, column {column + 1} of the matrix is missing or infinite. "
                            + "Write 0 where there is no edge."
                    );
                }

                if (value != 0)
                {
                    builder.Edge(row, column, value);
                }
            }
        );
        builder._names.AddRange(names ?? Enumerable.Range(0, rows).Select(i => $"{i}"));
        return builder.Build(names is null ? Naming.None : Naming.Listed);
    }

    public GraphData Build(Naming naming)
    {
        _entries.Sort();
        double largest = _entries.Count == 0 ? 0 : _entries.Max(entry => Math.Abs(entry.Weight));
        List<(int, int)> edges = [];
        List<double> weights = [];
        int asymmetric = 0;
        for (int first = 0, end; first < _entries.Count; first = end)
        {
            (int low, int high, bool isReversed, double weight) = _entries[first];
            double sum = 0;
            for (end = first; end < _entries.Count && (_entries[end].Low, _entries[end].High) == (low, high); end++)
            {
                sum += _entries[end].Weight;
            }

            bool isOneSided = isReversed == _entries[end - 1].IsReversed;
            bool differs = Math.Abs(_entries[end - 1].Weight - weight) > Rounding * Math.Abs(weight);
            if (!(IsDirected && isOneSided && Math.Abs(weight) < 1e-14 * largest))
            {
                asymmetric += (IsDirected && isOneSided) || (differs && !isOneSided) ? 1 : 0;
                edges.Add((low, high));
                weights.Add(sum / (end - first));
            }
        }

        if (edges.Count == 0)
        {
            throw new InputException(
                "the graph has no edges, so there are no weights to find. "
                    + "Self-loops and entries of weight 0 are not edges."
            );
        }

        int repeats = _entries.Count - edges.Count;
        bool isLaplacian = weights.TrueForAll(weight => weight < 0);
        Note(
            _loops > 0,
            $"Left out {Plural.Of(_loops, "self-loop or diagonal entry", "self-loops or diagonal entries")}."
        );
        Note(_zeros > 0, $"Left out {Plural.Of(_zeros, "entry", "entries")} of weight 0.");
        Note(
            !IsDirected && repeats > 0,
            $"Merged {Plural.Of(repeats, "repeated or reversed entry", "repeated or reversed entries")}."
        );
        Note(isLaplacian, "Every weight is negative, as in a Laplacian, so their magnitudes are the weights.");
        if (asymmetric > 0)
        {
            findings.Warnings.Add(
                $"{Plural.Of(asymmetric, "edge is", "edges are")} directed or asymmetric. "
                    + "The union of both directions is the support."
            );
        }

        return new GraphData(
            new Graph(_names, edges),
            naming,
            HasWeights ? [.. weights.Select(weight => isLaplacian ? -weight : weight)] : null,
            findings
        );
    }

    private void Note(bool applies, string note)
    {
        if (applies)
        {
            findings.Notes.Add(note);
        }
    }
}
