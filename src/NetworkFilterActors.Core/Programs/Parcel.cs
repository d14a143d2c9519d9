namespace NetworkFilterActors.Programs;

/// <summary>The numbers of one message of a node program. Nobody changes them once they are sent.</summary>
/// <param name="Values">The numbers.</param>
/// <param name="Shape">The sides of the array that they were; null for a plain list.</param>
/// <param name="Bits">What they cost, if the program has compressed them itself.</param>
internal sealed record Parcel(double[] Values, int[]? Shape = null, long? Bits = null)
{
    private const long MostBits = 1L << 40;

    /// <summary>Takes the array over.</summary>
    public static Parcel Of(double[] values, long? bits = null, int[]? shape = null) =>
        bits is < 0 or > MostBits
            ? throw new ProgramException($"it sent a message of {bits} bits, which must be from 0 to {MostBits}.")
            : new(Node.Finite(values, "sent"), shape, bits);
}
