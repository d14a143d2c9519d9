using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Passes;

/// <summary>
/// An order of work that takes a tile of nodes through every hop while its blocks are in the cache. A node's step at a
/// hop belongs to the latest tile that it or a neighbour stepped in at the hop before. Each lane is a run of tiles that
/// needs no other lane; steps that depend on two lanes are left to a last tile, the seams.
/// </summary>
internal sealed class Wavefront(Topology topology, int lanes, int samples)
{
    /// <summary>
    /// A tile's blocks of one hop hold about this many numbers, so that several hops fit in a core's own cache.
    /// </summary>
    private const int TileNumbers = 1 << 14;

    /// <summary>With very long blocks, smaller tiles would leave most steps to the seams.</summary>
    private const int SmallestTile = 32;

    private readonly int _tilesPerLane = Math.Max(
        1,
        topology.Count / Math.Max(SmallestTile, TileNumbers / samples) / lanes
    );
    private readonly List<(int[] Places, int[] Starts)> _hops = [];
    private int[] _tiles = [];

    public int Lanes => lanes;

    /// <summary>The last tile. Those before it are split evenly among the lanes.</summary>
    public int Seams => lanes * _tilesPerLane;

    /// <summary>The places that step in a tile at a hop; hop -1 begins the pass.</summary>
    public ReadOnlyMemory<int> Places(int tile, int hop)
    {
        (int[] places, int[] starts) = _hops[hop + 1];
        return places.AsMemory(starts[tile]..starts[tile + 1]);
    }

    public void Plan(int hops)
    {
        while (_hops.Count <= hops)
        {
            _tiles = _hops.Count == 0 ? topology.Locality.Split(Seams) : Spread(_tiles);
            _hops.Add(GroupByTile());
        }
    }

    private int[] Spread(int[] before)
    {
        int[] after = new int[before.Length];
        for (int node = 0; node < before.Length; node++)
        {
            int first = before[node];
            int last = before[node];
            foreach (int neighbour in topology.Neighbours(node))
            {
                first = Math.Min(first, before[neighbour]);
                last = Math.Max(last, before[neighbour]);
            }

            after[node] = first / _tilesPerLane == last / _tilesPerLane ? last : Seams;
        }

        return after;
    }

    private (int[] Places, int[] Starts) GroupByTile()
    {
        int[] starts = new int[Seams + 2];
        int[] places = new int[_tiles.Length];
        int[] order = topology.Locality.Order;
        foreach (int tile in _tiles)
        {
            starts[tile + 1]++;
        }

        for (int tile = 0; tile <= Seams; tile++)
        {
            starts[tile + 1] += starts[tile];
        }

        int[] next = [.. starts];
        for (int place = 0; place < order.Length; place++)
        {
            places[next[_tiles[order[place]]]++] = place;
        }

        return (places, starts);
    }
}
