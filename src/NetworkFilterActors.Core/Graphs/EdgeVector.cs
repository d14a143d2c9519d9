using System.Text.Json;
using System.Text.Json.Serialization;

namespace NetworkFilterActors.Graphs;

/// <summary>
/// Numbers over the graph, such as weights, a gradient or the slots of S. A fixed coordinator holds them in an array.
/// An elected one knows only the register in which every node keeps its own.
/// </summary>
[JsonConverter(typeof(RegisterConverter))]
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

    /// <summary>A vector that crosses between processes is a register of some family, or else empty.</summary>
    private sealed class RegisterConverter : JsonConverter<EdgeVector>
    {
        private static readonly int Families = Enum.GetValues<ShiftFamily>().Length;

        public override EdgeVector Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            (int register, int family) = Math.DivRem(reader.GetInt32(), Families);
            return register == 0 ? Empty : new EdgeVector(register, (ShiftFamily)family);
        }

        public override void Write(Utf8JsonWriter writer, EdgeVector value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Register * Families + (int)value.Family);
    }
}
