namespace NetworkFilterActors.Numerics;

/// <summary>
/// Memory for the nodes' blocks. Each node has numbered buffers, and the same buffer of all nodes lies side by side, so
/// a hop streams through memory. That is what the hardware prefetcher and huge pages need.
/// </summary>
internal sealed class BlockPool
{
    private const int CacheLineBytes = 64;
    private const int HugePageBytes = 2 << 20;
    private const int AdviseHugePages = 14;
    private const int MostBuffers = 3 * Limits.Order + 3;

    /// <summary>
    /// A buffer comes in segments of at most about this many numbers per block of width, to stay within an array's
    /// limit.
    /// </summary>
    private const int SegmentNumbers = 1 << 24;

    private readonly int _places;
    private readonly int _stride;
    private readonly int _segmentShift;
    private readonly int _segments;
    private readonly StrongBox<Block>?[] _storage;
    private readonly Lock _gate = new();
    private readonly bool[] _claimed;

    public BlockPool(int places, int samples)
    {
        _places = places;
        _stride = (samples + 3) & ~3;
        _claimed = new bool[places];
        _segmentShift = int.Log2(Math.Max(1, SegmentNumbers / _stride));
        _segments = ((places - 1) >> _segmentShift) + 1;
        _storage = new StrongBox<Block>?[MostBuffers * _segments];
    }

    /// <summary>Aligned, uninitialized numbers that never move, on huge pages where Linux offers them.</summary>
    public static Block Allocate(int length)
    {
        double[] data = GC.AllocateUninitializedArray<double>(length + CacheLineBytes / sizeof(double), pinned: true);
        nint address = Marshal.UnsafeAddrOfPinnedArrayElement(data, 0);
        nint firstPage = (address + HugePageBytes - 1) & -HugePageBytes;
        nint endOfPages = (address + (nint)length * sizeof(double)) & -HugePageBytes;
        if (OperatingSystem.IsLinux() && endOfPages > firstPage)
        {
            _ = Advise(firstPage, endOfPages - firstPage, AdviseHugePages);
        }

        int bytesToNextLine = (int)(-address & (CacheLineBytes - 1));
        return new Block(data, bytesToNextLine / sizeof(double), length);
    }

    /// <summary>
    /// A place, the first time it is asked for. A restarted node gets memory of its own, since its old blocks may still
    /// be in flight.
    /// </summary>
    public NodeBuffers Claim(int place)
    {
        bool wasClaimed = Interlocked.Exchange(ref _claimed[place], true);
        return wasClaimed ? new BlockPool(1, _stride).Claim(0) : new NodeBuffers(this, place);
    }

    /// <summary>
    /// A place's block. A buffer must always be asked for with the same width, in multiples of the samples.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block Get(int place, int buffer, int length, int width)
    {
        int segment = place >> _segmentShift;
        StrongBox<Block> storage = _storage[buffer * _segments + segment] ?? Fill(buffer, segment, width);
        return storage.Value.Slice((place - (segment << _segmentShift)) * _stride * width, length);
    }

    [DllImport("libc", EntryPoint = "madvise")]
    private static extern int Advise(nint address, nint length, int advice);

    private StrongBox<Block> Fill(int buffer, int segment, int width)
    {
        lock (_gate)
        {
            int places = Math.Min(1 << _segmentShift, _places - (segment << _segmentShift));
            return _storage[buffer * _segments + segment] ??= new StrongBox<Block>(Allocate(places * _stride * width));
        }
    }
}

/// <summary>One node's share of a pool.</summary>
internal readonly record struct NodeBuffers(BlockPool Pool, int Place)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Block Get(int buffer, int length, int width = 1) => Pool.Get(Place, buffer, length, width);
}
