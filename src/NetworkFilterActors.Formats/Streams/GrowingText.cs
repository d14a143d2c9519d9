using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>
/// The lines of a file, a pipe or standard input, as they come. A line is given only once it is whole.
/// </summary>
internal sealed class GrowingText : IDisposable
{
    public const string StandardInput = "-";

    private const int PollMilliseconds = 50;
    private const int LongestLine = 1 << 28;

    private readonly bool _follows;
    private readonly CancellationToken _cancellation;
    private readonly char[] _buffer = new char[InputFile.BufferCharacters];
    private readonly StringBuilder _partial = new();
    private TextReader? _reader;
    private (int At, int Count) _unread;
    private bool _isAfterReturn;
    private long _length;

    /// <summary>Opening a named pipe waits for its writer.</summary>
    public GrowingText(string name, bool follows, CancellationToken cancellation)
    {
        (Name, _cancellation) = (name, cancellation);
        Stream? stream =
            name == StandardInput ? Console.OpenStandardInput()
            : File.Exists(name) ? InputFile.OpenShared(name)
            : null;
        IsPipe = name == StandardInput || stream is { CanSeek: false };
        _follows = follows && !IsPipe;
        if (IsPipe)
        {
            _reader = new StreamReader(stream!, Utf8OrWindows1252.Encoding);
        }
        else
        {
            stream?.Dispose();
        }
    }

    public string Name { get; }

    public bool IsPipe { get; }

    /// <summary>It may have lines that are not there yet.</summary>
    public bool IsLive => IsPipe || _follows;

    /// <summary>The line that was read last ended with the input, and so may be cut short.</summary>
    public bool IsUnended { get; private set; }

    /// <summary>
    /// Null at the end, and when a followed file has been replaced by a shorter one, whose first line comes next.
    /// </summary>
    public string? ReadLine()
    {
        while (true)
        {
            if (TakeLine() is { } line)
            {
                return line;
            }

            if (_reader is null && (!_follows || Length() > 0))
            {
                _reader = InputFile.Read(Name, file => file.OpenText());
            }

            if ((_unread = (0, _reader?.Read(_buffer) ?? 0)).Count == 0 && !AwaitMore())
            {
                string rest = _follows ? "" : _partial.ToString().TrimEnd('\x1A');
                _partial.Clear();
                IsUnended = rest.Length > 0;
                return IsUnended ? rest : null;
            }
        }
    }

    public bool BeginsAgain() => _follows && _reader is null;

    public void Dispose() => _reader?.Dispose();

    private long Length() => new FileInfo(Name) is { Exists: true } file ? file.Length : -1;

    private bool AwaitMore()
    {
        if (!_follows)
        {
            return false;
        }

        long length = Length();
        if (length >= 0 && length < _length)
        {
            _reader?.Dispose();
            (_reader, _length) = (null, 0);
            return false;
        }

        _length = Math.Max(_length, length);
        _cancellation.WaitHandle.WaitOne(PollMilliseconds);
        _cancellation.ThrowIfCancellationRequested();
        return true;
    }

    private string? TakeLine()
    {
        if (_isAfterReturn && _unread.At < _unread.Count)
        {
            _unread.At += _buffer[_unread.At] == '\n' ? 1 : 0;
            _isAfterReturn = false;
        }

        ReadOnlySpan<char> rest = _buffer.AsSpan(_unread.At.._unread.Count);
        int end = rest.IndexOfAny('\r', '\n');
        _partial.Append(end < 0 ? rest : rest[..end]);
        _unread.At += end < 0 ? rest.Length : end + 1;
        Limits.RequireAtMost(_partial.Length, LongestLine, $"characters in a line of {Name}");
        if (end < 0)
        {
            return null;
        }

        string line = _partial.ToString();
        _partial.Clear();
        _isAfterReturn = rest[end] == '\r';
        return line;
    }
}
