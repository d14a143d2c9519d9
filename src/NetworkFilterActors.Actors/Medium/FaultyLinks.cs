using System.Collections.Concurrent;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// Imperfect links: decides each message's fate and arrival time. Every directed link has its own seeded random stream.
/// </summary>
internal sealed class FaultyLinks(
    MediumSettings settings,
    Clock clock,
    NetworkMonitor monitor,
    Action<int, object> tell,
    Action<int> crash
)
{
    private const int MostNamedNodes = 100;

    private readonly ConcurrentDictionary<(int From, int To), Channel> _channels = new();
    private readonly ConcurrentDictionary<int, double> _downUntil = new();
    private readonly ConcurrentDictionary<int, FaultKind> _lastCrash = new();
    private readonly int[] _liars =
    [
        .. Enumerable.Range(0, settings.Rules.Length).Where(index => settings.Rules[index].Kind == FaultKind.Liar),
    ];

    /// <summary>Per rule: whether a crash has happened, or whether a window has opened (1) and closed (2).</summary>
    private readonly int[] _progress = new int[settings.Rules.Length];

    private RoundMark _latest;

    public bool CanFail { get; } = settings.CanFail;

    /// <summary>A crashed actor that is still away sends and hears nothing.</summary>
    public bool IsDown(int address) => DownFor(address) > 0;

    /// <summary>The seconds until it is back; about <see cref="double.MaxValue"/> if it is dead.</summary>
    public double DownFor(int address) => _downUntil.TryGetValue(address, out double until) ? until - clock.Now : 0;

    public bool HasLostStorage(int node) => _lastCrash.GetValueOrDefault(node) == FaultKind.StorageLoss;

    public Lie? LieOf(int node)
    {
        foreach (int index in _liars)
        {
            if (settings.Rules[index] is var rule && rule.Nodes.Contains(node) && IsActive(index, clock.Now))
            {
                Fire(rule);
                return new Lie(rule.Size, rule.Probability);
            }
        }

        return null;
    }

    /// <summary>Takes a message over a link of its own.</summary>
    public void Carry(int to, Message message)
    {
        NoteRound(message);
        if (settings.IsUniform && clock is VirtualClock)
        {
            monitor.Delivering(new Passage(to, message, clock.Now, clock.Now + settings.Latency), wasDropping: false);
            clock.After(settings.Latency, new Errand(tell, to, message));
            return;
        }

        Channel channel = ChannelOf(message.From, to);
        lock (channel)
        {
            Land(channel, new Passage(to, message, clock.Now, null), Loses(channel, message), Depart(channel, message));
        }
    }

    /// <summary>Takes a message whose frames have had their time on the air.</summary>
    public void Land(int to, Message message, double sent, bool isLost) =>
        Land(ChannelOf(message.From, to), new Passage(to, message, sent, null), isLost, departure: 0);

    /// <summary>Draws the fate of one frame of a message, or of the answer to one.</summary>
    public bool LosesFrame(int from, int to, Message message) =>
        CanFail && (Loses(ChannelOf(from, to), message) || IsDown(to));

    /// <summary>Whether a message's bits are still leaving, or were so many seconds ago.</summary>
    public bool IsBusy(int from, int to, double ago = 0) =>
        settings.Bandwidth < double.MaxValue
        && _channels.TryGetValue((from, to), out Channel? channel)
        && clock.Now < channel.BusyUntil + ago;

    public void NoteRound(Message message)
    {
        if (message.Opens is { } mark && mark.Round > _latest.Round)
        {
            _latest = mark;
            monitor.Round = Math.Max(monitor.Round, mark.Round);
        }
    }

    private Channel ChannelOf(int from, int to) => _channels.GetOrAdd((from, to), Channel.Create, settings);

    private void Land(Channel channel, Passage passage, bool isLost, double departure)
    {
        (int to, Message message) = (passage.To, passage.Message);
        Fate fate = _latest.SuspendsFaults ? default : Decide(channel, to, message);
        if (isLost || fate.IsLost)
        {
            monitor.Dropped(passage, ++channel.DropsInARow);
            return;
        }

        double delay = departure + settings.Latency + settings.Jitter * channel.Random.NextDouble() + fate.Delay;
        monitor.Delivering(passage with { Arrived = clock.Now + delay }, wasDropping: channel.DropsInARow > 0);
        channel.DropsInARow = 0;
        Deliver(channel, to, message, delay);
        if (fate.IsDuplicated)
        {
            // The copy may trail into later hops and passes, which is when duplicates are dangerous.
            delay *= channel.Random.Chance(0.5) ? 1 : channel.Random.Between(1, 20);
            monitor.Duplicated(passage with { Arrived = clock.Now + delay });
            Deliver(channel, to, message, delay);
        }
    }

    private bool Loses(Channel channel, Message message)
    {
        if (_latest.SuspendsFaults)
        {
            return false;
        }

        SeededRandom random = channel.Random;
        bool isLost = random.Chance(1 - channel.Delivery);
        foreach (int index in channel.Rules)
        {
            FaultRule rule = settings.Rules[index];
            if (rule.IsCrash || !rule.MayLose || !IsActive(index, clock.Now) || !rule.Covers(message))
            {
                continue;
            }

            if (rule.Kind == FaultKind.Burst)
            {
                channel.IsBad = channel.IsBad ? !random.Chance(rule.Leave) : random.Chance(rule.Enter);
            }

            if ((rule.Kind != FaultKind.Burst || channel.IsBad) && random.Chance(rule.Probability))
            {
                isLost = true;
                Fire(rule);
            }
        }

        return isLost;
    }

    /// <summary>
    /// The seconds until the message's last bit has left, after the sender's computing and the link's queue.
    /// </summary>
    private double Depart(Channel channel, Message message)
    {
        double ready = message.Is(Handling.Computed) ? settings.ComputeTime : 0;
        // Beside a radio, the only link of its own is the coordinator's wire to the gateway.
        double now = clock.Now;
        if (settings.Bandwidth == double.MaxValue || settings.Radio is not null)
        {
            return ready;
        }

        channel.BusyUntil = Math.Max(channel.BusyUntil, now + ready) + 8 * message.Bytes / settings.Bandwidth;
        return channel.BusyUntil - now;
    }

    private void Deliver(Channel channel, int to, Message message, double delay)
    {
        double arrival = clock.Now + delay;
        if (arrival < channel.LastArrival)
        {
            monitor.Reordered();
        }

        channel.LastArrival = Math.Max(channel.LastArrival, arrival);
        if (delay > 0 || clock is VirtualClock)
        {
            clock.After(delay, new Errand(tell, to, message));
        }
        else
        {
            tell(to, message);
        }
    }

    /// <summary>All that befalls a message as a whole.</summary>
    private Fate Decide(Channel channel, int to, Message message)
    {
        Fate fate = default;
        double now = clock.Now;
        SeededRandom random = channel.Random;
        foreach (int index in channel.Rules)
        {
            FaultRule rule = settings.Rules[index];
            if (!IsActive(index, now) || !rule.Covers(message))
            {
                continue;
            }

            switch (rule.Kind)
            {
                case FaultKind.Duplicate when random.Chance(rule.Probability):
                    fate.IsDuplicated = true;
                    Fire(rule);
                    break;
                case FaultKind.Delay or FaultKind.Straggler when random.Chance(rule.Probability):
                    fate.Delay += rule.Delay + rule.Jitter * random.NextDouble();
                    monitor.Delayed();
                    Fire(rule);
                    break;
                case var _
                    when rule.IsCrash
                        && (!rule.IsOnLeader || to == monitor.Leader)
                        && !IsDown(to)
                        && CrashesNow(index, message, random):
                    _downUntil[to] = now + rule.Downtime;
                    _lastCrash[to] = rule.Kind;
                    Fire(rule);
                    if (rule.IsForGood)
                    {
                        monitor.Event("death", "", to);
                    }
                    monitor.Pending?.Create();
                    crash(to);
                    break;
            }
        }

        fate.IsLost |= IsDown(to);
        return fate;
    }

    /// <summary>
    /// A crash comes at a random message of its round, so that it can fall anywhere in it, and at the latest in the
    /// next round.
    /// </summary>
    private bool CrashesNow(int index, Message message, SeededRandom random)
    {
        if (_progress[index] != 0)
        {
            return false;
        }

        bool isOverdue = monitor.Round > settings.Rules[index].FromRound;
        bool isDue = isOverdue || random.Chance(message.Is(Handling.BetweenNeighbours) ? 0.1 : 0.3);
        return isDue && Interlocked.Exchange(ref _progress[index], 1) == 0;
    }

    /// <summary>Also puts the opening and closing of a fault's window on the timeline.</summary>
    private bool IsActive(int index, double now)
    {
        FaultRule rule = settings.Rules[index];
        bool active = rule.IsActive(monitor.Round, now);
        int before = active ? 0 : 1;
        if (
            !rule.IsCrash
            && _progress[index] == before
            && Interlocked.CompareExchange(ref _progress[index], before + 1, before) == before
        )
        {
            monitor.Event(
                rule.Kind.ToString().ToLowerInvariant(),
                active ? "begins" : "ends",
                among: [.. rule.Nodes.Order().Take(MostNamedNodes)]
            );
        }

        return active;
    }

    private void Fire(FaultRule rule) => monitor.Fired(rule.Source, rule.Kind);

    private record struct Fate(bool IsLost, bool IsDuplicated, double Delay);

    private sealed class Channel(MediumSettings settings, int from, int to)
    {
        public int[] Rules { get; } =
        [.. Enumerable.Range(0, settings.Rules.Length).Where(index => settings.Rules[index].Covers(from, to))];

        public SeededRandom Random { get; } = new(settings.Seed, FaultRule.Key(from + 2, to + 2));

        public double Delivery { get; } = settings.Deliveries.GetValueOrDefault(FaultRule.Key(from, to), 1);

        public bool IsBad { get; set; }

        public int DropsInARow { get; set; }

        public double BusyUntil { get; set; }

        public double LastArrival { get; set; }

        public static Channel Create((int From, int To) link, MediumSettings settings) =>
            new(settings, link.From, link.To);
    }
}
