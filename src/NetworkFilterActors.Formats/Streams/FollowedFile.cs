using Microsoft.Win32.SafeHandles;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>
/// The bytes under a name, as they come. It goes on in whichever file has that name and the bytes read so far, such as
/// a longer copy. It ends when the name has other bytes, because the file was rotated, rewritten or cut back.
/// </summary>
internal sealed class FollowedFile(string name, CancellationToken cancellation) : ForwardStream
{
    private const int PollMilliseconds = 50;

    /// <summary>So many of the last bytes that were read tell the file.</summary>
    private const int TellingBytes = 4096;

    private SafeFileHandle? _file;
    private byte[] _last = [];
    private long _position;

    /// <summary>Returns once a file of that name has some bytes.</summary>
    public static void Await(string name, CancellationToken cancellation)
    {
        while (new FileInfo(name) is not { Exists: true, Length: > 0 })
        {
            Pause(cancellation);
        }
    }

    public override int Read(Span<byte> buffer)
    {
        for (; ; Pause(cancellation))
        {
            // The name is opened first, so that a rotated file is read to its very end.
            SafeFileHandle? named = TryOpen();
            int count = HasSameBytes(_file) ? Continue(buffer) : 0;
            if (count > 0 || named is null)
            {
                named?.Dispose();
            }
            else
            {
                _file?.Dispose();
                _file = named;
                count = HasSameBytes(named) ? Continue(buffer) : -1;
            }

            if (count != 0)
            {
                return Math.Max(0, count);
            }
        }
    }

    protected override void Dispose(bool disposing)
    {
        _file?.Dispose();
        base.Dispose(disposing);
    }

    private static void Pause(CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(PollMilliseconds);
        cancellation.ThrowIfCancellationRequested();
    }

    /// <summary>Null while the name has no file or an empty one, to which a logger may not have moved yet.</summary>
    private SafeFileHandle? TryOpen()
    {
        try
        {
            return new FileInfo(name).Length == 0
                ? null
                : File.OpenHandle(name, share: FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private bool HasSameBytes(SafeFileHandle? file)
    {
        Span<byte> there = stackalloc byte[_last.Length];
        return file is not null
            && there[..RandomAccess.Read(file, there, _position - _last.Length)].SequenceEqual(_last);
    }

    /// <summary>
    /// It never fills the buffer, since a reader of text would then wait for more before it gives any.
    /// </summary>
    private int Continue(Span<byte> buffer)
    {
        int count = RandomAccess.Read(_file!, buffer[..^1], _position);
        byte[] joined = [.. _last, .. buffer[Math.Max(0, count - TellingBytes)..count]];
        (_position, _last) = (_position + count, joined[Math.Max(0, joined.Length - TellingBytes)..]);
        return count;
    }
}
