using System.Text.Json.Serialization;
using Akka.Actor;
using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// Which pass a message belongs to. The epoch rises whenever state may have been lost; the pass rises with each
/// question. A message with an earlier stamp than its receiver's is stale, and is dropped unread.
/// </summary>
internal readonly record struct Stamp(int Epoch, int Pass)
{
    /// <summary>The following pass of the same epoch.</summary>
    public Stamp Next => this with { Pass = Pass + 1 };

    public bool IsBefore(Stamp other) => Epoch < other.Epoch || (Epoch == other.Epoch && Pass < other.Pass);
}

/// <summary>A message of the pass protocol. Receiving one twice has the effect of receiving it once.</summary>
/// <param name="Stamp">The pass.</param>
/// <param name="Hop">The exchange within the pass, or <see cref="NoHop"/> for the coordinator's traffic.</param>
/// <param name="From">The sending node, or <see cref="Message.Coordinator"/>.</param>
/// <param name="Handling">How it is carried.</param>
[JsonConverter(typeof(ByKind<PassMessage>))]
internal abstract record PassMessage(Stamp Stamp, int Hop, int From, Handling Handling = Handling.None)
    : Message(From, Handling)
{
    public const int NoHop = -1;

    public override string Label =>
        Stamp == default ? base.Label : $"{base.Label} {Stamp.Epoch}.{Stamp.Pass}{(Hop == NoHop ? "" : $" hop {Hop}")}";

    public sealed override string LogFields() =>
        FormattableString.Invariant($"\"epoch\":{Stamp.Epoch},\"pass\":{Stamp.Pass},\"hop\":{Hop},");
}

/// <summary>
/// How long a node waits in one pass, in seconds. Zero means for ever, which suits links that lose nothing.
/// </summary>
/// <param name="Resend">
/// At least so long before it asks again. Its <see cref="RoundTrips"/> say how much longer.
/// </param>
/// <param name="Hop">Per hop, before it does without a value.</param>
internal readonly record struct WaitLimits(double Resend, double Hop)
{
    public bool IsEndless => Resend == 0 && Hop == 0;

    public bool Substitutes => Hop > 0;
}

/// <summary>
/// Coordinator to node: run a pass. Row and Direction hold the receiver's slots, followed in a tree by those of its
/// descendants. An empty Row means that the weights are unchanged. A copy with a later Round renews the node's resends.
/// </summary>
internal sealed record BeginPass(
    Stamp Stamp,
    int From,
    long Round,
    PassSpec Spec,
    WaitLimits WaitLimits,
    Block Row,
    Block Direction
) : PassMessage(Stamp, NoHop, From)
{
    /// <summary>Which of a fixed coordinator's wirings it follows; the number rises with each loss.</summary>
    public int WiringNumber { get; init; }

    /// <summary>
    /// From an elected leader: how much of the log is committed. A node drops what it has beyond that.
    /// </summary>
    public int LogLength { get; init; }

    /// <summary>The log's next entry, if the leader proposes one.</summary>
    public LogEntry? Entry { get; init; }

    /// <summary>From an elected leader, in place of the slots.</summary>
    public RegisterOrders? Registers { get; init; }

    /// <summary>A node with no memory of the pass before can run it.</summary>
    public bool IsSelfContained => Row.Length > 0 && !Spec.ReusesShifts;

    /// <summary>Under best effort, a pass that must be exact.</summary>
    public bool SuspendsFaults { get; init; }

    public override RoundMark? Opens => new(Round, SuspendsFaults);

    public override bool CanWait => WaitLimits.IsEndless;

    public override long Bytes =>
        HeaderBytes
        + (Spec.HasView ? 80 : 32)
        + sizeof(double) * (3L * Spec.Order + Row.Length + Direction.Length)
        + Spec.Kind.ArgumentBytes
        + (Registers?.Bytes ?? 0)
        + (Entry?.Bytes ?? 0);
}

