using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// One term of one leader. The solver runs inside the leader's actor, as it does inside a fixed coordinator's. When the
/// node votes in a later term, this is dropped, and the solver is never answered.
/// </summary>
/// <param name="candidacy">The candidacy that won.</param>
/// <param name="votes">The whole tree's votes.</param>
/// <param name="program">The job.</param>
/// <param name="link">The link layer.</param>
/// <param name="begin">Gives an order to the leader's own node, and so to the tree.</param>
internal sealed class Leader(
    Candidacy candidacy,
    VoteCount votes,
    ElectedProgram program,
    Link link,
    Action<BeginPass> begin
) : ITree
{
    private Stamp _stamp = new(candidacy.Term, 0);
    private int _logLength = votes.LogLength;
    private LogEntry? _proposed;
    private TaskCompletionSource<double[]> _answer = null!;

    public int Term => candidacy.Term;

    public int LostLinks => program.Briefing.Size.Edges - votes.LinkEnds / 2;

    private int Node => candidacy.Candidate;

    /// <summary>Goes on from the longest log that every node has.</summary>
    public async Task LeadAsync(ReplicatedLog own)
    {
        try
        {
            ReplicatedLog committed = own.Prefix(_logLength);
            Show(new CommitShown(Node, committed.Last!, votes.Members));
            Findings findings = await program.Briefing.LeadAsync(this, committed);
            Show(new FindingsShown(_stamp, Node, findings, _logLength));
        }
        catch (Exception failure)
        {
            Show(FailureShown.Of(Node, failure));
        }
    }

    public Task<double[]> RunAsync(PassSpec pass, RegisterOrders orders, LogEntry? entry)
    {
        var answer = _answer = new TaskCompletionSource<double[]>();
        _stamp = _stamp.Next;
        _proposed = entry;
        PassTimes times = program.Timeouts.For(pass);
        long round = ++link.Monitor.Round;
        Show(new RoundShown(_stamp, Node, round, times.Deadline));
        begin(
            new BeginPass(_stamp, Node, round, pass, times.WaitLimits, default, default)
            {
                LogLength = _logLength,
                Entry = entry,
                Registers = orders,
            }
        );
        return answer.Task;
    }

    /// <summary>Every node has taken the order, so an entry that went with it is committed.</summary>
    public void Finish(Block report)
    {
        if (_proposed is { } entry)
        {
            _logLength++;
            Show(new CommitShown(Node, entry, votes.Members));
        }

        _answer.SetResult(Array.ConvertAll(ReproducibleSum.In(report.Span).ToArray(), sum => sum.Value));
    }

    private void Show(Observation observation) => link.Send(Message.Coordinator, observation);
}
