using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>The neighbours' blocks for one pass, by hop, and the hop that the node is at.</summary>
internal class HopInbox(int[] neighbours)
{
    /// <summary>Up to this many neighbours, a vectorized scan finds one faster than a binary search.</summary>
    private const int MostScanned = 32;

    /// <summary>Blocks for a pass that the node has not been told of yet.</summary>
    private readonly List<HopValues> _early = [];

    /// <summary>By hop, and then by neighbour.</summary>
    private HopValues?[] _blocks = [];
    private int[] _counts = [];
    private Stamp _stamp;
    private int _hops;

    public int Hop { get; private set; }

    public bool IsFinished => Hop == _hops;

    /// <summary>How many of the current hop's blocks have not come.</summary>
    public int Missing => neighbours.Length - _counts[Hop];

    /// <summary>The neighbours that owe those.</summary>
    public IEnumerable<int> Silent => neighbours.Where((_, j) => _blocks[Hop * neighbours.Length + j] is null);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(Stamp stamp, int hops)
    {
        _stamp = stamp;
        _hops = hops;
        Hop = 0;
        if (_counts.Length < hops)
        {
            _blocks = new HopValues?[hops * neighbours.Length];
            _counts = new int[hops];
        }

        Array.Clear(_blocks);
        Array.Clear(_counts);
        foreach (HopValues values in _early)
        {
            Store(values);
        }

        _early.Clear();
    }

    /// <summary>
    /// Keeps a block unless it is stale or a duplicate. Returns whether the current hop is now complete.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(HopValues values)
    {
        if (_stamp.IsBefore(values.Stamp))
        {
            _early.Add(values);
            return false;
        }

        return Store(values) && Missing <= 0;
    }

    /// <summary>Hands over the current hop's blocks, with an empty one for each gap, and moves on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void TakeHop(Span<Block> blocks)
    {
        int first = Hop++ * blocks.Length;
        for (int j = 0; j < blocks.Length; j++)
        {
            blocks[j].Become(_blocks[first + j]?.Values ?? default);
        }
    }

    /// <summary>Overridden only by the test that shows a missing check being caught.</summary>
    protected virtual bool DropsDuplicates => true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Store(HopValues values)
    {
        if (values.Stamp != _stamp || values.Hop < Hop)
        {
            return false;
        }

        ReadOnlySpan<int> senders = neighbours;
        int position = senders.Length <= MostScanned ? senders.IndexOf(values.From) : senders.BinarySearch(values.From);
        ref HopValues? held = ref _blocks.AsSpan(values.Hop * senders.Length, senders.Length)[position];
        if (held is not null && DropsDuplicates)
        {
            return false;
        }

        held = values;
        _counts[values.Hop]++;
        return true;
    }
}
