using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// Stands where a fixed coordinator would, and only listens. It ends the run when the leader has concluded, or when no
/// round has begun for too long.
/// </summary>
internal sealed class ObserverActor(ElectedRun run, Observer observer, Link link) : BundledActor
{
    private int _generation = run.Generation;
    private FindingsShown? _findings;
    private double _heardAt = link.Now;
    private double _deadline;

    private DetectorTimes? Times => run.Settings.Detection;

    private double Deadline => Math.Max(_deadline, run.Settings.Survives ? Times!.LongestRecovery : Times!.Deadline);

    protected override void PreStart() => SetAlarm();

    protected override void Handle(object message)
    {
        lock (observer)
        {
            if (message is NodesMoved moved)
            {
                _generation = moved.Generation;
                _findings = null;
                _heardAt = link.Now;
            }
            else if (message is Pulse)
            {
                CheckTheDeadline();
            }
            else if (_generation == run.Generation && !run.Outcome.IsCompleted)
            {
                Observe((Observation)message);
            }
        }
    }

    private void Observe(Observation observation)
    {
        switch (observation)
        {
            case ShareShown share:
                observer.NoteShare(share.Index, share.Stamp.Epoch, share.From, share.Numbers.Span);
                break;
            case RowShown row:
                observer.NoteRow(row.Stamp.Epoch, row.Serial, row.From, row.Numbers);
                break;
            case CutShown cut:
                // A write-off is progress too, and may be followed by the silence of the next node.
                _heardAt = link.Now;
                observer.NoteCut(cut.From, cut.Neighbour);
                break;
            case RoundShown round:
                _heardAt = link.Now;
                _deadline = round.Deadline;
                link.Monitor.ReachRound(round.Round);
                if (round.Stamp.Pass == 1)
                {
                    link.Monitor.Elected(round.From);
                }

                break;
            case CommitShown commit:
                observer.NoteCommit(commit.Entry, commit.Members);
                break;
            case FindingsShown findings:
                _findings = findings;
                break;
            case FailureShown failure:
                run.Fail(failure.Failure);
                break;
        }

        CatchUp();
    }

    private void CatchUp()
    {
        int length = observer.Length;
        Losses known = observer.Losses;
        observer.CatchUp(() => link.Monitor.Traffic);
        if (observer.Length > length)
        {
            link.Monitor.WroteOff(known, observer.Losses);
        }

        if (_findings?.LogLength <= observer.Length)
        {
            run.Finish(observer.Collect(_findings.Findings, _findings.Stamp.Epoch));
        }
    }

    private void CheckTheDeadline()
    {
        if (_generation == run.Generation && link.Now - _heardAt >= Deadline)
        {
            run.Fail(
                new RunInterruptedException(
                    link.Monitor.DescribeStall(Deadline, silent: [], run.Settings.AdviceOnStall)
                )
            );
        }

        SetAlarm();
    }

    private void SetAlarm()
    {
        // A stall is then reported at most a twentieth of the deadline late.
        const int LooksPerDeadline = 20;
        if (Times is not null)
        {
            link.Wake(Message.Coordinator, Deadline / LooksPerDeadline, new Pulse(this));
        }
    }
}
