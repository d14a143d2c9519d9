using NetworkFilterActors.Actors.Links;
using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// One term of one leader. The solver runs inside the leader's actor, as it does inside a fixed coordinator's. When the
/// node votes in a later term, this is dropped, and the solver is never answered.
/// </summary>
/// <param name="ballot">The ballot that won.</param>
/// <param name="tally">The whole tree's votes.</param>
/// <param name="charter">The job.</param>
/// <param name="link">The link layer.</param>
/// <param name="begin">Gives an order to the leader's own node, and so to the tree.</param>
internal sealed class Leadership(Ballot ballot, Tally tally, Charter charter, Link link, Action<BeginPass> begin)
    : ITree
{
    private Stamp _stamp = new(ballot.Term, 0);
    private int _ledgerLength = tally.LedgerLength;
    private LedgerEntry? _proposed;
    private TaskCompletionSource<double[]> _answer = null!;

    public int Term => ballot.Term;

    public int LostLinks => charter.Mandate.Size.Edges - tally.LinkEnds / 2;

    private int Leader => ballot.Candidate;

    /// <summary>Goes on from the longest ledger that every node has.</summary>
    public async Task LeadAsync(Ledger own)
    {
        try
        {
            Ledger committed = own.Prefix(_ledgerLength);
            Show(new CommitShown(Leader, committed.Last!, tally.Members));
            Conclusion conclusion = await charter.Mandate.LeadAsync(this, committed);
            Show(new ConclusionShown(Leader, conclusion, _ledgerLength));
        }
        catch (Exception failure)
        {
            Show(new FailureShown(Leader, failure));
        }
    }

    public Task<double[]> RunAsync(PassSpec pass, LedgerEntry? entry)
    {
        var answer = _answer = new TaskCompletionSource<double[]>();
        _stamp = _stamp.Next;
        _proposed = entry;
        PassTimes times = charter.Timeouts.For(pass);
        long round = ++link.Monitor.Round;
        Show(new RoundShown(_stamp, Leader, round, times.Deadline));
        begin(
            new BeginPass(_stamp, Leader, round, pass, times.WaitLimits, default, default)
            {
                LedgerLength = _ledgerLength,
                Entry = entry,
            }
        );
        return answer.Task;
    }

    /// <summary>Every node has taken the order, so an entry that went with it is committed.</summary>
    public void Finish(Block report)
    {
        if (_proposed is { } entry)
        {
            _ledgerLength++;
            Show(new CommitShown(Leader, entry, tally.Members));
        }

        _answer.SetResult(Array.ConvertAll(ReproducibleSum.In(report.Span).ToArray(), sum => sum.Value));
    }

    private void Show(Observation observation) => link.Send(Message.Coordinator, observation);
}