/// <summary>Node to neighbour: its block for one hop. Except in a flood, all neighbours get the same message.</summary>
internal sealed record HopValues(Stamp Stamp, int Hop, int From, Block Values)
    : PassMessage(Stamp, Hop, From, Handling.BetweenNeighbours | Handling.Awaited)
{
    /// <summary>How many of the values, from the first, name nodes. Only its sender knows.</summary>
    public int Labels { get; init; }

    /// <summary>The bits of each value.</summary>
    public byte Bits { get; init; } = Rounding.FullPrecision;

    public override long Bytes => BytesOf(Values.Length, Bits);

    public static long BytesOf(long values, int bits) => HeaderBytes + Rounding.BytesOf(values, bits);

    public override Message Falsified(Lie lie)
    {
        HopValues told = this with
        {
            Values = new Block([.. Values.Span[..Labels], .. lie.About(Values.Span[Labels..])]),
        };
        return Bits == Rounding.FullPrecision ? told : told.Rounded(Bits, Labels);
    }

    /// <summary>A copy in fewer bits. The first so many numbers name nodes, and stay exact.</summary>
    public HopValues Rounded(int bits, int labels = 0)
    {
        double[] values = [.. Values.Span];
        Rounding.ToFixedPoint(values.AsSpan(labels), bits);
        return this with { Values = new Block(values), Bits = (byte)bits };
    }
}

/// <summary>Node to coordinator: its report. In a tree, the report of its whole subtree.</summary>
internal sealed record Contribution(Stamp Stamp, int From, Block Report) : PassMessage(Stamp, NoHop, From)
{
    public override long Bytes => HeaderBytes + (long)sizeof(double) * Report.Length;
}

/// <summary>
/// To a neighbour: send that hop's block again. With no hop, it asks the uplink for the <see cref="BeginPass"/>, or a
/// child for its report.
/// </summary>
internal sealed record Resend(Stamp Stamp, int Hop, int From)
    : PassMessage(Stamp, Hop, From, Hop == NoHop ? Handling.None : Handling.BetweenNeighbours);

/// <summary>Node to coordinator: the pass builds on weights, shifts or a flood that this node no longer has.</summary>
internal sealed record StateLost(Stamp Stamp, int From) : PassMessage(Stamp, NoHop, From);

/// <summary>
/// A sign of life, which may ask for one in return. The answer repeats when it was asked for, by the asker's clock.
/// </summary>
internal sealed record Ping(int From, bool Asks, double SentAt) : PassMessage(default, NoHop, From);

/// <summary>Toward a fixed coordinator: a node has heard nothing from its neighbour past the deadline.</summary>
internal sealed record Silence(int From, int Witness, int Silent) : PassMessage(default, NoHop, From)
{
    public override long Bytes => HeaderBytes + 8;
}

/// <summary>Loader to node: its wiring after a loss.</summary>
internal sealed record Rewire(Wiring Wiring) : PassMessage(default, NoHop, Coordinator, Handling.OutOfBand)
{
    public override long Bytes => HeaderBytes + sizeof(int) * (2L * Wiring.Neighbours.Length + Wiring.Cut.Length);
}

/// <summary>An actor's own timer. It never travels.</summary>
internal abstract record Alarm(Stamp Stamp) : INoSerializationVerificationNeeded;

/// <summary>It is time to ask again. Only the alarm with the latest Serial counts.</summary>
internal sealed record ResendAlarm(Stamp Stamp, int Serial) : Alarm(Stamp);

/// <summary>Under best effort, the time for this many hops is over.</summary>
internal sealed record HopsOverdue(Stamp Stamp, int Hops) : Alarm(Stamp);

/// <summary>
/// It is time for a detector to look for silence. A restarted actor has a new detector, and ignores the old one's.
/// </summary>
internal sealed record Pulse(object Detector) : Alarm(default(Stamp));
