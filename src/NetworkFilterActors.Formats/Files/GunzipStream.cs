using System.Buffers.Binary;
using System.IO.Compression;

namespace NetworkFilterActors.Formats.Files;

/// <summary>
/// Unpacks gzip within the limit on decompressed size, and notices a file that was cut short, which GZipStream alone
/// does not.
/// </summary>
internal sealed class GunzipStream : Stream
{
    private readonly GZipStream _unpacked;

    /// <summary>The trailer's length of the last member, modulo 2^32.</summary>
    private readonly uint _declared;
    private long _read;

    public GunzipStream(FileStream packed)
    {
        Span<byte> trailer = stackalloc byte[4];
        RandomAccess.Read(packed.SafeFileHandle, trailer, Math.Max(0, packed.Length - 4));
        _declared = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        _unpacked = new GZipStream(packed, CompressionMode.Decompress);
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _read;
        set => throw new NotSupportedException();
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = _unpacked.Read(buffer);
        Limits.RequireAtMost(_read += count, Limits.DecompressedBytes, "decompressed bytes");

        // A whole file has one member of exactly the declared length, or several that add up to more.
        return count == 0 && buffer.Length > 0 && _declared > _read ? throw new EndOfStreamException() : count;
    }

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _unpacked.Dispose();
        base.Dispose(disposing);
    }
}
