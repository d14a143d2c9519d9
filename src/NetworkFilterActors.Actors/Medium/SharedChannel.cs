using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// The air that all the radios share, in virtual time. A node sends one message at a time, and nodes within two hops of
/// each other take turns, so nothing collides.
/// </summary>
internal sealed class SharedChannel(
    MediumSettings settings,
    Topology topology,
    Clock clock,
    NetworkMonitor monitor,
    FaultyLinks links
)
{
    private readonly Station[] _stations =
    [
        .. Enumerable.Range(0, topology.Count).Select(node => new Station([.. topology.Neighbours(node)])),
    ];

    public void Unicast(int to, Message message) =>
        Enqueue(new Parcel([to], [message], message.Bytes, IsBroadcast: false));

    /// <summary>One run of frames for all the receivers, each of which takes its own message from it.</summary>
    public void Broadcast(int[] receivers, Message[] messages, long bytes)
    {
        if (receivers.Length > 0)
        {
            Enqueue(new Parcel(receivers, messages, bytes, IsBroadcast: true));
        }
    }

    /// <summary>Whether a node has nothing to send, and would not have to wait if it had.</summary>
    public bool IsQuiet(int node) => _stations[node].Waiting.Count == 0 && FreeAt(_stations[node]) <= clock.Now;

    public bool HasQueued(int from, int to) => _stations[from].Waiting.Any(parcel => parcel.Receivers.Contains(to));

    private void Enqueue(Parcel parcel)
    {
        parcel = parcel with { Sent = clock.Now };
        links.NoteRound(parcel.First);
        if (settings.ComputeTime > 0 && parcel.First.Is(Handling.Computed))
        {
            clock.After(settings.ComputeTime, () => Queue(parcel));
        }
        else
        {
            Queue(parcel);
        }
    }

    private void Queue(Parcel parcel)
    {
        Station station = _stations[parcel.First.From];
        station.Waiting.Enqueue(parcel);
        if (station.Waiting.Count == 1)
        {
            Contend(station);
        }
    }

    /// <summary>Two nodes are within two hops exactly if some node is, or hears, both.</summary>
    private double FreeAt(Station station)
    {
        double free = station.HearsUntil;
        foreach (int neighbour in station.Neighbours)
        {
            free = Math.Max(free, _stations[neighbour].HearsUntil);
        }

        return free;
    }

    private void Contend(Station station)
    {
        if (FreeAt(station) - clock.Now is > 0 and var wait)
        {
            clock.After(wait, () => Contend(station));
        }
        else
        {
            Transmit(station, station.Waiting.Peek());
        }
    }

    private void Transmit(Station station, Parcel parcel)
    {
        var turn = new Transmission(settings.Radio!, links, parcel.First, parcel.Bytes);
        bool[] arrivals =
            links.IsDown(parcel.First.From) ? new bool[parcel.Receivers.Length]
            : parcel.IsBroadcast ? turn.Broadcast(parcel.Receivers)
            : [turn.Unicast(parcel.Receivers[0])];
        long bytes = turn.AiredBytes;
        if (monitor.Budget?.TryTake(bytes) == false)
        {
            return;
        }

        Book(turn, parcel.Receivers);
        double seconds = 8 * bytes / settings.Bandwidth;
        station.HearsUntil = clock.Now + seconds;
        Array.ForEach(station.Neighbours, neighbour => _stations[neighbour].HearsUntil = station.HearsUntil);
        clock.After(seconds, () => Finish(station, parcel, arrivals));
    }

    private void Book(Transmission turn, int[] receivers)
    {
        foreach ((int from, int? to, long frames, long bytes) in turn.Aired)
        {
            monitor.Meter.Aired(from, frames, bytes);
            foreach (int receiver in to is { } one ? new ReadOnlySpan<int>(in one) : receivers)
            {
                monitor.Meter.Heard(receiver, links.IsDown(receiver) ? 0 : bytes);
            }
        }
    }

    /// <summary>The node's next message goes after those of the nodes that have waited.</summary>
    private void Finish(Station station, Parcel parcel, bool[] arrivals)
    {
        for (int i = 0; i < arrivals.Length; i++)
        {
            links.Land(
                parcel.Receivers[i],
                parcel.Messages[parcel.Messages.Length > 1 ? i : 0],
                parcel.Sent,
                isLost: !arrivals[i]
            );
        }

        station.Waiting.Dequeue();
        if (station.Waiting.Count > 0)
        {
            clock.After(0, () => Contend(station));
        }
    }

    /// <summary>There is one message for all the receivers, or one for each.</summary>
    private sealed record Parcel(int[] Receivers, Message[] Messages, long Bytes, bool IsBroadcast)
    {
        public Message First => Messages[0];

        public double Sent { get; init; }
    }

    private sealed class Station(int[] neighbours)
    {
        public int[] Neighbours => neighbours;

        /// <summary>The first is on the air, or waits for its turn.</summary>
        public Queue<Parcel> Waiting { get; } = new();

        /// <summary>Until when it, or a neighbour, is sending.</summary>
        public double HearsUntil { get; set; }
    }
}
