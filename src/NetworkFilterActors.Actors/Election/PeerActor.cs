using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Vectors;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// A node under an elected coordinator. It runs passes as any node does, but its weights come from its own storage, its
/// place in the tree from the last election, and it may be the one that leads.
/// </summary>
internal sealed class PeerActor(PersistentState store, NodeBuffers buffers, Link link, ElectedProgram program)
    : NodeActor(store, buffers, link, program.Settings)
{
    private readonly Block _row = new(new double[store.Neighbours.Length + 1]);
    private Leader? _leader;

    private PersistentState Store => (PersistentState)Setup;

    private int Node => Wiring.Node;

    private Voter Voter =>
        field ??= new(Node, Store.Neighbours, Store, Link, Settings.Detection, Trips)
        {
            HasTerms = !program.Defects.LacksTerms,
        };

    private bool IsInTree => Voter.VoteCount is not null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Handle(object message)
    {
        switch (message)
        {
            case Ping or Pulse:
                base.Handle(message);
                break;
            case Vote vote when Notice(vote) && Voter.Receive(vote):
                TakePlace();
                break;
            case VoteAlarm alarm:
                Voter.Ring(alarm);
                break;
            case PowerOn when Store.Term == 0:
                Stand();
                break;
            case PassMessage { Stamp.Epoch: var term } other
                when other is Vote || term != Voter.Candidacy.Term || !IsInTree:
                Notice(other);
                break;
            default:
                CountIfItReachesTheLeader(message);
                base.Handle(message);
                break;
        }
    }

    protected override void PreRestart(Exception reason, object message)
    {
        if (Link.Monitor.Leader == Node)
        {
            Link.Monitor.Event("leader crashed", Phase());
        }

        base.PreRestart(reason, message);
    }

    /// <summary>It no longer knows its place in the tree, so a new one is needed.</summary>
    protected override void PostRestart(Exception reason)
    {
        base.PostRestart(reason);
        Stand();
    }

    /// <summary>
    /// Each term's leader sets up all that its passes build on, and no node outlasts a crash within one term.
    /// </summary>
    protected override bool CanRun(BeginPass order) => true;

    protected override (Block Row, Block Direction) Accept(BeginPass order)
    {
        RegisterOrders orders = order.Registers!;
        Store.Log = Store.Log.Prefix(order.LogLength);
        Array.ForEach(orders.Definitions, Store.Registers.Define);
        if (order.Entry is { } entry)
        {
            Store.Log = Store.Log.With(entry);
            double[] numbers = [.. entry.Kept.SelectMany(vector => Store.Registers[vector.Register].ToArray())];
            Link.Send(Message.Coordinator, new ShareShown(order.Stamp, Node, entry.Index, new Block(numbers)));
        }

        (int shift, ShiftFamily family) = orders.Shift;
        Block direction = orders.Direction == 0 ? default : new Block(new double[_row.Length]);
        if (shift > 0)
        {
            Store.Registers.Spread(shift, family, _row.Span);
        }

        if (orders.Direction > 0)
        {
            Store.Registers.Spread(orders.Direction, family, direction.Span);
        }

        return (_row, direction);
    }

    protected override Block Summarize(Block own)
    {
        RegisterOrders orders = Order!.Registers!;
        Span<double> details = own.Span[Order.Spec.SumCount..];
        if (orders.Result > 0)
        {
            details.CopyTo(Store.Registers.Room(orders.Result));
        }

        if (orders.Showing > 0)
        {
            Link.Send(Message.Coordinator, new RowShown(Order.Stamp, Node, orders.Showing, [.. details]));
        }

        return base.Summarize(own);
    }

    protected override void Report(Contribution report)
    {
        if (_leader is null)
        {
            base.Report(report);
        }
        else
        {
            _leader.Finish(report.Report);
        }
    }

    protected override void OnPulse(FailureDetector detector)
    {
        Link.Monitor.CountStalledRounds(Settings.Detection!.Round);
        if (Settings.Survives && detector.Overdue is [_, ..] silent)
        {
            Store.Cut = [.. Store.Cut, .. silent];
            Array.ForEach(silent, neighbour => Link.Send(Message.Coordinator, new CutShown(Node, neighbour)));
            Stand();
        }
        else if (detector.Suspects(Voter.Parent) || Voter.Children.Any(detector.Suspects))
        {
            Stand();
        }
        else
        {
            Voter.AskAgain();
            AskAgainIfWaiting();
        }
    }

    private void Stand()
    {
        Voter.Stand();
        TakePlace();
    }

    /// <summary>
    /// Leaves the pass of any earlier term. The candidate leads once its tree holds most of the nodes, so of the two
    /// sides of a lasting partition at most one goes on.
    /// </summary>
    private void TakePlace()
    {
        Subtree[] children = [.. Voter.Children.Select(child => new Subtree(child, Slots: 0))];
        Wiring wiring = Wiring with { Uplink = Voter.Parent, Children = children, Cut = Store.Cut };
        Rewire(wiring, new SummingRelay(wiring));
        _leader = null;

        bool isCandidate = Voter.Parent == Node;
        Link.Monitor.NoteCandidacy(Node, isCandidate && wiring.Cut.Length < wiring.Neighbours.Length);
        if (isCandidate && Voter.VoteCount is { } votes && 2 * votes.Members > program.Briefing.Size.Nodes)
        {
            _leader = new Leader(Voter.Candidacy, votes, program, Link, order => base.Handle(order));
            _ = _leader.LeadAsync(Store.Log);
        }
    }

    private void CountIfItReachesTheLeader(object message)
    {
        if (_leader is not null && message is Contribution report)
        {
            Link.Monitor.Meter.ReachedCoordinator(Node, report.Bytes);
        }
    }

    private string Phase() =>
        Order switch
        {
            null => "during the election",
            { Stamp.Pass: 1 } => "while restoring the last step",
            { Entry: not null } => "while committing a step",
            { Spec.Hops: 0 } => "while summing",
            _ => "while shifting",
        };
}
