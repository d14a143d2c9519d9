namespace NetworkFilterActors.Formats.Graphs;

/// <summary>Keeps the near pairs of a table of distances or similarities.</summary>
/// <param name="Neighbours">An edge stays if it is among so many nearest of either end.</param>
/// <param name="MaxDistance">An edge stays only up to this distance.</param>
internal sealed record Thinning(int? Neighbours, double? MaxDistance)
{
    /// <summary>With this share of all pairs, a graph is a table of pairs rather than a network.</summary>
    private const double NearlyAll = 0.9;

    /// <summary>The weights grow with closeness, whatever the file calls them.</summary>
    public bool KeepsStrongest { get; init; }

    public bool IsAsked => Neighbours is not null || MaxDistance is not null;

    public GraphData Apply(GraphData data)
    {
        if (KeepsStrongest)
        {
            return Thin(
                data with
                {
                    AreSimilarities = true,
                },
                data.Weights
                    ?? throw new InputException("--strongest needs a graph file with weights, and this one has none.")
            );
        }

        Graph graph = data.Graph;
        long pairs = graph.Nodes.Count * (graph.Nodes.Count - 1L) / 2;
        bool hasAllPairs = graph.Nodes.Count >= 4 && graph.Edges.Count >= NearlyAll * pairs;
        if (MaxDistance is not null && (data.Weights is null || data.AreSimilarities))
        {
            string held = data.Weights is null ? "has none" : "holds weights that grow with closeness";
            throw new InputException($"--max-distance needs a graph file of distances, and this one {held}.");
        }

        if (IsAsked && data.Weights is { } weights && (hasAllPairs || data.AreDistances || MaxDistance is not null))
        {
            return Thin(data, weights);
        }

        if (hasAllPairs)
        {
            data.Findings.Warnings.Add(
                $"{graph.Edges.Count} of all {pairs} pairs of nodes are edges, "
                    + "so the graph tells little about who is connected. "
                    + "If it is a table of distances, keep the near pairs with --neighbours N or --max-distance D. "
                    + "If larger numbers mean stronger ties, use --strongest N."
            );
        }
        else if (IsAsked)
        {
            data.Findings.Warnings.Add(
                "--neighbours has no effect: the graph is no table of distances or of all pairs."
            );
        }

        return data;
    }

    private GraphData Thin(GraphData data, double[] weights)
    {
        Graph graph = data.Graph;
        bool[] isNearest = Nearest(
            graph,
            data.AreSimilarities ? Array.ConvertAll(weights, weight => -Math.Abs(weight)) : weights
        );
        int[] kept =
        [
            .. Enumerable.Range(0, weights.Length).Where(edge => isNearest[edge] && !(weights[edge] > MaxDistance)),
        ];
        if (kept.Length == 0)
        {
            throw new InputException(
                $"No pair is within --max-distance {MaxDistance}. The nearest is at {weights.Min():G6}."
            );
        }

        string rule = data.AreSimilarities ? "the largest weights" : "the smallest distances";
        data.Findings.Notes.Add(
            $"Kept {kept.Length} of {weights.Length} pairs, those with {rule}."
                + (
                    data.AreSimilarities || data.AreDistances && MaxDistance is not null
                        ? ""
                        : " If larger numbers mean stronger ties, use --strongest N."
                )
        );
        Graph thinned = graph.Moved(
            graph.Nodes,
            node => node,
            keeps: (a, b) => Array.BinarySearch(kept, graph.IndexOfEdge(a, b)) >= 0
        );
        int[] places = [.. Enumerable.Range(0, graph.Nodes.Count)];
        return data with { Graph = thinned, Weights = data.WeightsOn(thinned, places, absent: 0) };
    }

    /// <summary>Ties go by the nodes' names, so that the order of the file does not matter.</summary>
    private bool[] Nearest(Graph graph, double[] distances)
    {
        InputException.Require(Neighbours is not < 1, "neighbours", Neighbours ?? 0, "at least 1");
        string Ends(int edge) =>
            string.Join(
                '\n',
                new[] { graph.Nodes[graph.Edges[edge].Source], graph.Nodes[graph.Edges[edge].Target] }.Order(
                    StringComparer.Ordinal
                )
            );
        int[] seen = new int[graph.Nodes.Count];
        bool[] isNearest = new bool[distances.Length];
        foreach (
            int edge in Enumerable
                .Range(0, distances.Length)
                .OrderBy(edge => distances[edge])
                .ThenBy(Ends, StringComparer.Ordinal)
        )
        {
            (int source, int target) = graph.Edges[edge];
            isNearest[edge] = !(Math.Min(seen[source], seen[target]) >= Neighbours);
            seen[source]++;
            seen[target]++;
        }

        return isNearest;
    }
}
