namespace NetworkFilterActors.Cluster;

/// <summary>Splits the nodes among workers by recursive bisection: each cut follows a breadth-first front, and balances the slots.</summary>
internal static class Placement
{
    /// <summary>Each node's worker, counting from 1.</summary>
    public static int[] Split(Topology topology, int workers)
    {
        int[] owners = [.. Enumerable.Repeat(1, topology.Count)];
        var search = new BreadthFirst(topology);
        Bisect([.. Enumerable.Range(0, topology.Count)], 1, workers);
        return owners;

        // The nodes in hand all have the owner 'first'.
        void Bisect(List<int> nodes, int first, int count)
        {
            if (count == 1)
            {
                return;
            }

            HashSet<int> left = [.. nodes];
            List<int> order = [];
            foreach (int seed in nodes.Where(left.Contains))
            {
                int far = search.From(seed, allowed: left.Contains)[^1];
                int[] piece = [.. search.From(far, allowed: left.Contains)];
                order.AddRange(piece);
                left.ExceptWith(piece);
            }

            int lower = count / 2;
            long share = order.Sum(node => topology.Degree(node) + 1L) * lower / count, taken = 0;
            int cut = order.TakeWhile(node => (taken += topology.Degree(node) + 1) <= share).Count();
            order[cut..].ForEach(node => owners[node] = first + lower);
            Bisect(order[..cut], first, lower);
            Bisect(order[cut..], first + lower, count - lower);
        }
    }

    public static int EdgeCut(Topology topology, int[] owners) =>
        Enumerable.Range(0, topology.Count).Sum(node => topology.Neighbours(node).ToArray().Count(neighbour => owners[neighbour] < owners[node]));
}
