using Akka.Actor;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors;

/// <summary>
/// One node of a <see cref="NodeProgram"/> as a plain actor, for tests with Akka.TestKit. The test plays the network:
/// it tells the actor of messages and timers, and a probe hears all that the program does.
/// </summary>
public static class TestNode
{
    /// <summary>An actor that starts the program at once. </summary>
    /// <param name="create">Makes the program, at each start.</param>
    /// <param name="facts">What the node is given.</param>
    /// <param name="probe">
    /// Is told each <see cref="Sent"/>, <see cref="TimerSet"/>, <see cref="Stored"/> and <see cref="Published"/>.
    /// </param>
    /// <param name="stored">What the node had stored before a crash.</param>
    public static Props Props(Func<NodeProgram> create, NodeFacts facts, IActorRef probe, double[]? stored = null) =>
        Akka.Actor.Props.Create<Host>(create, new ProbedNode(facts, probe, stored));

    /// <summary>To the node: a neighbour's message.</summary>
    /// <param name="From">The neighbour's position.</param>
    /// <param name="Values">Its numbers.</param>
    /// <param name="Tag">Its tag.</param>
    public sealed record Receive(int From, double[] Values, int Tag = 0);

    /// <summary>To the node: a timer has run out.</summary>
    /// <param name="Tag">The timer's tag.</param>
    /// <param name="Time">What the node's clock shows from now on.</param>
    public sealed record Wake(int Tag = 0, double Time = 0);

    /// <summary>
    /// To the probe: the program is done with the <see cref="MeasuredRows"/> that the node was told of.
    /// </summary>
    /// <param name="Report">What it found in them.</param>
    public sealed record Finished(double[] Report);

    /// <summary>To the probe: the program sent a message.</summary>
    /// <param name="To">The neighbour's position, or null for a broadcast.</param>
    /// <param name="Values">The numbers.</param>
    /// <param name="Tag">The tag.</param>
    public sealed record Sent(int? To, double[] Values, int Tag);

    /// <summary>
    /// To the probe: the program began an exchange. It ends when the node is told <see cref="Heard"/>.
    /// </summary>
    /// <param name="Values">What each neighbour is sent.</param>
    /// <param name="OnLoss">What is to be done about a loss.</param>
    public sealed record Exchanging(double[][] Values, OnLoss OnLoss);

    /// <summary>To the node: its exchange is finished.</summary>
    /// <param name="Values">Each neighbour's, or null to leave it out.</param>
    public sealed record Heard(double[]?[] Values);

    /// <summary>To the probe: the program set a timer. It runs out when the test says so.</summary>
    /// <param name="Seconds">After how long.</param>
    /// <param name="Tag">The tag.</param>
    public sealed record TimerSet(double Seconds, int Tag);

    /// <summary>To the probe: the program cancelled its timers with one tag.</summary>
    /// <param name="Tag">The tag.</param>
    public sealed record TimerCancelled(int Tag);

    /// <summary>To the probe: the program stored some numbers.</summary>
    /// <param name="Values">The numbers.</param>
    public sealed record Stored(double[] Values);

    /// <summary>To the probe: the program published an estimate.</summary>
    /// <param name="Weights">One for each neighbour, or none.</param>
    /// <param name="Taps">The taps, or none.</param>
    public sealed record Published(double[] Weights, double[] Taps)
    {
        /// <summary>The vector, or none.</summary>
        public double[] Vector { get; init; } = [];

        /// <summary>The metrics, or none.</summary>
        public IReadOnlyDictionary<string, double> Metrics { get; init; } = new Dictionary<string, double>();

        /// <summary>The iteration, if it named one.</summary>
        public int? Iteration { get; init; }
    }

    private sealed class Host(Func<NodeProgram> create, ProbedNode node) : UntypedActor
    {
        private readonly NodeProgram _program = create();

        protected override void PreStart() => _program.Start(node);

        protected override void OnReceive(object message)
        {
            switch (message)
            {
                case TestNode.Receive arrival:
                    _program.Receive(node, arrival.From, arrival.Tag, arrival.Values);
                    break;
                case Heard heard when node.Latest is { Heard: null } exchange:
                    exchange.Finish(
                        [.. heard.Values.Select(own => own is null ? null : new Parcel(own))],
                        givenUp: null
                    );
                    _program.Exchanged(node, exchange);
                    break;
                case MeasuredRows rows:
                    _program.Measure(node, rows);
                    break;
                case Wake timer:
                    node.Now = timer.Time;
                    _program.Wake(node, timer.Tag);
                    break;
                default:
                    Unhandled(message);
                    break;
            }
        }
    }

    private sealed class ProbedNode(NodeFacts facts, IActorRef probe, double[]? stored) : Node(facts)
    {
        private double[]? _stored = stored;

        public double Now { get; set; }

        public NodeExchange? Latest { get; private set; }

        public override double Time => Now;

        public override IReadOnlyList<double>? Stored => _stored;

        internal override void Transmit(int? neighbour, Parcel parcel, int tag) =>
            probe.Tell(new Sent(neighbour, parcel.Values, tag));

        internal override void Begin(NodeExchange exchange)
        {
            exchange.Round = (Latest?.Round ?? 0) + 1;
            Latest = exchange;
            probe.Tell(new Exchanging([.. Neighbours.Select((_, to) => exchange.SentTo(to).Values)], exchange.OnLoss));
        }

        internal override void Cancel(int tag) => probe.Tell(new TimerCancelled(tag));

        internal override void Schedule(double seconds, int tag) => probe.Tell(new TimerSet(seconds, tag));

        internal override void Answer(double[] report) => probe.Tell(new Finished(report));

        internal override void Keep(double[] values) => probe.Tell(new Stored(_stored = values));

        internal override void Show(NodeEstimate news, int? iteration) =>
            probe.Tell(
                new Published(news.Weights, news.Taps)
                {
                    Vector = news.Vector,
                    Metrics = news.Metrics.ToDictionary(),
                    Iteration = iteration,
                }
            );
    }
}
