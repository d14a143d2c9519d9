namespace NetworkFilterActors.Kernels;

/// <summary>A run of numbers in someone else's array. The owner leaves it unchanged until every reader is done with it.</summary>
/// <param name="Data">The owner's array; null in the empty block.</param>
/// <param name="Offset">Where the run begins.</param>
/// <param name="Length">How many numbers it has.</param>
internal readonly record struct Block(double[]? Data, int Offset, int Length)
{
    public Block(double[] whole)
        : this(whole, 0, whole.Length)
    {
    }

    public Span<double> Span => new(Data, Offset, Length);

    public Block Slice(int offset, int length) => new(Data, Offset + offset, length);
}
