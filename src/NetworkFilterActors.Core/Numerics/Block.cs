namespace NetworkFilterActors.Numerics;

/// <summary>
/// A run of numbers in someone else's array. The owner leaves it unchanged until every reader is done with it.
/// </summary>
/// <param name="Data">The owner's array; null in the empty block.</param>
/// <param name="Offset">Where the run begins.</param>
/// <param name="Length">How many numbers it has.</param>
internal record struct Block(double[]? Data, int Offset, int Length)
{
    public Block(double[] whole)
        : this(whole, 0, whole.Length) { }

    public readonly Span<double> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(Data, Offset, Length);
    }

    public readonly Block Slice(int offset, int length) => new(Data, Offset + offset, length);

    /// <summary>
    /// An assignment that spares the collector's write barrier while the array stays the same, as it does along a
    /// pool's buffer.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Become(in Block other)
    {
        if (Data != other.Data)
        {
            Data = other.Data;
        }

        Offset = other.Offset;
        Length = other.Length;
    }
}
