using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// A channel with a perfect schedule. A node sends one message at a time, and nodes within two hops of each other take
/// turns, so nothing collides and no time passes between frames.
/// </summary>
internal sealed class ScheduledChannel(
    MediumSettings settings,
    Topology topology,
    Clock clock,
    NetworkMonitor monitor,
    FaultyLinks links,
    FaultSchedule faults
) : RadioChannel(clock, monitor, links, faults)
{
    private readonly bool _canFail = settings.CanFail;
    private readonly Station[] _stations =
    [
        .. Enumerable.Range(0, topology.Count).Select(node => new Station([.. topology.Neighbours(node)])),
    ];

    public override Carriage Carriage { get; } = new ScheduledCarriage(settings);

    /// <summary>It has something to send, or the schedule has the air near it taken.</summary>
    protected override bool SensesWork(int node, int neighbour) =>
        _stations[node].Waiting.Count > 0 || FreeAt(_stations[node]) > Clock.Now;

    protected override bool HasQueued(int from, int to) =>
        _stations[from].Waiting.Any(parcel => parcel.Receivers.Contains(to));

    protected override void Enqueue(Parcel parcel)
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
        if (FreeAt(station) - Clock.Now is > 0 and var wait)
        {
            Clock.After(wait, () => Contend(station));
        }
        else
        {
            Transmit(station, station.Waiting.Peek());
        }
    }

    private void Transmit(Station station, Parcel parcel)
    {
        var turn = new Transmission(settings.Radio!, Links, parcel.First, parcel.Bytes);
        bool[] arrivals =
            IsForgotten(parcel) ? new bool[parcel.Receivers.Length]
            : parcel.IsBroadcast ? turn.Broadcast(parcel.Receivers, _canFail)
            : [turn.Unicast(parcel.Receivers[0])];
        long bytes = turn.AiredBytes;
        if (Monitor.Budget?.TryTake(bytes) == false)
        {
            return;
        }

        Book(turn, parcel.Receivers);
        double seconds = 8 * bytes / settings.Bandwidth;
        station.HearsUntil = Clock.Now + seconds;
        Array.ForEach(station.Neighbours, neighbour => _stations[neighbour].HearsUntil = station.HearsUntil);
        Clock.After(seconds, () => Finish(station, parcel, arrivals));
    }

    private void Book(Transmission turn, int[] receivers)
    {
        foreach ((int from, int? to, long frames, long bytes) in turn.Aired)
        {
            Monitor.Meter.Aired(from, frames, bytes);
            foreach (int receiver in to is { } one ? new ReadOnlySpan<int>(in one) : receivers)
            {
                Monitor.Meter.Heard(receiver, Faults.IsDown(receiver) ? 0 : bytes);
            }
        }
    }

    /// <summary>The node's next message goes after those of the nodes that have waited.</summary>
    private void Finish(Station station, Parcel parcel, bool[] arrivals)
    {
        for (int i = 0; i < arrivals.Length; i++)
        {
            Land(parcel, i, arrivals[i] && !IsForgotten(parcel));
        }

        station.Waiting.Dequeue();
        if (station.Waiting.Count > 0)
        {
            Clock.After(0, () => Contend(station));
        }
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
