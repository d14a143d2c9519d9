using System.Runtime.InteropServices;

namespace NetworkFilterActors.Cluster.Wire;

internal readonly record struct StreamSizes(int Chunk, long Window);

/// <summary>What a record in a stream holds.</summary>
internal enum RecordKind : byte
{
    /// <summary>An address, or <see cref="Exchange.AllNeighbours"/>, and a protocol message.</summary>
    Message = 1,

    /// <summary>To a worker: the clock, the links' settings, and each node's owner.</summary>
    Settings,

    /// <summary>To a worker: one node's wiring and signals.</summary>
    Node,

    /// <summary>To a worker: start the nodes. From it: they are running.</summary>
    Ready,

    /// <summary>From a worker: its counters so far.</summary>
    Counters,

    /// <summary>To a worker: the fit is over. From it: its nodes' bytes sent.</summary>
    Finish,

    /// <summary>To a worker, under an elected coordinator: the charter and the ledger.</summary>
    Charter,

    /// <summary>To a worker: all nodes are running, and may hold their election.</summary>
    PowerOn,

    /// <summary>From a worker: a node actor failed.</summary>
    Failure,
}

/// <summary>
/// The sending end of a stream of records. It batches them into chunks, keeps at most a window of bytes unacknowledged,
/// and sends those again if nothing is acknowledged for a while, since Akka drops what is in flight when a connection
/// breaks.
/// </summary>
internal sealed class OutboundStream(StreamSizes sizes, Action<long, ReadOnlyMemory<byte>> transmit)
{
    private const int ResendAfterMilliseconds = 2000;

    private readonly Lock _gate = new();
    private readonly WireWriter _batch = new(1 << 16);
    private readonly Queue<byte[]> _waiting = new();
    private readonly Queue<byte[]> _inFlight = new();
    private long _acknowledged;
    private long _bytesInFlight;
    private long _progressAt;

    public MessageCodec Codec { get; } = new();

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
            for (; _acknowledged < next && _inFlight.TryDequeue(out byte[]? chunk); _acknowledged++)
            {
                _bytesInFlight = _bytesInFlight - chunk.Length;
                _progressAt = Environment.TickCount64;
            }

            FillWindow();
        }
    }

    public void ResendIfStuck(long nowMilliseconds)
    {
        lock (_gate)
        {
            if (_inFlight.Count > 0 && nowMilliseconds - _progressAt > ResendAfterMilliseconds)
            {
                _progressAt = nowMilliseconds;
                foreach ((int index, byte[] chunk) in _inFlight.Index())
                {
                    transmit(_acknowledged + index, chunk);
                }
            }
        }
    }

    private void Cut(int atLeast)
    {
        int taken = 0;
        for (int length; _batch.Length - taken >= atLeast; taken += length)
        {
            length = Math.Min(sizes.Chunk, _batch.Length - taken);
            _waiting.Enqueue(_batch.Written.Slice(taken, length).ToArray());
        }

        _batch.Consume(taken);
        FillWindow();
    }

    private void FillWindow()
    {
        while (
            _waiting.TryPeek(out byte[]? chunk)
            && (_inFlight.Count == 0 || _bytesInFlight + chunk.Length <= sizes.Window)
        )
        {
            _progressAt = _inFlight.Count == 0 ? Environment.TickCount64 : _progressAt;
            transmit(_acknowledged + _inFlight.Count, chunk);
            _inFlight.Enqueue(_waiting.Dequeue());
            _bytesInFlight += chunk.Length;
        }
    }
}

/// <summary>
/// The receiving end: takes chunks strictly in order, and hands on each record once it is whole. One thread at a time.
/// </summary>
internal sealed class InboundStream
{
    private readonly WireWriter _buffer = new(1 << 16);

    public MessageCodec Codec { get; } = new();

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
