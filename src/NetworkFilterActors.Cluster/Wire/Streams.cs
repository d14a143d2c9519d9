using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Wire;

internal readonly record struct StreamSizes(int Chunk, long Window);

/// <summary>What a record in a stream holds.</summary>
internal enum RecordKind : byte
{
    /// <summary>An address, or <see cref="Exchange.AllNeighbours"/>, and a message of the program.</summary>
    Message = 1,

    /// <summary>
    /// To a worker: the clock, the memory that it needs, the medium's settings, each node's owner and the program.
    /// </summary>
    Settings,

    /// <summary>To a worker: one node's storage.</summary>
    Node,

    /// <summary>To a worker: start the nodes. From it: they are running.</summary>
    Ready,

    /// <summary>From a worker: its counters so far.</summary>
    Counters,

    /// <summary>
    /// To a worker: the run is over. From it: its nodes' bytes sent, its peak memory and its processor time.
    /// </summary>
    Finish,

    /// <summary>To a worker: all nodes are running.</summary>
    PowerOn,

    /// <summary>From a worker: its share does not fit in its memory, which follows.</summary>
    TooSmall,

    /// <summary>From a worker: why it cannot do what was asked, for the user to mend.</summary>
    Refusal,

    /// <summary>From a worker: a node actor failed.</summary>
    Failure,
}

/// <summary>
/// The sending end of a stream of records. It batches them into chunks, keeps at most a window of bytes unacknowledged,
/// and sends those again if nothing is acknowledged for a while, since Akka drops what is in flight when a connection
/// breaks.
/// </summary>
/// <param name="sizes">The largest chunk and window.</param>
/// <param name="transmit">Sends a chunk with its serial.</param>
/// <param name="milliseconds">The clock.</param>
internal sealed class OutboundStream(
    StreamSizes sizes,
    Action<long, ReadOnlyMemory<byte>> transmit,
    Func<long> milliseconds
)
{
    /// <summary>A chunk is at most this share of the window, so that acknowledgements keep coming.</summary>
    private const int ChunksPerWindow = 4;

    private readonly Lock _gate = new();
    private readonly WireWriter _batch = new(1 << 16);
    private readonly SendWindow _window = new(sizes.Window);

    /// <summary>Whole batches, and what is left of the one that is being cut into chunks.</summary>
    private readonly Queue<byte[]> _waiting = new();
    private ReadOnlyMemory<byte> _rest;

    /// <summary>
    /// The chunks that are not acknowledged. The first few are in flight, and the others wait to be sent again.
    /// </summary>
    private readonly List<Sent> _unacknowledged = [];
    private int _inFlight;

    private long _acknowledged;
    private long _bytesInFlight;
    private long _bytesWaiting;
    private long _progressAt;

    /// <summary>Whether enough waits to keep the window full, so that whoever can should hold the rest back.</summary>
    public bool IsBacklogged => Volatile.Read(ref _bytesWaiting) > _window.Bytes;

    /// <summary>Adds a record: its length, its kind, then whatever <paramref name="write"/> puts.</summary>
    public void Append<TState>(RecordKind kind, TState state, Action<WireWriter, TState> write)
    {
        lock (_gate)
        {
            int start = _batch.Length;
            write(_batch.Put(0).Put(kind), state);
            MemoryMarshal.Write(_batch.Written.Span[start..], _batch.Length - start - sizeof(int));
            Cut(atLeast: sizes.Chunk);
        }
    }

    public void Flush()
    {
        lock (_gate)
        {
            Cut(atLeast: 1);
        }
    }

    public void Acknowledge(long next)
    {
        lock (_gate)
        {
            int count = (int)Math.Clamp(next - _acknowledged, 0, _unacknowledged.Count);
            foreach ((int index, Sent chunk) in _unacknowledged.Take(count).Index())
            {
                _progressAt = milliseconds();
                _bytesInFlight -= index < _inFlight ? chunk.Bytes.Length : 0;
                _window.Acknowledged(chunk.Bytes.Length, chunk.At, _progressAt, isFull: _bytesWaiting > 0);
            }

            _unacknowledged.RemoveRange(0, count);
            _inFlight = Math.Max(0, _inFlight - count);
            _acknowledged += count;
            FillWindow();
        }
    }

    /// <summary>
    /// Begins again with the oldest chunk and the least window. If the link was only slow, acknowledgements of the rest
    /// come first.
    /// </summary>
    public void ResendIfStuck()
    {
        lock (_gate)
        {
            if (_inFlight > 0 && milliseconds() - _progressAt > _window.Patience)
            {
                _window.TimedOut();
                _inFlight = 0;
                _bytesInFlight = 0;
                FillWindow();
            }
        }
    }

    private void Cut(int atLeast)
    {
        if (_batch.Length >= atLeast)
        {
            _waiting.Enqueue(_batch.Written.ToArray());
            _bytesWaiting += _batch.Length;
            _batch.Consume(_batch.Length);
            FillWindow();
        }
    }

    private void FillWindow()
    {
        while (_bytesInFlight < _window.Bytes && (_inFlight < _unacknowledged.Count || _bytesWaiting > 0))
        {
            long now = milliseconds();
            _progressAt = _inFlight == 0 ? now : _progressAt;
            if (_inFlight < _unacknowledged.Count)
            {
                _unacknowledged[_inFlight] = _unacknowledged[_inFlight] with { At = null };
            }
            else
            {
                _unacknowledged.Add(new Sent(NextChunk(), now));
            }

            ReadOnlyMemory<byte> chunk = _unacknowledged[_inFlight].Bytes;
            transmit(_acknowledged + _inFlight++, chunk);
            _bytesInFlight += chunk.Length;
        }
    }

    private ReadOnlyMemory<byte> NextChunk()
    {
        _rest = _rest.IsEmpty ? _waiting.Dequeue() : _rest;
        int length = (int)Math.Min(_rest.Length, Math.Clamp(_window.Bytes / ChunksPerWindow, 1, sizes.Chunk));
        ReadOnlyMemory<byte> chunk = _rest[..length];
        _rest = _rest[length..];
        _bytesWaiting -= length;
        return chunk;
    }

    private readonly record struct Sent(ReadOnlyMemory<byte> Bytes, long? At);
}

/// <summary>
/// The receiving end: takes chunks strictly in order, and hands on each record once it is whole. One thread at a time.
/// </summary>
internal sealed class InboundStream
{
    private readonly WireWriter _buffer = new(1 << 16);

    /// <summary>The serial of the chunk that is due.</summary>
    public long Next { get; private set; }

    public void Receive(long serial, ReadOnlySpan<byte> bytes, Action<RecordKind, WireReader> handle)
    {
        if (serial != Next)
        {
            return;
        }

        Next++;
        Memory<byte> rest = _buffer.Raw(bytes).Written;
        while (
            rest.Length >= sizeof(int)
            && MemoryMarshal.Read<int>(rest.Span) is var length
            && length <= rest.Length - sizeof(int)
        )
        {
            var record = new WireReader(rest.Slice(sizeof(int), length));
            rest = rest[(sizeof(int) + length)..];
            handle(record.Get<RecordKind>(), record);
        }

        _buffer.Consume(_buffer.Length - rest.Length);
    }
}
