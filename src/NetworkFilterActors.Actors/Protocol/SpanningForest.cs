using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>A tree for each component. A lost node is a tree of its own.</summary>
/// <param name="Parents">Each node's parent.</param>
/// <param name="Order">The nodes, each after its parent.</param>
/// <param name="Depth">The most links from a root.</param>
/// <param name="Losses">What the trees go around.</param>
internal sealed record SpanningForest(int[] Parents, int[] Order, int Depth, Losses Losses)
{
    /// <summary>The topology's own search trees.</summary>
    public static SpanningForest Of(Topology topology, Losses losses) =>
        new(topology.Parent, [.. Enumerable.Range(0, topology.Count)], topology.Depth, losses);

    /// <summary>A component that has fallen apart keeps its largest piece, and the others are lost too.</summary>
    public static SpanningForest Around(Topology topology, Losses losses)
    {
        int[] parents = new int[topology.Count];
        int[] depths = new int[topology.Count];
        bool[] isPlaced = new bool[topology.Count];

        List<int> PieceFrom(int root)
        {
            List<int> piece = [root];
            parents[root] = Topology.NoParent;
            isPlaced[root] = true;
            for (int head = 0; head < piece.Count; head++)
            {
                int parent = piece[head];
                foreach (
                    int child in topology
                        .Neighbours(parent)
                        .ToArray()
                        .Where(other => !isPlaced[other] && !losses.Cuts(parent, other))
                )
                {
                    parents[child] = parent;
                    depths[child] = depths[parent] + 1;
                    isPlaced[child] = true;
                    piece.Add(child);
                }
            }

            return piece;
        }

        int SurelyAlive(List<int> piece) => piece.Count(node => !losses.Doubted.Contains(node));

        List<int>[] pieces = [.. Enumerable.Range(0, topology.Count).Where(node => !isPlaced[node]).Select(PieceFrom)];
        int[] strays =
        [
            .. pieces
                .GroupBy(piece => topology.Component[piece[0]])
                .SelectMany(component => component.OrderByDescending(SurelyAlive).Skip(1))
                .SelectMany(piece => piece),
        ];
        Array.ForEach(strays, node => parents[node] = Topology.NoParent);
        return new SpanningForest(
            parents,
            [.. pieces.SelectMany(piece => piece)],
            depths.Max(),
            losses.WithNodes(strays)
        );
    }
}
