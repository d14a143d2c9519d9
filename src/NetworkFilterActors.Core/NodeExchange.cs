using NetworkFilterActors.Programs;

namespace NetworkFilterActors;

/// <summary>What an exchange does about a neighbour's values that were lost.</summary>
public enum OnLoss
{
    /// <summary>Asks again until it has them.</summary>
    Resend,

    /// <summary>Gives the last values that came from that neighbour, if any have.</summary>
    Stale,

    /// <summary>Leaves that neighbour out.</summary>
    Skip,
}

/// <summary>One round at one node: it sends values to its neighbours, and waits for theirs of the same round.</summary>
public sealed class NodeExchange
{
    private bool[]? _givenUp;

    internal NodeExchange(Parcel forAll, OnLoss onLoss) => (Sent, OnLoss, IsBroadcast) = ([forAll], onLoss, true);

    internal NodeExchange(Parcel[] forEach, OnLoss onLoss) => (Sent, OnLoss) = (forEach, onLoss);

    /// <summary>Which of the node's exchanges it is, from 1.</summary>
    public long Round { get; internal set; }

    internal OnLoss OnLoss { get; }

    internal bool IsBroadcast { get; }

    /// <summary>Each message that it sends, once.</summary>
    internal Parcel[] Sent { get; }

    /// <summary>By neighbour; null until the exchange is finished.</summary>
    internal Parcel?[]? Heard { get; private set; }

    private Parcel?[] Finished =>
        Heard ?? throw new ProgramException("it read an exchange that is not finished. Yield the exchange first.");

    /// <summary>A neighbour's values; empty if it was left out.</summary>
    /// <param name="neighbour">A position in <see cref="Node.Neighbours"/>.</param>
    public ReadOnlyMemory<double> this[int neighbour] => Finished[neighbour]?.Values;

    /// <summary>Whether there are values from a neighbour.</summary>
    /// <param name="neighbour">A position in <see cref="Node.Neighbours"/>.</param>
    public bool Has(int neighbour) => Finished[neighbour] is not null;

    /// <summary>Whether a neighbour was not waited for, since it has ended or has long been silent.</summary>
    /// <param name="neighbour">A position in <see cref="Node.Neighbours"/>.</param>
    public bool IsGivenUp(int neighbour) => _givenUp?[neighbour] == true;

    internal Parcel SentTo(int neighbour) => Sent[IsBroadcast ? 0 : neighbour];

    internal void Finish(Parcel?[] heard, bool[]? givenUp) => (Heard, _givenUp) = (heard, givenUp);
}
