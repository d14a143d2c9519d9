using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>What a node's <see cref="Barrier"/> knows of one neighbour.</summary>
internal sealed class Peer
{
    /// <summary>Its values for the exchange under way and for later ones: seldom more than two.</summary>
    private readonly List<(long Exchange, Parcel Parcel)> _inbox = [];
    private (long Exchange, Parcel? Parcel) _last;
    private long _endedAt = -1;

    /// <summary>The last exchange that it is known to have begun.</summary>
    public long Reached { get; private set; }

    /// <summary>The requests since it was last heard.</summary>
    public int Silences { get; private set; }

    /// <summary>When the first of them left.</summary>
    public double SilentSince { get; private set; }

    /// <summary>It is not waited for until it speaks again.</summary>
    public bool IsGivenUp { get; set; }

    /// <summary>How far it was when it was last told that this node has ended.</summary>
    public long ToldOfEndAt { get; set; }

    public bool HasEndedBefore(long exchange) => _endedAt == Reached && Reached < exchange;

    public bool Has(long exchange) => PlaceOf(exchange) >= 0;

    public void NoteRequest(double now) => SilentSince = Silences++ == 0 ? now : SilentSince;

    /// <param name="note">Any message from it.</param>
    /// <param name="finished">How many exchanges this node has finished.</param>
    public void Hear(RoundNote note, long finished)
    {
        RoundHeader header = note.Header;
        (Reached, Silences, IsGivenUp) = (Math.Max(Reached, header.Reached), 0, false);
        _endedAt = header.Kind == RoundNoteKind.Ended ? Math.Max(_endedAt, header.Reached) : _endedAt;
        if (header.Kind != RoundNoteKind.Values)
        {
            return;
        }

        if (header.Exchange > finished && !Has(header.Exchange))
        {
            _inbox.Add((header.Exchange, note.Parcel));
        }
        else if (header.Exchange <= finished && header.Exchange > _last.Exchange)
        {
            _last = (header.Exchange, note.Parcel);
        }
    }

    /// <summary>What stands for its values in an exchange that is finished.</summary>
    public Parcel? Take(long exchange, OnLoss onLoss)
    {
        if (PlaceOf(exchange) is not (>= 0 and var place))
        {
            return onLoss == OnLoss.Stale ? _last.Parcel : null;
        }

        _last = _inbox[place];
        _inbox.RemoveAt(place);
        return _last.Parcel;
    }

    public void ForgetInbox() => _inbox.Clear();

    private int PlaceOf(long exchange)
    {
        int place = _inbox.Count - 1;
        while (place >= 0 && _inbox[place].Exchange != exchange)
        {
            place--;
        }

        return place;
    }
}
