using Akka.Actor;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>What the processes of a node program agree on.</summary>
/// <param name="Generation">Which placement of the nodes this is.</param>
/// <param name="Round">The round that the placement before had reached.</param>
/// <param name="Patience">
/// The real seconds for which the program may work on one event, and the node's own for which an exchange waits for a
/// silent neighbour.
/// </param>
internal sealed record HostSettings(int Generation, long Round, double Patience)
{
    /// <summary>It is a user's program, and so has a limit of events.</summary>
    public bool MayNeverEnd { get; init; }

    /// <summary>Messages can be lost, so exchanges need timers.</summary>
    public bool MayLose { get; init; }

    /// <summary>The seconds that an exchange waits at least before it asks a neighbour.</summary>
    public double ShortestWait { get; init; }

    /// <summary>Its nodes are given the rows of a stream.</summary>
    public bool IsStream { get; init; }

    /// <summary>The bits of each number in a message.</summary>
    public int Precision { get; init; }

    /// <summary>Messages and sends draw on a budget, so they cannot go on for ever.</summary>
    public bool HasByteBudget { get; init; }

    /// <summary>Likewise whatever lets time pass.</summary>
    public bool HasTimeBudget { get; init; }
}

/// <summary>A <see cref="NodeProgram"/>, as the runtime hosts it.</summary>
/// <param name="identity">The program that the run is for.</param>
/// <param name="program">The one that this process has, if any.</param>
/// <param name="settings">What the processes agree on.</param>
internal sealed class WrappedProgram(string identity, UserProgram? program, HostSettings settings) : HostedProgram
{
    public override bool MayHang => true;

    public override bool TakesWholeInstants => true;

    /// <summary>Ends the run, in the process that began it.</summary>
    public Action<Exception>? Fail { get; init; }

    public static WrappedProgram Read(WireReader wire, UserProgram? given)
    {
        string identity = wire.Text();
        return new(identity, UserProgram.BuiltIn(identity) ?? given, wire.Json<HostSettings>());
    }

    public override void Write(WireWriter wire) => wire.Text(identity).Json(settings);

    public override NodeStorage ReadStorage(WireReader wire) => ProgramStorage.Read(wire);

    public override IMessageCodec CreateCodec() => new ProgramCodec();

    public override Func<NodeStorage, int, ActorBase> Host(Link link, int nodes)
    {
        if (program?.Identity != identity)
        {
            throw new InputException(
                $"the run is of the program {identity}, and this worker has "
                    + $"{program?.Identity ?? "none"}. Start it with the same --program."
            );
        }

        ProgramHost host = settings.IsStream
            ? new StreamHost(program.Open(), settings, link, nodes, Fail)
            : new CountingHost(program.Open(), settings, link, nodes, Fail);
        return (storage, _) => new ProgramActor((ProgramStorage)storage, host);
    }
}

/// <summary>A node's facts, and all else about it that outlasts its crashes.</summary>
internal sealed class ProgramStorage(int node, int[] neighbours, NodeFacts facts) : NodeStorage(node, neighbours)
{
    private bool _hasNews;
    private double[] _report = [];
    private NodeEstimate? _answered;

    public NodeFacts Facts => facts;

    public double[]? Stored { get; set; }

    /// <summary>Its present life. One that has saved its state outlasts a crash.</summary>
    public LiveNode? Life { get; set; }

    public NodeEstimate Estimate { get; set; } = NodeEstimate.None;

    public bool IsDead { get; set; }

    /// <summary>The rows that it has not finished, if any.</summary>
    public MeasuredRows? Rows { get; set; }

    /// <summary>The last block in which it was no longer waited for.</summary>
    public long ReleasedFrom { get; set; } = -1;

    /// <summary>The latest round of any message that it has had, and of any that it has sent.</summary>
    public (long Heard, long Sent) Rounds { get; set; }

    /// <summary>The events since the last one that drew on a budget, and when that was.</summary>
    public (long Count, double Since) FreeEvents { get; set; }

    public override long Bytes => sizeof(double) * ((long)facts.X.Length + facts.Y.Length);

    public static ProgramStorage Read(WireReader wire) =>
        new(
            wire.Get<int>(),
            wire.List<int>(),
            wire.Json<NodeFacts>() with
            {
                X = wire.List<double>(),
                Y = wire.List<double>(),
                Given = wire.List<double>(),
            }
        )
        {
            Stored = ProgramCodec.ReadOptional(wire),
        };

    public override void Write(WireWriter wire)
    {
        wire.Put(Node).List<int>(Neighbours).Json(facts with { X = default, Y = default, Given = default });
        ProgramCodec.WriteOptional(wire.List(facts.X.Span).List(facts.Y.Span).List(facts.Given.Span), Stored);
    }

    public void Report(double[] report)
    {
        if (report.Length > 0)
        {
            Volatile.Write(ref _report, [.. Interlocked.Exchange(ref _report, []), .. report]);
        }
    }

    /// <summary>It has weights only if they were published since the last one.</summary>
    public NodeAnswer TakeAnswer()
    {
        NodeEstimate estimate = Estimate;
        double[] weights = ReferenceEquals(estimate, _answered) ? [] : estimate.Weights;
        _answered = estimate;
        return new NodeAnswer(Node, Stored, weights, Interlocked.Exchange(ref _report, []));
    }

    /// <summary>Returns whether the node had no news before.</summary>
    public bool MarkNews() => !Interlocked.Exchange(ref _hasNews, true);

    public NodeNews TakeNews()
    {
        Interlocked.Exchange(ref _hasNews, false);
        return new NodeNews(Node, Estimate, Stored, IsDead ? NodeStanding.Dead : Life?.Standing ?? NodeStanding.None);
    }
}
