using NetworkFilterActors.Numerics;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// One node's side of exchanges in rounds, made of its neighbours' messages alone. Neighbours are at most one exchange
/// apart unless one has been given up on, so the values of the last two serve every request.
/// </summary>
internal sealed class Barrier(LiveNode node, HostSettings settings)
{
    /// <summary>A neighbour is given up on only after so many requests, however long they have taken.</summary>
    private const int LeastSilences = 20;

    /// <summary>A neighbour that has nothing to send yet keeps quiet through so many requests.</summary>
    private const int UnansweredRequests = 4;

    /// <summary>
    /// A wait is this share of the time waited so far. With more, one node's delay would swell the next's.
    /// </summary>
    private const double ShareOfStall = 1.0 / 4;

    /// <summary>To the faults each wait beyond so many is a round, so that a window of rounds always ends.</summary>
    private const int WaitsPerRound = 16;

    private static readonly Parcel Nothing = new([]);

    private readonly Peer[] _peers = [.. node.Neighbours.Select(_ => new Peer())];
    private NodeExchange? _latest;
    private NodeExchange? _before;
    private Alarm? _alarm;
    private double _begunAt;
    private int _waits;
    private double _roundTrip;

    /// <summary>The neighbours before this one need not be waited for any longer.</summary>
    private int _settled;

    /// <summary>The last exchange that it has begun.</summary>
    public long Reached => _latest?.Round ?? 0;

    public bool IsWaiting => _latest is { Heard: null };

    /// <summary>An exchange that was to resend has ended without a neighbour's values.</summary>
    public bool HasGoneWithout { get; private set; }

    /// <summary>It insists on the values of a neighbour that has ended without sending them.</summary>
    public bool IsStuck => IsWaiting && Insists && Array.Exists(_peers, IsWaitedForInVain);

    private bool Insists => _latest!.OnLoss == OnLoss.Resend;

    public void Begin(NodeExchange exchange)
    {
        if (IsWaiting)
        {
            throw new ProgramException("it began an exchange while the one before was not finished.");
        }

        exchange.Round = Reached + 1;
        (_before, _latest, _settled, _waits) = (_latest, exchange, 0, 0);
        var header = new RoundHeader(RoundNoteKind.Values, Reached, Reached);
        foreach ((int neighbour, Parcel parcel) in exchange.Sent.Index())
        {
            NeighbourNote.Rounded(parcel, settings.Precision);
            node.Post(exchange.IsBroadcast ? null : neighbour, NoteOf(header, parcel));
        }

        _begunAt = node.Time;
        SetAlarm();
    }

    public void Hear(int neighbour, RoundNote note)
    {
        RoundHeader header = note.Header;
        _peers[neighbour].Hear(note, finished: IsWaiting ? Reached - 1 : Reached);
        if (header.Kind is RoundNoteKind.Resend or RoundNoteKind.Probe)
        {
            Answer(neighbour, header);
        }
        else if (node.Time - header.AskedAt is > 0 and var trip)
        {
            _roundTrip = Math.Max(trip, 0.9 * _roundTrip);
        }
    }

    /// <summary>Its alarm has run out. Silence on a busy link counts for nothing.</summary>
    public void AskAgain()
    {
        (_alarm, _waits) = (null, _waits + 1);
        for (int neighbour = 0; neighbour < _peers.Length; neighbour++)
        {
            if (!IsSettled(_peers[neighbour]) && !node.IsLinkBusy(neighbour))
            {
                AskOrGiveUp(neighbour);
            }
        }

        SetAlarm();
    }

    /// <summary>The exchange under way, once and as soon as no neighbour need be waited for.</summary>
    public NodeExchange? TakeFinished()
    {
        while (IsWaiting && _settled < _peers.Length && IsSettled(_peers[_settled]))
        {
            _settled++;
        }

        if (!IsWaiting || _settled < _peers.Length)
        {
            return null;
        }

        CancelAlarm();
        bool[]? givenUp = Array.Exists(_peers, IsGivenUp) ? Array.ConvertAll(_peers, IsGivenUp) : null;
        Parcel?[] heard = Array.ConvertAll(_peers, peer => peer.Take(Reached, _latest!.OnLoss));
        HasGoneWithout |= Insists && Array.IndexOf(heard, null) >= 0;
        _latest!.Finish(heard, givenUp);
        return _latest;
    }

