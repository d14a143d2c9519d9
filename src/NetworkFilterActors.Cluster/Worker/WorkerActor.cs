using Akka.Actor;
using Akka.Cluster;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;
using Serilog;
using Membership = Akka.Cluster.Cluster;

namespace NetworkFilterActors.Cluster.Worker;

/// <summary>One membership of a worker, from joining until it is dismissed or cut off.</summary>
internal sealed class WorkerMembership(string name, Address coordinator, StreamSizes sizes, TimeSpan patience)
{
    /// <summary>How long the coordinator may be silent.</summary>
    public TimeSpan Patience => patience;

    public string Name => name;

    public Address Coordinator => coordinator;

    public StreamSizes Sizes => sizes;

    public HostedNodes? Nodes { get; set; }

    /// <summary>Completes once the coordinator has taken this worker in.</summary>
    public TaskCompletionSource Joined { get; } = new();

    /// <summary>Completes with the seconds to stay away; infinite when the run is over.</summary>
    public TaskCompletionSource<double> Ended { get; } = new();
}

/// <summary>A worker process's end of the cluster. It hosts whatever the latest generation gives it.</summary>
internal sealed class WorkerActor(
    WorkerMembership membership,
    NodeThreads threads,
    WireTypes<HostedProgram> programs,
    ILogger log
) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan TickLength = TimeSpan.FromMilliseconds(250);

    private readonly Membership _cluster = Membership.Get(Context.System);

    /// <summary>Ticks, not time, so that a pause of this process is not held against the coordinator.</summary>
    private int _silentTicks;
    private TimeSpan _grace;
    private bool _isMember;

    /// <summary>
    /// Chunks can overtake their generation's <see cref="Enlist"/> if that was lost; the sender repeats them.
    /// </summary>
    private int Generation => membership.Nodes?.Exchange.Generation ?? 0;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(Self, ClusterEvent.InitialStateAsEvents, typeof(ClusterEvent.IMemberEvent));
        _cluster.JoinSeedNodes([membership.Coordinator]);
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TickLength);
    }

    protected override void PreRestart(Exception reason, object message) => membership.Ended.TrySetException(reason);

    protected override void PostStop() => membership.Nodes?.Dispose();

    protected override void OnReceive(object message)
    {
        if (IsFromCoordinator(message))
        {
            _silentTicks = 0;
            membership.Joined.TrySetResult();
        }

        switch (message)
        {
            case Chunk chunk when chunk.Generation == Generation:
                membership.Nodes!.Receive(chunk);
                break;
            case ChunkAck ack when ack.Generation == Generation:
                membership.Nodes!.Exchange.Receive(ack);
                break;
            case Enlist roster when roster.Generation > Generation:
                membership.Nodes?.Dispose();
                membership.Nodes = new HostedNodes(
                    Context.System,
                    new Exchange(Context.System, roster, membership.Sizes),
                    threads,
                    programs
                );
                log.Information(
                    "Working as number {Peer} of {Count} workers",
                    roster.Peer,
                    roster.Addresses.Length - 1
                );
                break;
            case Welcome welcome:
                _grace = TimeSpan.FromSeconds(welcome.Grace);
                break;
            case Dismiss dismiss:
                membership.Ended.TrySetResult(dismiss.Seconds);
                break;
            case ClusterEvent.IMemberEvent change when change.Member.UniqueAddress == _cluster.SelfUniqueAddress:
                _isMember = true;
                SayHello();
                break;
            case Tick:
                OnTick();
                break;
        }
    }

    private bool IsFromCoordinator(object message) =>
        message switch
        {
            Welcome or Enlist => true,
            Chunk chunk => chunk.From == Exchange.CoordinatorPeer && chunk.Generation == Generation,
            ChunkAck ack => ack.From == Exchange.CoordinatorPeer && ack.Generation == Generation,
            _ => false,
        };

    /// <summary>
    /// A worker goes by what it hears itself. Akka tells a downed member nothing, and its gossip can be stale.
    /// </summary>
    private void OnTick()
    {
        if (
            membership.Joined.Task.IsCompleted
            && ++_silentTicks * TickLength > membership.Patience + _grace
            && membership.Ended.TrySetResult(0)
        )
        {
            log.Warning("Lost touch with the coordinator, and will join again");
        }

        membership.Nodes?.SendCounters();
        membership.Nodes?.Exchange.ResendIfStuck();
        SayHello();
    }

    private void SayHello()
    {
        if (_isMember)
        {
            var hello = new Hello(membership.Name, _cluster.SelfUniqueAddress.Uid, Arithmetic.Fingerprint);
            Context.ActorSelection($"{membership.Coordinator}/user/coordinator").Tell(hello, Self);
        }
    }

    private sealed record Tick;
}
