using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// Messages over a contended channel. Each is cut into frames. A receiver that has part of one, and then hears no more
/// of it, asks for the frames that it lacks. One that has none knows of nothing to ask for. The requests contend for
/// the air like any frame.
/// </summary>
internal sealed class CsmaChannel : RadioChannel, IFrameSource
{
    /// <summary>A request that brought nothing doubles the next wait, up to so many times.</summary>
    private const int MostDoublings = 6;

    /// <summary>On a busy channel a frame takes about this many times as long as on an idle one.</summary>
    private const int Crowding = 4;

    private readonly Radio _radio;
    private readonly CsmaAir _air;
    private readonly Station[] _stations;
    private readonly SeededRandom _random;

    public CsmaChannel(
        MediumSettings settings,
        Topology topology,
        Clock clock,
        NetworkMonitor monitor,
        FaultyLinks links,
        FaultSchedule faults
    )
        : base(clock, monitor, links, faults)
    {
        (_radio, _random) = (settings.Radio!, new SeededRandom(settings.Seed, -7));
        Carriage = new CsmaCarriage(settings);
        _air = new CsmaAir(settings, topology, clock, monitor, this);
        _stations = [.. Enumerable.Range(0, topology.Count).Select(_ => new Station())];
    }

    public override Carriage Carriage { get; }

    /// <summary>Requests go before the messages that wait, since they finish one that has begun.</summary>
    Frame? IFrameSource.Next(int node)
    {
        Station station = _stations[node];
        if (station.Requests.TryDequeue(out Reception? reception))
        {
            return new Request(reception, _radio.RequestBytes(reception.Sending.Frames));
        }

        if (!station.Queue.TryPeek(out Sending? sending))
        {
            return null;
        }

        int index = sending.Unsent.Min;
        sending.Unsent.Remove(index);
        return new Piece(
            sending,
            index,
            Math.Min(_radio.PayloadBytes, sending.Parcel.Bytes - (long)index * _radio.PayloadBytes)
        );
    }

    bool IFrameSource.IsWanted(Frame frame) =>
        frame is Piece piece ? !IsForgotten(piece.Sending.Parcel) : IsAwaited(((Request)frame).Reception);

    bool IFrameSource.Loses(Frame frame, int from, int to) =>
        Links.LosesFrame(
            from,
            to,
            (frame is Piece piece ? piece.Sending : ((Request)frame).Reception.Sending).Parcel.First
        );

    void IFrameSource.Received(Frame frame, int node)
    {
        if (frame is Request request)
        {
            Queue(request.Reception.Sending, request.Reception.Missing);
        }
        else if (
            frame is Piece piece
            && Array.Find(piece.Sending.Receptions, own => own.Receiver == node) is { IsOver: false } reception
        )
        {
            Take(reception, piece.Index);
        }
    }

    void IFrameSource.Finished(Frame frame, bool hasSucceeded)
    {
        if (frame is Request request)
        {
            AwaitMore(request.Reception);
            return;
        }

        // The receiver may be gone. If it has any of the message, it will ask for the rest.
        Sending sending = ((Piece)frame).Sending;
        if (!hasSucceeded && (frame.To is not null || IsForgotten(sending.Parcel)))
        {
            sending.Unsent.Clear();
        }

        if (sending.Unsent.Count == 0)
        {
            _stations[frame.From].Queue.Dequeue();
            sending.IsQueued = false;
            Array.ForEach(Array.FindAll(sending.Receptions, own => own is { HasBegun: false, IsOver: false }), End);
        }
    }

    protected override void Enqueue(Parcel parcel)
    {
        var sending = new Sending(parcel, (int)_radio.FramesOf(parcel.Bytes));
        Queue(sending, Enumerable.Range(0, sending.Frames));
    }

    protected override bool HasQueued(int from, int to) =>
        _stations[from].Queue.Any(sending => sending.Parcel.Receivers.Contains(to));

    protected override bool SensesWork(int node, int neighbour) =>
        _stations[node].Queue.Count > 0
        || _air.HearsTraffic(node)
        || _stations[node].Incomplete.Exists(reception => reception.Sending.Parcel.Sender == neighbour);