    /// <summary>
    /// The node will get no further. It tells the neighbours that wait for it, and asks nobody any more.
    /// </summary>
    public void End()
    {
        CancelAlarm();
        foreach ((int neighbour, Peer peer) in _peers.Index())
        {
            if (peer.Reached > Math.Max(Reached, peer.ToldOfEndAt))
            {
                peer.ToldOfEndAt = peer.Reached;
                node.Post(neighbour, NoteOf(new RoundHeader(RoundNoteKind.Ended, peer.Reached, Reached), Nothing));
            }
        }
    }

    /// <summary>A crash loses what had come for exchanges that are not finished.</summary>
    public void ForgetInbox()
    {
        Array.ForEach(_peers, peer => peer.ForgetInbox());
        _settled = 0;
    }

    private bool IsWaitedForInVain(Peer peer) => peer.HasEndedBefore(Reached) && !peer.IsGivenUp;

    private bool IsGivenUp(Peer peer) => peer.IsGivenUp || peer.HasEndedBefore(Reached);

    /// <summary>On links that lose nothing, values that a later message has overtaken are still on their way.</summary>
    private bool IsSettled(Peer peer) =>
        peer.Has(Reached)
        || peer.IsGivenUp
        || (settings.MayLose && peer.Reached >= (Insists ? Reached + 2 : Reached))
        || (!Insists && peer.HasEndedBefore(Reached));

    private void AskOrGiveUp(int neighbour)
    {
        Peer peer = _peers[neighbour];
        peer.IsGivenUp = peer.Silences >= LeastSilences && node.Time - peer.SilentSince >= settings.Patience;
        if (peer.IsGivenUp)
        {
            return;
        }

        peer.NoteRequest(node.Time);
        RoundNoteKind kind = Insists ? RoundNoteKind.Resend : RoundNoteKind.Probe;
        var header = new RoundHeader(kind, Reached, Reached, node.Time, peer.Silences > UnansweredRequests);

        RoundNote request = NoteOf(header, Nothing);
        node.Ask(neighbour, request with { Round = request.Round + Math.Max(0, _waits - WaitsPerRound) });
    }

    private void Answer(int neighbour, RoundHeader request)
    {
        NodeExchange? kept =
            request.Exchange == Reached ? _latest
            : request.Exchange == Reached - 1 ? _before
            : null;
        RoundNoteKind? kind =
            kept is not null && request.Kind == RoundNoteKind.Resend ? RoundNoteKind.Values
            : node.HasEnded ? RoundNoteKind.Ended
            : request.Exchange <= Reached || request.WantsSignOfLife ? RoundNoteKind.Status
            : null;
        if (kind is { } answer)
        {
            var header = new RoundHeader(answer, request.Exchange, Reached, request.AskedAt);
            node.Repeat(neighbour, NoteOf(header, answer == RoundNoteKind.Values ? kept!.SentTo(neighbour) : Nothing));
        }
    }

    private RoundNote NoteOf(RoundHeader header, Parcel parcel) =>
        new(node.Address, header, parcel, settings.Round + Reached, settings.Precision);

    /// <summary>
    /// Later waits vary a little. Otherwise each could end just after a neighbour's, on a busy channel, and the node
    /// would never ask.
    /// </summary>
    private void SetAlarm()
    {
        if (!settings.MayLose)
        {
            return;
        }

        double least = Math.Max(node.ShortestWait ?? settings.ShortestWait, 2 * _roundTrip);
        double wanted = Math.Min(ShareOfStall * (node.Time - _begunAt), settings.Patience / LeastSilences);
        double spread = _waits == 0 ? 0 : 0.25 * new SeededRandom(node.Facts.Seed, _waits).NextDouble();
        _alarm = node.Timers.Set(Math.Max(least, wanted) * (1 + spread));
    }

    private void CancelAlarm()
    {
        if (_alarm is not null)
        {
            node.Timers.Cancel(_alarm);
            _alarm = null;
        }
    }
}
