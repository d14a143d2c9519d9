namespace NetworkFilterActors.Formats.Arrays;

/// <summary>
/// A stored number type: floating (f), signed (i) or unsigned (u), its size in bytes, and its byte order.
/// </summary>
internal readonly record struct BinaryNumbers(char Kind, int Size, bool IsBigEndian)
{
    /// <summary>Deflate cannot shrink data by more than about this factor, so a larger claim is false.</summary>
    public const int MostCompression = 1100;

    public bool IsKnown => Kind == 'f' ? Size is 2 or 4 or 8 : Kind is 'i' or 'u' && Size is 1 or 2 or 4 or 8;

    public void Read(Stream stream, long count, Action<long, double> visit)
    {
        byte[] buffer = new byte[Math.Min(count, 8192) * Size];
        for (long done = 0; done < count; )
        {
            int length = (int)Math.Min(count - done, 8192) * Size;
            stream.ReadExactly(buffer, 0, length);
            for (int at = 0; at < length; at += Size)
            {
                visit(done++, Decode(buffer.AsSpan(at, Size)));
            }
        }
    }

    /// <summary>The list grows with what is really there, not with what the header claims.</summary>
    public List<double> ReadList(Stream stream, long count)
    {
        Limits.RequireMemory(16.0 * count, $"A list of {count:N0} numbers");
        Limits.RequireAtMost(count, 4L * Limits.Edges, "entries");
        var values = new List<double>();
        Read(stream, count, (_, value) => values.Add(value));
        return values;
    }

    private double Decode(Span<byte> bytes)
    {
        if (IsBigEndian == BitConverter.IsLittleEndian)
        {
            bytes.Reverse();
        }

        return (Kind, Size) switch
        {
            ('f', 8) => MemoryMarshal.Read<double>(bytes),
            ('f', 4) => MemoryMarshal.Read<float>(bytes),
            ('f', _) => (double)MemoryMarshal.Read<Half>(bytes),
            ('i', 8) => MemoryMarshal.Read<long>(bytes),
            ('i', 4) => MemoryMarshal.Read<int>(bytes),
            ('i', 2) => MemoryMarshal.Read<short>(bytes),
            ('i', _) => (sbyte)bytes[0],
            (_, 8) => MemoryMarshal.Read<ulong>(bytes),
            (_, 4) => MemoryMarshal.Read<uint>(bytes),
            (_, 2) => MemoryMarshal.Read<ushort>(bytes),
            _ => bytes[0],
        };
    }
}
