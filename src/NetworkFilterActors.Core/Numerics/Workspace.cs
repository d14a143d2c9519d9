namespace NetworkFilterActors.Numerics;

/// <summary>One thread's scratch memory. Nothing in it outlives a kernel step.</summary>
internal sealed class Workspace
{
    /// <summary>Room for a node's own blocks beside its neighbours'.</summary>
    private const int OwnTerms = Limits.Lags * (Limits.Order + 1) + 3;

    [ThreadStatic]
    private static Workspace? _current;

    private Block _scratch = new([]);
    private Block _recast = new([]);

    public static Workspace Current => _current ??= new Workspace();

    public Block[] Terms { get; private set; } = new Block[OwnTerms];

    public double[] Factors { get; private set; } = new double[OwnTerms];

    public Reflections Reflections => field ??= new Reflections();

    /// <summary>
    /// Where an engine puts the neighbours' blocks, in neighbour order, before a step. The step overwrites them.
    /// </summary>
    public Span<Block> Inbox(int degree)
    {
        if (Terms.Length < 2 * degree + OwnTerms)
        {
            Terms = new Block[4 * degree + OwnTerms];
            Factors = new double[Terms.Length];
        }

        return Terms.AsSpan(0, degree);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int index, double factor, Block term)
    {
        Factors[index] = factor;
        Terms[index] = term;
    }

    /// <summary>The inbox, followed by the node's own block: one block for each slot of its row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Block> InboxAnd(Block own, int degree)
    {
        Terms[degree] = own;
        return Terms.AsSpan(0, degree + 1);
    }

    /// <summary>
    /// Gives the inbox and the node's own block the factors scale (row - centre I), and returns their number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SetRow(Block row, double scale, double centre, Block own)
    {
        Span<double> entries = row.Span;
        Span<double> factors = Factors;
        for (int j = 0; j < entries.Length - 1; j++)
        {
            factors[j] = scale * entries[j];
        }

        Set(entries.Length - 1, scale * (entries[^1] - centre), own);
        return entries.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Combine(int count, Block result) => Simd.Combine(Factors, Terms.AsSpan(0, count), result.Span);

    public Block Scratch(int length) => Room(ref _scratch, length);

    /// <summary>Room for blocks that are recast for one step: aligned, masked or projected.</summary>
    public Block Recast(int length) => Room(ref _recast, length);

    private static Block Room(ref Block room, int length)
    {
        if (room.Length < length)
        {
            room = BlockPool.Allocate(length + length / 2);
        }

        return room.Slice(0, length);
    }
}
