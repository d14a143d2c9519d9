using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// Hears each process's readings, has the trace written, and ends the run. The nodes are quiet once as many events were
/// settled as a later poll of all processes finds created (Mattern's four counters).
/// </summary>
internal sealed class ProgramObserver(LeaderlessRun run, Link link) : BundledActor
{
    /// <summary>
    /// Workers report by the clock too, but a row of the trace still waits until the events have grown by this factor.
    /// </summary>
    private const double GrowthPerRow = 1.05;

    /// <summary>Ends a program whose messages multiply before they fill the memory.</summary>
    private readonly long _mostPending = Math.Max(4_000_000, 50L * run.Topology.SlotCount);

    /// <summary>
    /// Each process's latest counts, those of earlier placements included, by the address that it uses.
    /// </summary>
    private readonly Dictionary<(int Generation, int Address), ProcessCounts> _counts = [];
    private int _generation = 1;
    private int _polls;
    private (Poll Poll, long Settled)? _open;
    private long _settledAtRow;

    private IEnumerable<ProcessCounts> Present => _counts.Values.Where(counts => counts.Generation == _generation);

    protected override void Handle(object message)
    {
        if (run.Outcome.IsCompleted)
        {
            return;
        }

        try
        {
            Observe(message);
        }
        catch (ProgramException diverged)
        {
            run.Fail(diverged);
        }
    }

    private void Observe(object message)
    {
        switch (message)
        {
            case Reading reading:
                Take(reading);
                break;
            case NodesMoved moved:
                _generation = Math.Max(_generation, moved.Generation);
                _open = null;
                break;
            case Trouble { IsFailure: true } failure:
                AddLastRows(isCutShort: true);
                run.Fail(
                    new ProgramException(failure.Text, failure.Thrown is ProgramException ? null : failure.Thrown)
                );
                return;
            case Trouble limit:
                run.End = new(StopReason.Limit, limit.Text);
                break;
            case LeaderlessRun.Ending ending:
                run.End = ending;
                break;
        }

        if (Present.Sum(counts => counts.Nodes) == run.Topology.Count)
        {
            Decide();
        }
    }

    private void Take(Reading reading)
    {
        _counts[(reading.Counts.Generation, reading.From)] = reading.Counts;
        foreach (NodeNews news in reading.News)
        {
            run.Stores[news.Node] = news.Stored;
            run.Log.Note(news.Node, news.Estimate, news.Standing);
        }

        Array.ForEach(reading.Milestones, run.Log.Note);
        run.Round = Math.Max(run.Round, reading.Counts.Round);
        link.Monitor.ReachRound(run.Round);
        if (run.Log.NamesIterations)
        {
            EndIf(run.Log.AddIterations(isEnd: false));
        }
        else if (
            run.End is null
            && run.Log.HasNews
            && _counts.Values.Sum(counts => counts.Settled) >= GrowthPerRow * _settledAtRow
        )
        {
            AddRow();
        }
    }

    /// <summary>
    /// Goes from a balance of events to a poll that confirms it, from any reason to end to a poll that halts, and from
    /// there to the end.
    /// </summary>
    private void Decide()
    {
        (long created, long settled) = (Present.Sum(counts => counts.Created), Present.Sum(counts => counts.Settled));
        if (_open is ({ } poll, long settledBefore))
        {
            if (Present.Any(counts => counts.Answered != poll.Serial))
            {
                return;
            }

            if (poll.Halts)
            {
                AddLastRows(isCutShort: run.End!.Reason != StopReason.Finished);
                run.Finish();
                return;
            }

            _open = null;
            run.End = created == settledBefore ? new(StopReason.Finished) : null;
        }

        if (created - settled > _mostPending)
        {
            run.End = new(
                StopReason.Limit,
                "The program's messages and timers kept multiplying, and it was stopped at the limit of "
                    + $"{_mostPending:N0} that are pending."
            );
        }

        if (run.End is not null || created == settled)
        {
            _open = (new Poll(++_polls, Halts: run.End is not null), settled);
            foreach ((_, int address) in _counts.Keys.Where(key => key.Generation == _generation))
            {
                link.Send(address, _open.Value.Poll);
            }
        }
    }

    /// <summary>A run that is cut short has estimates from beyond its last whole iteration.</summary>
    private void AddLastRows(bool isCutShort)
    {
        run.Log.AddIterations(isEnd: !isCutShort);
        if (isCutShort || !run.Log.NamesIterations)
        {
            AddRow();
        }
    }

    private void AddRow()
    {
        _settledAtRow = _counts.Values.Sum(counts => counts.Settled);
        var spent = new Spending(
            _counts.Values.Sum(counts => counts.Messages),
            _counts.Values.Sum(counts => counts.Bytes),
            run.Round,
            link.Now,
            link.Monitor.Traffic.Joules
        );
        EndIf(run.Log.AddRow(spent));
    }

    private void EndIf(bool hasReachedTarget) => run.End = hasReachedTarget ? new(StopReason.TargetReached) : null;
}
