using Akka.Actor;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>
/// The one way that actors reach each other, and their clocks. It stands between a node and the medium, so this is
/// where a node that is down falls silent, a liar's values change, and messages wait for their sender's computing.
/// </summary>
internal sealed class Link
{
    private readonly Clock _clock;
    private readonly Mailboxes _mailboxes;
    private readonly FaultSchedule _faults;
    private readonly Carrier _medium;
    private readonly Action<int, object> _tell;

    private readonly double _computeTime;

    /// <summary>By node; null if computing takes no time.</summary>
    private readonly Processor[]? _processors;

    /// <summary>Nothing stands between the nodes and the medium.</summary>
    private readonly bool _isDirect;

    public Link(
        MediumSettings settings,
        Clock clock,
        NetworkMonitor monitor,
        IOtherProcesses? others = null,
        Topology? topology = null
    )
    {
        (_clock, Monitor) = (clock, monitor);
        _mailboxes = new Mailboxes(settings.Nodes);
        _tell = _mailboxes.Tell;
        _faults = new FaultSchedule(settings, clock, monitor, _mailboxes);
        _computeTime = settings.ComputeTime;
        _processors = _computeTime > 0 ? [.. Enumerable.Range(0, settings.Nodes).Select(_ => new Processor())] : null;
        _isDirect = !_faults.TouchesNodes && _processors is null;
        Carrier local = LocalMedium(settings, topology);
        _medium = others is null ? local : new RemoteLinks(monitor, _mailboxes, local, others);
    }

    /// <summary>Raised whenever it is closed, for those who hold something for the run.</summary>
    public event Action? Closed;

    public NetworkMonitor Monitor { get; }

    /// <summary>The true time, which is that of the actor beside the graph.</summary>
    public double Now => _clock.Now;

    /// <summary>What the run has sent and met so far, from the bytes that each node has sent.</summary>
    public RunStatistics Statistics(Topology topology, Func<int, long> nodeBytes) =>
        Monitor.Statistics(topology, nodeBytes) with
        {
            Carriage = _medium.Carriage,
        };

    /// <summary>What an actor's own clock shows.</summary>
    public double TimeAt(int address) => _clock.Now * ClockRate(address);

    public void Attach(int address, IActorRef actor) => _mailboxes.Attach(address, actor);

    public bool IsLocal(int address) => _mailboxes.Has(address);

    /// <summary>The run begins: time passes from now on, and faults come when they are due.</summary>
    public void Start()
    {
        _clock.Start();
        _faults.Start();
    }

    /// <summary>From now on nothing is delivered, so the actors fall idle.</summary>
    public void Close()
    {
        _mailboxes.Close();
        Closed?.Invoke();
    }

    public int CrashesOf(int node) => _faults.MachineOf(node)?.Crashes ?? 0;

    /// <summary>Whether a node's latest crash took its storage.</summary>
    public bool HasLostStorage(int node) => _faults.MachineOf(node)?.HasLostStorage == true;

