namespace NetworkFilterActors.Graphs;

/// <summary>
/// Numbers over the graph, such as weights, a gradient or the slots of S. A fixed coordinator holds them in an array.
/// An elected one knows only the register in which every node keeps its own.
/// </summary>
internal readonly record struct EdgeVector
{
    private readonly double[]? _values;

    public EdgeVector(int register, ShiftFamily family)
    {
        Register = register;
        Family = family;
    }

    private EdgeVector(double[] values) => _values = values;

    public static EdgeVector Empty { get; } = new([]);

    /// <summary>From 1; 0 if the numbers are held here.</summary>
    public int Register { get; }

    /// <summary>How the nodes read the register.</summary>
    public ShiftFamily Family { get; }

    public bool IsEmpty => _values is [];

    public double[] Values => _values ?? throw new InvalidOperationException("This vector is spread over the nodes.");

    public static implicit operator EdgeVector(double[] values) => new(values);

    /// <summary>A record prints its properties, and <see cref="Values"/> may have none to give.</summary>
    public override string ToString() => Register > 0 ? $"register {Register}" : $"{_values?.Length} numbers";
}
