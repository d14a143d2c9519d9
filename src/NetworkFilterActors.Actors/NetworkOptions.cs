using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Actors;

/// <summary>What a node does about a neighbour's value that has not arrived.</summary>
public enum Delivery
{
    /// <summary>It asks again. Under faults that heal, the model is the same as without them.</summary>
    Reliable,

    /// <summary>After a deadline it uses the last value heard, or zero.</summary>
    BestEffort,
}

/// <summary>How the coordinator reaches the nodes.</summary>
public enum CoordinatorLinks
{
    /// <summary>One link to every node.</summary>
    Star,

    /// <summary>
    /// One link to a gateway node in each component; the rest travels, and is summed, along graph edges.
    /// </summary>
    Tree,
}

/// <summary>Who drives the rounds.</summary>
public enum CoordinatorKind
{
    /// <summary>An actor beside the graph, which holds all the weights.</summary>
    Fixed,

    /// <summary>A node that the others elect. Each weight stays at the two ends of its edge.</summary>
    Elected,
}

/// <summary>
/// The network that the actors talk over. Times are real on the actor and cluster engines, and virtual on the simulated
/// one.
/// </summary>
public sealed record NetworkOptions
{
    /// <summary>What a node does about a missing value.</summary>
    public Delivery Delivery { get; init; }

    /// <summary>How the coordinator reaches the nodes.</summary>
    public CoordinatorLinks CoordinatorLinks { get; init; }

    /// <summary>Who drives the rounds. An elected coordinator always uses a tree.</summary>
    public CoordinatorKind Coordinator { get; init; }

    /// <summary>
    /// A node or link that is silent past the <see cref="Deadline"/> is written off, and the fit goes on without it.
    /// </summary>
    public bool Survive { get; init; }

    /// <summary>Each link's delay. The default is 1 ms when simulated without a radio, and none otherwise.</summary>
    public TimeSpan? Latency { get; init; }

    /// <summary>A uniform random delay of up to this is added to each message.</summary>
    public TimeSpan Jitter { get; init; }

    /// <summary>Each link's bits per second in each direction; null for no limit.</summary>
    public double? Bandwidth { get; init; }

    /// <summary>
    /// Null for a separate link on each edge. A radio needs the simulated engine, and a fixed coordinator is then
    /// reached by the tree.
    /// </summary>
    public Radio? Radio { get; init; }

    /// <summary>Directions that are not listed deliver everything, and pairs that are no edge are ignored.</summary>
    public IReadOnlyList<LinkQuality> Links { get; init; } = [];

    /// <summary>
    /// How long a node is busy with each hop of a pass, or with each event in which its program sends.
    /// </summary>
    public TimeSpan ComputeTime { get; init; }

    /// <summary>
    /// The bits of each signal value that crosses a link: 64, 32 or 16. With fewer than 64, each node first rounds its
    /// own signals.
    /// </summary>
    public int Precision { get; init; } = Rounding.FullPrecision;

    /// <summary>With best-effort delivery, neighbour values are rounded to this many bits, scaled per block.</summary>
    public int? Bits { get; init; }

    /// <summary>
    /// The least that a node waits before it asks again. It waits longer if the round trips that it measures are long.
    /// </summary>
    public TimeSpan? ResendAfter { get; init; }

    /// <summary>
    /// With best-effort delivery, the time allowed for each hop. The default is four times <see cref="ResendAfter"/>,
    /// or four round trips.
    /// </summary>
    public TimeSpan? HopDeadline { get; init; }

    /// <summary>
    /// The run is given up when one pass takes this long. The default is at least 30 s, plus the length of the faults
    /// that heal.
    /// </summary>
    public TimeSpan? Deadline { get; init; }

    /// <summary>The faults to inject.</summary>
    public IReadOnlyList<Fault> Faults { get; init; } = [];

    /// <summary>Receives one line of JSON for each message and fault in this process.</summary>
    public TextWriter? EventLog { get; init; }

    /// <summary>The report's diagram has the messages around these nodes.</summary>
    internal IReadOnlyList<string> DiagramNodes { get; init; } = [];

    /// <summary>It also has a long stretch from this time.</summary>
    internal TimeSpan? DiagramFrom { get; init; }

    /// <summary>False for a node program: the actor beside the graph then only observes, and cannot crash.</summary>
    internal bool HasCoordinator { get; private init; } = true;

    internal NetworkOptions Leaderless => this with { Coordinator = CoordinatorKind.Fixed, HasCoordinator = false };

    internal SensorFault[] SensorFaults =>
        [
            .. from fault in Faults
            where fault.Type is OnSensor
            let effect = ((OnSensor)fault.Type).Effect(fault)
            select new SensorFault(fault.Nodes, fault.Count, fault.FromRow)
            {
                IsStuck = effect.IsStuck,
                Drift = effect.Drift,
                Noise = effect.Noise,
            },
        ];

    internal NetworkTraits Traits =>
        new(
            Delivery == Delivery.BestEffort,
            Coordinator == CoordinatorKind.Elected,
            Survive,
            Precision == Rounding.FullPrecision ? null : Precision
        )
        {
            SensorFaults = SensorFaults,
        };

    internal CoordinatorLinks Route => Radio is null ? CoordinatorLinks : CoordinatorLinks.Tree;

    internal void Validate()
    {
        InputException.Require(Precision is 64 or 32 or 16, "precision", Precision, "64, 32 or 16");
        InputException.Require(
            Bits is null || Precision == 64,
            "precision",
            Precision,
            "64 with --bits, which rounds too"
        );
        Radio?.Validate();
        foreach (LinkQuality link in Links)
        {
            InputException.Require(
                link.Delivery is >= 0 and <= 1,
                $"The delivery from '{link.From}' to '{link.To}'",
                link.Delivery,
                "from 0 to 1"
            );
        }
        InputException.Require(Bandwidth is null or >= 1, "bandwidth", Bandwidth, "at least 1 bit per second");
        InputException.RequireWithin("bits", Bits, 2, 52);
        InputException.Require(
            Bits is null || Delivery == Delivery.BestEffort,
            "bits",
            Bits,
            "used with best-effort delivery, since rounding changes the model"
        );
        InputException.Require(!(Latency < TimeSpan.Zero), "latency", Latency, "at least 0");
        InputException.Require(Jitter >= TimeSpan.Zero, "jitter", Jitter, "at least 0");
        InputException.Require(ComputeTime >= TimeSpan.Zero, "compute-time", ComputeTime, "at least 0");
        InputException.Require(!(ResendAfter <= TimeSpan.Zero), "resend-after", ResendAfter, "above 0");
        InputException.Require(!(HopDeadline <= TimeSpan.Zero), "hop-deadline", HopDeadline, "above 0");
        InputException.Require(!(Deadline <= TimeSpan.Zero), "deadline", Deadline, "above 0");
        InputException.Require(
            Delivery == Delivery.Reliable || (Coordinator == CoordinatorKind.Fixed && !Survive),
            "delivery",
            "best-effort",
            "reliable with --coordinator elected or --survive"
        );
        foreach (Fault fault in Faults)
        {
            fault.Validate();
        }
    }
}