    /// <summary>
    /// The true seconds until a crashed actor is back; about <see cref="double.MaxValue"/> if it is dead.
    /// </summary>
    public double DownFor(int address) => Math.Max(0, _faults.MachineOf(address)?.DownUntil - Now ?? 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Send(int to, Message message)
    {
        if (_isDirect || message.Is(Handling.OutOfBand))
        {
            _medium.Send(to, message);
        }
        else
        {
            SendInTurn(to, message);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Broadcast(int[] neighbours, Message message)
    {
        if (_isDirect)
        {
            _medium.Broadcast(neighbours, message);
        }
        else
        {
            BroadcastInTurn(neighbours, message);
        }
    }

    /// <summary>See <see cref="Carrier.Scatter"/>.</summary>
    public void Scatter(int[] neighbours, Message[] parts, long bytes)
    {
        if (_isDirect)
        {
            _medium.Scatter(neighbours, parts, bytes);
        }
        else if (parts is [var first, ..])
        {
            InTurn(first, () => _medium.Scatter(neighbours, Array.ConvertAll(parts, AsTold), bytes));
        }
    }

    /// <summary>Null if computing takes no time.</summary>
    public Processor? ProcessorOf(int address) => address == Message.Coordinator ? null : _processors?[address];

    /// <summary>A node does one step of its work, which keeps it busy for the compute time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Compute(int node)
    {
        if (_processors is not null)
        {
            Begin(node, _processors[node]);
        }
    }

    /// <summary>For the node's actor, when it is told of a computation's end.</summary>
    public void Finish(int node, Computation done)
    {
        Processor processor = _processors![node];
        processor.Latest = ReferenceEquals(processor.Latest, done) ? null : processor.Latest;
        if (done.Crashes == CrashesOf(node))
        {
            done.Sends.ForEach(send => send());
        }

        Monitor.Pending?.Settle();
    }

    /// <summary>
    /// Sends a message once more, unless its link still holds an earlier one. So no more than one repeat can queue on a
    /// link.
    /// </summary>
    public void Repeat(int to, Message message)
    {
        if (!IsSending(message.From, to))
        {
            Send(to, message);
        }
    }

    /// <summary>See <see cref="Carrier.IsSending"/>.</summary>
    public bool IsSending(int from, int to) => _medium.IsSending(from, to);

    /// <summary>See <see cref="Carrier.IsBusy"/>.</summary>
    public bool IsBusy(int address, int other) => _medium.IsBusy(address, other);

    /// <summary>Takes a message from another process over the last stretch.</summary>
    public void Arrive(int to, Message message) => _medium.Carry(to, message);

    /// <summary>
    /// Tells some nodes of this process that all others can be reached, if their program waits for that.
    /// </summary>
    public void PowerOn(HostedProgram program, IEnumerable<int> nodes)
    {
        Start();
        foreach (int node in program.WaitsForPowerOn ? nodes : [])
        {
            Tell(node, new PowerOn());
        }
    }

    /// <summary>Does something after so many true seconds.</summary>
    public void After(double seconds, Action action) => _clock.After(seconds, action);

    /// <summary>Tells an actor of its alarm, after so many seconds by its own clock.</summary>
    public void Wake(int address, double seconds, object alarm) =>
        _clock.After(seconds / ClockRate(address), new Errand(_tell, address, alarm));

    /// <summary>Hands an actor of this process something that does not travel.</summary>
    public void Tell(int address, object signal) => _mailboxes.Tell(address, signal);

    private Carrier LocalMedium(MediumSettings settings, Topology? topology)
    {
        if (settings.IsPerfect && !Monitor.LogsEvents && _clock is not VirtualClock)
        {
            return new PerfectLinks(Monitor, _mailboxes);
        }

        var links = new FaultyLinks(settings, _clock, Monitor, _mailboxes, _faults);
        return settings.Radio?.Access switch
        {
            null => links,
            RadioAccess.Csma => new CsmaChannel(settings, topology!, _clock, Monitor, links, _faults),
            _ => new ScheduledChannel(settings, topology!, _clock, Monitor, links, _faults),
        };
    }

    private double ClockRate(int address) => _faults.MachineOf(address)?.ClockRate ?? 1;

    private void Begin(int node, Processor processor)
    {
        double wait = Math.Max(0, processor.Latest?.EndsAt - Now ?? 0) + _computeTime;
        processor.Latest = new Computation(Now + wait, CrashesOf(node));
        Monitor.Pending?.Create();
        _clock.After(wait, new Errand(_tell, node, processor.Latest));
    }

    private void SendInTurn(int to, Message message) => InTurn(message, () => _medium.Send(to, AsTold(message)));

    private void BroadcastInTurn(int[] neighbours, Message message) =>
        InTurn(message, () => _medium.Broadcast(neighbours, AsTold(message)));

    /// <summary>Sends once the sender has done its computing, if it is up then.</summary>
    private void InTurn(Message message, Action send)
    {
        if (ProcessorOf(message.From)?.Latest is { } computation)
        {
            computation.Sends.Add(() => IfUp(message, send));
        }
        else
        {
            IfUp(message, send);
        }
    }

    /// <summary>The message may open the round in which a fault of its sender begins.</summary>
    private void IfUp(Message message, Action send)
    {
        if (!_faults.IsDown(message.From))
        {
            _faults.NoteRound(message);
            send();
        }
    }

    private Message AsTold(Message message)
    {
        if (_faults.MachineOf(message.From)?.Lies is not [var lie, ..] || message.Falsified(lie) is not { } falsified)
        {
            return message;
        }

        Monitor.Fired(lie.Rule.Source, lie.Rule.Type);
        return falsified;
    }
}
