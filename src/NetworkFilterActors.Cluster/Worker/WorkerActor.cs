using Akka.Actor;
using Akka.Cluster;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Cluster.Wire;
using Serilog;
using Membership = Akka.Cluster.Cluster;

namespace NetworkFilterActors.Cluster.Worker;

/// <summary>One membership of a worker, from joining until it is dismissed or cut off.</summary>
internal sealed class WorkerMembership(string name, Address coordinator, StreamSizes sizes)
{
    public string Name => name;

    public Address Coordinator => coordinator;

    public StreamSizes Sizes => sizes;

    public HostedNodes? Nodes { get; set; }

    /// <summary>Completes once the cluster has taken this worker in.</summary>
    public TaskCompletionSource Joined { get; } = new();

    /// <summary>Completes with the seconds to stay away; infinite when the run is over.</summary>
    public TaskCompletionSource<double> Ended { get; } = new();
}

/// <summary>A worker process's end of the cluster. It hosts whatever the latest generation gives it.</summary>
internal sealed class WorkerActor(WorkerMembership membership, NodeThreads threads) : UntypedActor, IWithTimers
{
    private readonly Membership _cluster = Membership.Get(Context.System);

    /// <summary>
    /// Chunks can overtake their generation's <see cref="Enlist"/> if that was lost; the sender repeats them.
    /// </summary>
    private int Generation => membership.Nodes?.Exchange.Generation ?? 0;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        _cluster.Subscribe(
            Self,
            ClusterEvent.InitialStateAsEvents,
            typeof(ClusterEvent.UnreachableMember),
            typeof(ClusterEvent.IMemberEvent)
        );
        _cluster.JoinSeedNodes([membership.Coordinator]);
        Timers.StartPeriodicTimer(nameof(Tick), new Tick(), TimeSpan.FromMilliseconds(250));
    }

    protected override void PreRestart(Exception reason, object message) => membership.Ended.TrySetException(reason);

    protected override void PostStop() => membership.Nodes?.Dispose();

    protected override void OnReceive(object message)
    {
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
                    threads
                );
                Log.Information(
                    "Working as number {Peer} of {Count} workers",
                    roster.Peer,
                    roster.Addresses.Length - 1
                );
                break;
            case Dismiss dismiss:
                membership.Ended.TrySetResult(dismiss.Seconds);
                break;
            case ClusterEvent.UnreachableMember silent when silent.Member.Address == membership.Coordinator:
            case ClusterEvent.IMemberEvent { Member.Status: MemberStatus.Down or MemberStatus.Removed } gone
                when gone.Member.UniqueAddress == _cluster.SelfUniqueAddress:
                Log.Warning("Lost touch with the coordinator, and will join again");
                membership.Ended.TrySetResult(0);
                break;
            case ClusterEvent.IMemberEvent joined when joined.Member.UniqueAddress == _cluster.SelfUniqueAddress:
                membership.Joined.TrySetResult();
                OnTick();
                break;
            case Tick:
                OnTick();
                break;
        }
    }

    private void OnTick()
    {
        if (membership.Nodes is { } nodes)
        {
            nodes.SendCounters();
            nodes.Exchange.ResendIfStuck();
        }
        else if (membership.Joined.Task.IsCompleted)
        {
            Context
                .ActorSelection($"{membership.Coordinator}/user/coordinator")
                .Tell(new Hello(membership.Name, _cluster.SelfUniqueAddress.Uid), Self);
        }
    }

    private sealed record Tick;
}
