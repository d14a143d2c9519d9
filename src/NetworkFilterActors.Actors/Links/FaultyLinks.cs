using System.Collections.Concurrent;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// Imperfect links: decides each message's fate and arrival time. Every directed link has its own seeded random stream.
/// </summary>
internal sealed class FaultyLinks : Carrier
{
    private readonly ConcurrentDictionary<(int From, int To), Channel> _channels = new();
    private readonly MediumSettings _settings;
    private readonly Clock _clock;
    private readonly Mailboxes _mailboxes;
    private readonly FaultSchedule _faults;
    private readonly Action<int, object> _deliver;
    private readonly Action<int, object> _deliverIfUp;
    private readonly bool _isUniform;
    private readonly bool _hasQueues;
    private readonly bool _canFail;

    public FaultyLinks(
        MediumSettings settings,
        Clock clock,
        NetworkMonitor monitor,
        Mailboxes mailboxes,
        FaultSchedule faults
    )
        : base(monitor)
    {
        (_settings, _clock, _mailboxes, _faults) = (settings, clock, mailboxes, faults);
        _deliver = (to, message) => mailboxes.Deliver(to, (Message)message);
        _deliverIfUp = (_, flight) => DeliverIfUp((Flight)flight);
        (_isUniform, _canFail) = (settings.IsUniform && clock is VirtualClock, settings.CanFail);

        // Beside a radio, the only link of its own is the coordinator's wire to the gateway.
        _hasQueues = settings.Bandwidth < double.MaxValue && settings.Radio is null;
    }

    public override void Carry(int to, Message message)
    {
        if (message.Is(Handling.OutOfBand))
        {
            _mailboxes.Deliver(to, message);
            return;
        }

        _faults.NoteRound(message);
        if (_isUniform)
        {
            Monitor.Delivering(
                new Passage(to, message, _clock.Now, _clock.Now + _settings.Latency),
                wasDropping: false
            );
            _clock.After(_settings.Latency, new Errand(_deliver, to, message));
            return;
        }

        Channel channel = ChannelOf(message.From, to);
        lock (channel)
        {
            Land(
                channel,
                new Passage(to, message, _clock.Now, null),
                Loses(channel, message),
                Depart(channel, message)
            );
        }
    }

    /// <summary>Takes a message whose frames have had their time on the air.</summary>
    public void Land(int to, Message message, double sent, bool isLost) =>
        Land(ChannelOf(message.From, to), new Passage(to, message, sent, null), isLost, departure: 0);

    /// <summary>Draws the fate of one frame of a message, or of the answer to one.</summary>
    public bool LosesFrame(int from, int to, Message message) =>
        _canFail && (Loses(ChannelOf(from, to), message) || _faults.IsDown(to));

    public override bool IsSending(int from, int to) =>
        _hasQueues
        && _channels.TryGetValue((from, to), out Channel? channel)
        && channel.Crashes == CrashesOf(from)
        && _clock.Now < channel.BusyUntil;

    public override bool IsBusy(int address, int other) => IsSending(address, other) || IsArriving(other, address);

    /// <summary>The first bit of a message has come, and its last has not. It may turn out to be garbled.</summary>
    private bool IsArriving(int from, int to)
    {
        if (!_hasQueues || !_channels.TryGetValue((from, to), out Channel? channel))
        {
            return false;
        }

        lock (channel)
        {
            return channel.Arrivals.Any(bits => bits.First <= _clock.Now && _clock.Now < bits.Last);
        }
    }

    private Channel ChannelOf(int from, int to) => _channels.GetOrAdd((from, to), Channel.Create, _settings);

    private int CrashesOf(int address) => _faults.MachineOf(address)?.Crashes ?? 0;

    private double SecondsFor(Message message) => 8 * message.Bytes / _settings.Bandwidth;

    private void Land(Channel channel, Passage passage, bool isLost, double departure)
    {
        Fate fate = Decide(channel, passage.To, passage.Message);
        SeededRandom random = channel.Luck.Random;
        double delay =
            departure + _settings.Latency + (isLost ? 0 : _settings.Jitter * random.NextDouble()) + fate.Delay;
        if (isLost || _clock.Now + delay < _faults.MachineOf(passage.To)?.DownUntil)
        {
            if (_hasQueues && !IsSilenced(channel, passage.Message))
            {
                channel.NoteArrival(_clock.Now, delay, SecondsFor(passage.Message));
            }

            Monitor.Dropped(passage, ++channel.DropsInARow);
            return;
        }

        Monitor.Delivering(passage with { Arrived = _clock.Now + delay }, wasDropping: channel.DropsInARow > 0);
        channel.DropsInARow = 0;
        Dispatch(channel, passage, departure, delay);
        if (fate.IsDuplicated)
        {
            // The copy may trail into later hops and passes, which is when duplicates are dangerous.
            delay *= random.Chance(0.5) ? 1 : random.Between(1, 20);
            Monitor.Duplicated(passage with { Arrived = _clock.Now + delay });
            Dispatch(channel, passage, departure, delay);
        }
    }

