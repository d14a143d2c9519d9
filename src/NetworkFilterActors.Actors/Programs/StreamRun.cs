using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// A run of a node program on a stream. The actor beside the graph only carries rows in and reports out.
/// </summary>
internal sealed class StreamRun : JobRun
{
    /// <summary>The real seconds for which a program may work on one event, unless a deadline is given.</summary>
    private const double UsualPatience = 30;

    private readonly StreamJob _job;
    private readonly NetworkOptions _options;

    public StreamRun(StreamJob job, NetworkOptions options, Timing timing)
        : base(job, options.Leaderless, timing)
    {
        InputException.Require(
            options.Delivery == Delivery.Reliable,
            "delivery",
            "best-effort",
            "left out on a stream, whose nodes ask again by themselves"
        );
        InputException.Require(
            options.Coordinator == CoordinatorKind.Fixed,
            "coordinator",
            "elected",
            "left out on a stream, which has none"
        );
        InputException.Require(
            options.Precision > 16,
            "precision",
            options.Precision,
            "64 or 32 on a stream, whose messages also carry weights"
        );
        (_job, _options) = (job, options);
    }

    public override Placement Place(int generation)
    {
        var settings = new HostSettings(generation, Round, _options.Deadline?.TotalSeconds ?? UsualPatience)
        {
            IsStream = true,
            Precision = _options.Precision,
        };
        return new Placement(
            new WrappedProgram(_job.Program.Identity, _job.Program, settings) { Fail = Fail },
            node => new ProgramStorage(node, [.. Topology.Neighbours(node)], _job.FactsOf(node))
            {
                Stored = _job.Feed.StoredBy(node),
            }
        );
    }

    public override ActorBase CreateCoordinator(Link link) => new Feeder(this, link);

    protected override (Findings? Findings, RunStatistics Statistics) Conclude(RunStatistics statistics) =>
        (null, statistics);

    protected override void WindUp(StopReason reason) => Finish();

    private long Round { get; set; }

    /// <summary>
    /// After the nodes have moved, they begin the unfinished block again from what they had stored before it.
    /// </summary>
    private sealed class Feeder : BundledActor
    {
        private readonly StreamRun _run;
        private readonly Link _link;
        private readonly CancellationToken _ended;

        /// <summary>Each process's latest answers, by the address that it uses.</summary>
        private readonly Dictionary<int, Answers> _heard = [];
        private int _generation = 1;
        private RowBlock? _open;

        public Feeder(StreamRun run, Link link)
        {
            (_run, _link) = (run, link);
            var ending = new CancellationTokenSource();
            link.Closed += ending.Cancel;
            _ended = ending.Token;
        }

        protected override void Handle(object message)
        {
            int generation = message is NodesMoved moved ? moved.Generation : (message as Answers)?.Generation ?? 0;
            if (generation > _generation)
            {
                _generation = generation;
                _heard.Clear();
            }

            if (message is Trouble trouble)
            {
                _run.Fail(new ProgramException(trouble.Text, trouble.Thrown));
            }
            else if (message is Answers answers && generation == _generation && !_run.Outcome.IsCompleted)
            {
                _heard[answers.From] = answers;
                if (
                    _heard.Values.Sum(process => process.Block == answers.Block ? process.Nodes.Length : 0)
                    == _run.Topology.Count
                )
                {
                    Advance(answers.Block);
                }
            }
        }

        private void Advance(long finished)
        {
            if (_open?.Number == finished)
            {
                _run.Round = _heard.Values.Max(process => process.Round);
                _link.Monitor.ReachRound(_run.Round);
                NodeAnswer[] all =
                    _heard.Count == 1
                        ? _heard.Values.Single().Nodes
                        : [.. _heard.Values.SelectMany(process => process.Nodes).OrderBy(answer => answer.Node)];
                _run._job.Feed.Take(all, Statistics);
                _open = null;
            }

            if ((_open ??= _run._job.Feed.Next(_ended)) is not { } block)
            {
                _run.Finish();
                return;
            }

            foreach (Answers process in _heard.Values)
            {
                _link.Send(
                    process.From,
                    new Delivered(
                        _heard.Count == 1 ? block : block.For(Array.ConvertAll(process.Nodes, answer => answer.Node))
                    )
                );
            }
        }

        private RunStatistics Statistics() => _link.Statistics(_run.Topology, _link.Monitor.Meter.BytesSentBy);
    }
}
