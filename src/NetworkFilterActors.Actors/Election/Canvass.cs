using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Actors.Protocol;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// One node's part in the elections: an echo with extinction. A ballot floods the graph, and a better one wipes it out.
/// Each node's parent is the neighbour that it first heard the ballot from, and it sends that one its subtree's tally
/// once all its other neighbours have voted alike. So only a ballot that every node backs comes back, and with a
/// spanning tree.
/// </summary>
/// <param name="node">The node.</param>
/// <param name="neighbours">All its neighbours.</param>
/// <param name="store">Its storage.</param>
/// <param name="link">The link layer.</param>
internal sealed class Canvass(int node, int[] neighbours, NodeStore store, Link link)
{
    private readonly HashSet<int> _awaited = [];
    private readonly List<int> _children = [];
    private Tally _sum;
    private int _resends;

    public Ballot Ballot { get; private set; }

    /// <summary>The node itself if it is the candidate.</summary>
    public int Parent { get; private set; }

    public IReadOnlyList<int> Children => _children;

    /// <summary>Null until the whole subtree has voted.</summary>
    public Tally? Tally { get; private set; }

    /// <summary>False only in the test that shows what goes wrong without terms.</summary>
    public bool HasTerms { get; init; } = true;

    public void Stand() => Adopt(new Ballot(HasTerms ? store.Term + 1 : 1, node), parent: node);

    /// <summary>Returns whether the ballot or the tally has changed.</summary>
    public bool Receive(Vote vote)
    {
        bool isBetter = vote.Ballot.Beats(Ballot);
        if (isBetter)
        {
            Adopt(vote.Ballot, vote.From);
            return true;
        }

        if (vote.Asks)
        {
            Send(vote.From, asks: false);
        }

        bool isChild = vote.Parent == node;
        bool counts = vote.Ballot == Ballot && (!isChild || vote.Tally is not null);
        if (!counts || !_awaited.Remove(vote.From))
        {
            return false;
        }

        if (isChild)
        {
            _children.Add(vote.From);
            _sum = _sum.Plus(vote.Tally!.Value);
        }

        return Conclude();
    }

    public void Ring(VoteAlarm alarm)
    {
        if (alarm.Election == this && alarm.Ballot == Ballot)
        {
            _resends++;
            AskAgain();
            SetAlarm();
        }
    }

    public void AskAgain()
    {
        foreach (int neighbour in _awaited)
        {
            Send(neighbour, asks: true);
        }
    }

    private void Adopt(Ballot ballot, int parent)
    {
        store.Term = ballot.Term;
        Ballot = ballot;
        Parent = parent;
        Tally = null;
        _resends = 0;
        _sum = new Tally(Members: 1, neighbours.Length - store.Cut.Length, store.Ledger.Length);
        _children.Clear();
        _awaited.Clear();
        _awaited.UnionWith(neighbours.Where(neighbour => neighbour != parent && !store.Cut.Contains(neighbour)));
        foreach (int neighbour in _awaited)
        {
            Send(neighbour, asks: false);
        }

        Conclude();
        SetAlarm();
    }

    private bool Conclude()
    {
        if (_awaited.Count > 0)
        {
            return false;
        }

        Tally = _sum;
        if (Parent != node)
        {
            Send(Parent, asks: false);
        }

        return true;
    }

    /// <summary>After the last of these, the watch's pulses ask.</summary>
    private void SetAlarm()
    {
        if (link.Settings.Watch is { } times && _awaited.Count > 0 && _resends < ResendTimer.MostResends)
        {
            link.Wake(node, Backoff.Wait(times.Resend, _resends), new VoteAlarm(Ballot, this));
        }
    }

    private void Send(int neighbour, bool asks) => link.Send(neighbour, new Vote(node, Ballot, Parent, Tally, asks));
}
