using System.Runtime.Serialization;
using System.Text;

namespace NetworkFilterActors.Wire;

/// <summary>A growing buffer of little-endian values. A list is its length, then its items.</summary>
internal sealed class WireWriter(int capacity)
{
    private byte[] _bytes = GC.AllocateUninitializedArray<byte>(capacity);

    public int Length { get; private set; }

    public Memory<byte> Written => _bytes.AsMemory(0, Length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WireWriter Put<T>(T value)
        where T : unmanaged
    {
        MemoryMarshal.Write(Grow(Unsafe.SizeOf<T>()), in value);
        return this;
    }

    public WireWriter List<T>(ReadOnlySpan<T> values)
        where T : unmanaged => Put(values.Length).Raw(MemoryMarshal.AsBytes(values));

    public WireWriter Text(string text) => List<byte>(Encoding.UTF8.GetBytes(text));

    public WireWriter Raw(ReadOnlySpan<byte> bytes)
    {
        bytes.CopyTo(Grow(bytes.Length));
        return this;
    }

    /// <summary>Drops the first bytes, and keeps the rest.</summary>
    public void Consume(int count)
    {
        if (count > 0)
        {
            _bytes.AsSpan(count..Length).CopyTo(_bytes);
            Length -= count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<byte> Grow(int count)
    {
        if (_bytes.Length - Length < count)
        {
            Array.Resize(
                ref _bytes,
                Math.Max(checked(Length + count), (int)Math.Min(2L * _bytes.Length, Array.MaxLength))
            );
        }

        Span<byte> room = _bytes.AsSpan(Length, count);
        Length += count;
        return room;
    }
}

/// <summary>
/// Reads what <see cref="WireWriter"/> wrote. A length is checked against the bytes at hand before anything is
/// allocated.
/// </summary>
internal sealed class WireReader(ReadOnlyMemory<byte> bytes)
{
    private int _at;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Get<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Bytes(Unsafe.SizeOf<T>()).Span);

    public T[] List<T>()
        where T : unmanaged => MemoryMarshal.Cast<byte, T>(Bytes((long)Get<int>() * Unsafe.SizeOf<T>()).Span).ToArray();

    public string Text() => Encoding.UTF8.GetString(Bytes(Get<int>()).Span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlyMemory<byte> Bytes(long count)
    {
        if (count < 0 || count > bytes.Length - _at)
        {
            throw new SerializationException("A message is shorter than it claims.");
        }

        ReadOnlyMemory<byte> taken = bytes.Slice(_at, (int)count);
        _at += taken.Length;
        return taken;
    }
}