    private bool Loses(Channel channel, Message message)
    {
        bool isLost = !_faults.IsSuspended && channel.Luck.Random.Chance(1 - channel.Delivery);
        foreach (int index in channel.Rules)
        {
            FaultRule rule = _settings.Rules[index];
            if (rule.Type is LinkFault fault && Meets(rule, message) && fault.Loses(rule, channel.Luck))
            {
                isLost = true;
                Monitor.Fired(rule.Source, fault);
            }
        }

        return isLost;
    }

    /// <summary>All that befalls a message as a whole.</summary>
    private Fate Decide(Channel channel, int to, Message message)
    {
        Fate fate = default;
        foreach (int index in channel.Rules)
        {
            FaultRule rule = _settings.Rules[index];
            if (!Meets(rule, message))
            {
                continue;
            }

            if (rule.Type is not LinkFault fault)
            {
                _faults.PerhapsCrash(index, to, message, channel.Luck.Random);
            }
            else if (fault.Befall(rule, channel.Luck, ref fate))
            {
                Monitor.Fired(rule.Source, fault);
            }
        }

        return fate;
    }

    private bool IsSilenced(Channel channel, Message message) =>
        channel.Rules.Any(index =>
            _settings.Rules[index] is { Type: LinkFault { Silences: true } } rule && Meets(rule, message)
        );

    private bool Meets(FaultRule rule, Message message) =>
        _faults.Holds(rule) && rule.CoversTraffic(message.Is(Handling.BetweenNeighbours));

    /// <summary>The seconds until the message's last bit has left, after those in the link's queue.</summary>
    private double Depart(Channel channel, Message message)
    {
        if (!_hasQueues)
        {
            return 0;
        }

        double now = _clock.Now;
        double free = channel.Crashes == CrashesOf(message.From) ? Math.Max(channel.BusyUntil, now) : now;
        (channel.BusyUntil, channel.Crashes) = (free + SecondsFor(message), CrashesOf(message.From));
        return channel.BusyUntil - now;
    }

    private void Dispatch(Channel channel, Passage passage, double departure, double delay)
    {
        double now = _clock.Now;
        if (now + delay < channel.LastArrival)
        {
            Monitor.Reordered();
        }

        channel.LastArrival = Math.Max(channel.LastArrival, now + delay);
        if (_hasQueues)
        {
            channel.NoteArrival(now, delay, SecondsFor(passage.Message));
        }

        Errand arrival = _faults.TouchesNodes
            ? new(_deliverIfUp, passage.To, new Flight(passage, now + departure, CrashesOf(passage.Message.From)))
            : new(_deliver, passage.To, passage.Message);
        if (delay > 0 || _clock is VirtualClock)
        {
            _clock.After(delay, arrival);
        }
        else
        {
            arrival.Run();
        }
    }

    /// <summary>Either end may have crashed since the message was sent.</summary>
    private void DeliverIfUp(Flight flight)
    {
        (int to, Message message) = (flight.Passage.To, flight.Passage.Message);
        Machine sender = _faults.MachineOf(message.From)!;
        bool neverLeft = sender.Crashes != flight.SendersCrashes && sender.CrashedAt < flight.LeavesAt;
        if (neverLeft || _faults.IsDown(to))
        {
            Monitor.Dropped(flight.Passage, inARow: 0);
        }
        else
        {
            _mailboxes.Deliver(to, message);
        }
    }

    private sealed record Flight(Passage Passage, double LeavesAt, int SendersCrashes);

    private sealed class Channel(MediumSettings settings, int from, int to)
    {
        public int[] Rules { get; } =
        [.. Enumerable.Range(0, settings.Rules.Length).Where(index => settings.Rules[index].Covers(from, to))];

        public LinkLuck Luck { get; } = new(new SeededRandom(settings.Seed, FaultRule.Key(from + 2, to + 2)));

        public double Delivery { get; } = settings.Deliveries.GetValueOrDefault(FaultRule.Key(from, to), 1);

        public int DropsInARow { get; set; }

        public double BusyUntil { get; set; }

        /// <summary>The sender's crashes when it last queued anything. A crash empties the queue.</summary>
        public int Crashes { get; set; }

        public double LastArrival { get; set; }

        /// <summary>When the first and the last bit come, of the messages that are on their way.</summary>
        public Queue<(double First, double Last)> Arrivals => field ??= new();

        public static Channel Create((int From, int To) link, MediumSettings settings) =>
            new(settings, link.From, link.To);

        public void NoteArrival(double now, double delay, double length)
        {
            while (Arrivals.TryPeek(out (double, double Last) oldest) && oldest.Last <= now)
            {
                Arrivals.Dequeue();
            }

            Arrivals.Enqueue((now + delay - length, now + delay));
        }
    }
}
