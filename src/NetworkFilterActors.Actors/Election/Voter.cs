using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// One node's part in the elections: an echo with extinction. A candidacy floods the graph, and a better one wipes it
/// out. Each node's parent is the neighbour that it first heard the candidacy from, and it sends that one its subtree's
/// count once all its other neighbours have voted alike. So only a candidacy that every node backs comes back, and with
/// a spanning tree.
/// </summary>
/// <param name="node">The node.</param>
/// <param name="neighbours">All its neighbours.</param>
/// <param name="store">Its storage.</param>
/// <param name="link">The link layer.</param>
/// <param name="detector">When to ask again; null if nothing can be lost.</param>
/// <param name="trips">How long an answer takes.</param>
internal sealed class Voter(
    int node,
    int[] neighbours,
    PersistentState store,
    Link link,
    DetectorTimes? detector,
    RoundTrips trips
)
{
    private readonly HashSet<int> _awaited = [];
    private readonly List<int> _children = [];
    private VoteCount _sum;
    private int _resends;
    private double _since;

    public Candidacy Candidacy { get; private set; }

    /// <summary>The node itself if it is the candidate.</summary>
    public int Parent { get; private set; }

    public IReadOnlyList<int> Children => _children;

    /// <summary>Null until the whole subtree has voted.</summary>
    public VoteCount? VoteCount { get; private set; }

    /// <summary>False only in the test that shows what goes wrong without terms.</summary>
    public bool HasTerms { get; init; } = true;

    public void Stand() => Adopt(new Candidacy(HasTerms ? store.Term + 1 : 1, node), parent: node);

    /// <summary>Returns whether the vote or the count has changed.</summary>
    public bool Receive(Vote vote)
    {
        bool isBetter = vote.Candidacy.Beats(Candidacy);
        if (isBetter)
        {
            Adopt(vote.Candidacy, vote.From);
            return true;
        }

        if (vote.Asks)
        {
            Send(vote.From, asks: false);
        }

        bool isChild = vote.Parent == node;
        bool counts = vote.Candidacy == Candidacy && (!isChild || vote.VoteCount is not null);
        if (!counts || !_awaited.Remove(vote.From))
        {
            return false;
        }

        if (isChild)
        {
            _children.Add(vote.From);
            _sum = _sum.Plus(vote.VoteCount!.Value);
        }

        return Conclude();
    }

    public void Ring(VoteAlarm alarm)
    {
        if (alarm.Election == this && alarm.Candidacy == Candidacy)
        {
            AskAgain();
            SetAlarm();
        }
    }

    public void AskAgain()
    {
        int[] silent = [.. _awaited.Where(neighbour => !link.IsBusy(node, neighbour))];
        Array.ForEach(silent, neighbour => Send(neighbour, asks: true));
        if (silent.Length > 0)
        {
            trips.PerhapsProbe(silent[_resends++ % silent.Length]);
        }
    }

    private void Adopt(Candidacy candidacy, int parent)
    {
        store.Term = candidacy.Term;
        Candidacy = candidacy;
        Parent = parent;
        VoteCount = null;
        (_resends, _since) = (0, link.TimeAt(node));
        _sum = new VoteCount(Members: 1, neighbours.Length - store.Cut.Length, store.Log.Length);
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

        VoteCount = _sum;
        if (Parent != node)
        {
            Send(Parent, asks: false);
        }

        return true;
    }

    /// <summary>After the last of these, the detector's pulses ask.</summary>
    private void SetAlarm()
    {
        if (detector is { } times && _awaited.Count > 0 && _resends < ResendTimer.MostResends)
        {
            link.Wake(
                node,
                trips.Wait(times.LeastWait, _resends, link.TimeAt(node) - _since),
                new VoteAlarm(Candidacy, this)
            );
        }
    }

    private void Send(int neighbour, bool asks) =>
        link.Send(neighbour, new Vote(node, Candidacy, Parent, VoteCount, asks));
}
