using System.IO.Compression;

namespace NetworkFilterActors.Formats.Files;

/// <summary>Unpacks gzip within the limit on decompressed size, and notices a file that was cut short.</summary>
/// <remarks>
/// GZipStream takes the end of the file for the end of the data, unless a switch is set for the whole process, which a
/// library must not do. So it is given one more byte. After a whole member, it takes that for trailing junk and stops.
/// Within a member, it uses the byte or asks for more.
/// </remarks>
internal sealed class GunzipStream : ForwardStream
{
    private readonly PaddedFile _packed;
    private readonly GZipStream _unpacked;
    private long _read;

    public GunzipStream(FileStream packed)
    {
        _packed = new PaddedFile(packed);
        _unpacked = new GZipStream(_packed, CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = _unpacked.Read(buffer);
        }
        catch (InvalidDataException) when (_packed.IsPastTheEnd)
        {
            throw new EndOfStreamException();
        }

        _read += count;
        Limits.RequireAtMost(_read, Limits.DecompressedBytes, "decompressed bytes");
        return count > 0 && _packed.IsPastTheEnd ? throw new EndOfStreamException() : count;
    }

    protected override void Dispose(bool disposing)
    {
        _unpacked.Dispose();
        base.Dispose(disposing);
    }

    private sealed class PaddedFile(FileStream file) : ForwardStream
    {
        public bool IsPastTheEnd { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = IsPastTheEnd ? throw new EndOfStreamException() : file.Read(buffer);
            if (count > 0)
            {
                return count;
            }

            IsPastTheEnd = true;
            buffer[0] = 0xFF;
            return 1;
        }

        protected override void Dispose(bool disposing)
        {
            file.Dispose();
            base.Dispose(disposing);
        }
    }
}
