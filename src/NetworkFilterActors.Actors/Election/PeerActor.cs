using System.Runtime.CompilerServices;
using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// A node under an elected coordinator. It runs passes as any node does, but its weights come from its own storage, its
/// place in the tree from the last election, and it may be the one that leads.
/// </summary>
internal sealed class PeerActor(
    NodeSetup setup,
    NodeBuffers buffers,
    Link link,
    Charter charter,
    NodeStore store,
    bool hasTerms = true
) : NodeActor(setup with { Wiring = setup.Wiring with { Cut = store.Cut } }, buffers, link, share: store.Share)
{
    private readonly Canvass _canvass = new(setup.Wiring.Node, setup.Wiring.Neighbours, store, link)
    {
        HasTerms = hasTerms,
    };
    private readonly Block _row = new(new double[setup.Wiring.Neighbours.Length + 1]);
    private Leadership? _leadership;

    private int Node => Wiring.Node;

    private bool IsInTree => _canvass.Tally is not null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Handle(object message)
    {
        switch (message)
        {
            case Ping or Pulse:
                base.Handle(message);
                break;
            case Vote vote when Notice(vote) && _canvass.Receive(vote):
                TakePlace();
                break;
            case VoteAlarm alarm:
                _canvass.Ring(alarm);
                break;
            case PowerOn when store.Term == 0:
                Stand();
                break;
            case Message { Stamp.Epoch: var term } other
                when other is Vote || term != _canvass.Ballot.Term || !IsInTree:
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
        Dictation dictation = order.Spec.Dictation!;
        store.Ledger = store.Ledger.Prefix(order.LedgerLength);
        Array.ForEach(dictation.Definitions, store.Share.Define);
        if (order.Entry is { } entry)
        {
            store.Ledger = store.Ledger.With(entry);
            double[] numbers = [.. entry.Kept.SelectMany(vector => store.Share[vector.Register].ToArray())];
            Link.Send(Message.Coordinator, new ShareShown(order.Stamp, Node, entry.Index, new Block(numbers)));
        }

        (int shift, ShiftFamily family) = dictation.Shift;
        Block direction = dictation.Direction == 0 ? default : new Block(new double[_row.Length]);
        if (shift > 0)
        {
            store.Share.Spread(shift, family, _row.Span);
        }

        if (dictation.Direction > 0)
        {
            store.Share.Spread(dictation.Direction, family, direction.Span);
        }

        return (_row, direction);
    }

    protected override Block Summarize(Block own)
    {
        if (Order!.Spec.Dictation!.Result is > 0 and var register)
        {
            own.Span[Order.Spec.SumCount..].CopyTo(store.Share.Room(register));
        }

        return base.Summarize(own);
    }

    protected override void Report(Contribution report)
    {
        if (_leadership is null)
        {
            base.Report(report);
        }
        else
        {
            _leadership.Finish(report.Report);
        }
    }

    protected override void OnPulse(Watch watch)
    {
        Link.Monitor.CountStalledRounds(Link.Settings.Watch!.Round);
        if (Link.Settings.Survives && watch.Overdue is [_, ..] silent)
        {
            store.Cut = [.. store.Cut, .. silent];
            Array.ForEach(silent, neighbour => Link.Send(Message.Coordinator, new CutShown(Node, neighbour)));
            Stand();
        }
        else if (watch.Suspects(_canvass.Parent) || _canvass.Children.Any(watch.Suspects))
        {
            Stand();
        }
        else
        {
            _canvass.AskAgain();
            AskAgainIfWaiting();
        }
    }

    private void Stand()
    {
        _canvass.Stand();
        TakePlace();
    }

    /// <summary>
    /// Leaves the pass of any earlier term. The candidate leads once its tree holds most of the nodes, so of the two
    /// sides of a lasting partition at most one goes on.
    /// </summary>
    private void TakePlace()
    {
        Subtree[] children = [.. _canvass.Children.Select(child => new Subtree(child, Slots: 0))];
        Wiring wiring = Wiring with { Uplink = _canvass.Parent, Children = children, Cut = store.Cut };
        Rewire(wiring, new SummingRelay(wiring));
        _leadership = null;

        bool isCandidate = _canvass.Parent == Node;
        Link.Monitor.NoteCandidacy(Node, isCandidate && wiring.Cut.Length < wiring.Neighbours.Length);
        if (isCandidate && _canvass.Tally is { } tally && 2 * tally.Members > charter.Mandate.Size.Nodes)
        {
            _leadership = new Leadership(_canvass.Ballot, tally, charter, Link, order => base.Handle(order));
            _ = _leadership.LeadAsync(store.Ledger);
        }
    }

    private void CountIfItReachesTheLeader(object message)
    {
        if (_leadership is not null && message is Contribution report)
        {
            Link.Monitor.ReachedLeader(Node, report.Bytes);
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