    /// <summary>What several receivers of a broadcast lack is sent once for them all.</summary>
    private void Queue(Sending sending, IEnumerable<int> frames)
    {
        sending.Unsent.UnionWith(frames);
        if (!sending.IsQueued && sending.Unsent.Count > 0)
        {
            sending.IsQueued = true;
            _stations[sending.Parcel.Sender].Queue.Enqueue(sending);
            _air.Wake(sending.Parcel.Sender);
        }
    }

    private void Take(Reception reception, int index)
    {
        bool isFirst = !reception.HasBegun;
        if (reception.Missing.Remove(index))
        {
            reception.FruitlessRequests = 0;
        }

        if (reception.Missing.Count == 0)
        {
            End(reception);
            return;
        }

        // The frames come in order, so the receiver can tell how many may still follow.
        reception.AsksAt = Clock.Now + WaitFor(reception.Missing.Count(missing => missing > index));
        if (isFirst)
        {
            reception.Crashes = Faults.MachineOf(reception.Receiver)?.Crashes ?? 0;
            _stations[reception.Receiver].Incomplete.Add(reception);
            AskWhenDue(reception);
        }
    }

    private void AwaitMore(Reception reception)
    {
        reception.AsksAt = Clock.Now + WaitFor(1) * (1 << Math.Min(reception.FruitlessRequests++, MostDoublings));
        AskWhenDue(reception);
    }

    /// <summary>It looks again every few frames, since a later frame may bring the time forward.</summary>
    private void AskWhenDue(Reception reception)
    {
        if (reception.IsOver)
        {
            return;
        }

        if (!IsAwaited(reception) || reception.FruitlessRequests >= Radio.MostFruitlessRequests)
        {
            End(reception);
        }
        else if (reception.AsksAt - Clock.Now is > 1e-9 and var wait)
        {
            Clock.After(Math.Min(wait, Math.Max(WaitFor(1), wait / 8)), () => AskWhenDue(reception));
        }
        else
        {
            _stations[reception.Receiver].Requests.Enqueue(reception);
            _air.Wake(reception.Receiver);
        }
    }

    /// <summary>Random, so that the receivers of one broadcast do not all ask at once.</summary>
    private double WaitFor(int frames) => Crowding * _air.SecondsPerFrame * (frames + _random.Between(0.5, 1.5));

    /// <summary>A crash takes the frames that a receiver had.</summary>
    private bool IsAwaited(Reception reception) =>
        !reception.IsOver && !(Faults.MachineOf(reception.Receiver)?.Crashes > reception.Crashes);

    private void End(Reception reception)
    {
        reception.IsOver = true;
        _stations[reception.Receiver].Incomplete.Remove(reception);
        Land(reception.Sending.Parcel, reception.Place, hasArrived: reception.Missing.Count == 0);
    }

    private sealed record Piece(Sending Sending, int Index, long Payload)
        : Frame(Sending.Parcel.Sender, Sending.Parcel.IsBroadcast ? null : Sending.Parcel.Receivers[0], Payload);

    private sealed record Request(Reception Reception, long Payload)
        : Frame(Reception.Receiver, Reception.Sending.Parcel.Sender, Payload);

    private sealed class Station
    {
        public Queue<Sending> Queue { get; } = new();

        public Queue<Reception> Requests { get; } = new();

        /// <summary>The messages of which it has a part.</summary>
        public List<Reception> Incomplete { get; } = [];
    }

    /// <summary>A parcel at its sender.</summary>
    private sealed class Sending(Parcel parcel, int frames)
    {
        public Parcel Parcel => parcel;

        public int Frames => frames;

        public SortedSet<int> Unsent { get; } = [];

        public bool IsQueued { get; set; }

        public Reception[] Receptions =>
            field ??= [.. parcel.Receivers.Select((_, place) => new Reception(this, place))];
    }

    /// <summary>A parcel at one of its receivers.</summary>
    private sealed class Reception(Sending sending, int place)
    {
        public Sending Sending => sending;

        public int Place => place;

        public int Receiver => sending.Parcel.Receivers[place];

        public HashSet<int> Missing { get; } = [.. Enumerable.Range(0, sending.Frames)];

        public bool HasBegun => Missing.Count < sending.Frames;

        public bool IsOver { get; set; }

        public int Crashes { get; set; }

        public int FruitlessRequests { get; set; }

        public double AsksAt { get; set; }
    }
}
