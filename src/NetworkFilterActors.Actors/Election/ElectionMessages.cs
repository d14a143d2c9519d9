using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Actors.Election;

/// <summary>A node's claim to lead. The later term wins, and within a term a draw of lots.</summary>
internal readonly record struct Candidacy(int Term, int Candidate)
{
    /// <summary>
    /// Neighbours have close numbers. If the lowest won, each node would change its vote once for every hop to the
    /// winner.
    /// </summary>
    private double Lot => new SeededRandom(Term, Candidate).NextDouble();

    public bool Beats(Candidacy other) =>
        Term != other.Term
            ? Term > other.Term
            : Candidate != other.Candidate && (Lot, Candidate).CompareTo((other.Lot, other.Candidate)) > 0;
}

/// <summary>What a subtree's votes add up to.</summary>
/// <param name="Members">Its nodes.</param>
/// <param name="LinkEnds">The ends of links that they have not written off.</param>
/// <param name="LogLength">The shortest of their logs.</param>
internal readonly record struct VoteCount(int Members, int LinkEnds, int LogLength)
{
    public VoteCount Plus(VoteCount other) =>
        new(Members + other.Members, LinkEnds + other.LinkEnds, Math.Min(LogLength, other.LogLength));
}

/// <summary>
/// Node to neighbour: the candidacy that it backs, and the neighbour that it first heard that from. The count is there
/// once its whole subtree has voted. A vote that asks wants the receiver's in return.
/// </summary>
internal sealed record Vote(int From, Candidacy Candidacy, int Parent, VoteCount? VoteCount, bool Asks)
    : PassMessage(new Stamp(Candidacy.Term, 0), NoHop, From)
{
    public override long Bytes => HeaderBytes + (VoteCount is null ? 12 : 24);

    public override string LabelWith(Func<int, string> nameOf) =>
        $"Vote for {nameOf(Candidacy.Candidate)} in term {Candidacy.Term}"
        + $"{(VoteCount is { } count ? $", from {Plural.Of(count.Members, "node")}" : "")}{(Asks ? ", asking" : "")}";
}

/// <summary>What the observer is shown. Nothing comes back.</summary>
internal abstract record Observation(Stamp Stamp, int From) : PassMessage(Stamp, NoHop, From, Handling.OutOfBand);

/// <summary>
/// From each node: its entries of the vectors that are new in the log's entry of this index and the stamp's term.
/// </summary>
internal sealed record ShareShown(Stamp Stamp, int From, int Index, Block Numbers) : Observation(Stamp, From)
{
    public override long Bytes => HeaderBytes + 4 + (long)sizeof(double) * Numbers.Length;
}

/// <summary>From each node: its row of a pass, which belongs to the model or to its report.</summary>
internal sealed record RowShown(Stamp Stamp, int From, int Serial, double[] Numbers) : Observation(Stamp, From)
{
    public override long Bytes => HeaderBytes + 4 + (long)sizeof(double) * Numbers.Length;
}

/// <summary>From a node: it has written a neighbour off.</summary>
internal sealed record CutShown(int From, int Neighbour) : Observation(default, From);

/// <summary>From the leader: a round has begun, and must end within so many seconds.</summary>
internal sealed record RoundShown(Stamp Stamp, int From, long Round, double Deadline) : Observation(Stamp, From);

/// <summary>From the leader: so many nodes, which are all that are left, hold this entry.</summary>
internal sealed record CommitShown(int From, LogEntry Entry, int Members) : Observation(default, From)
{
    public override long Bytes => HeaderBytes + 4 + Entry.Bytes;
}

/// <summary>From the leader: the fit is over, and the log has this length.</summary>
internal sealed record FindingsShown(Stamp Stamp, int From, Findings Findings, int LogLength)
    : Observation(Stamp, From);

/// <summary>From the leader: its solver has failed.</summary>
internal sealed record FailureShown(int From, string Text, bool IsOfInput, bool IsInterruption)
    : Observation(default, From)
{
    public Exception Failure =>
        IsOfInput ? new InputException(Text)
        : IsInterruption ? new RunInterruptedException(Text)
        : new InvalidOperationException($"The leader failed: {Text}");

    public static FailureShown Of(int from, Exception failure) =>
        failure is InputException or RunInterruptedException
            ? new(from, failure.Message, failure is InputException, failure is RunInterruptedException)
            : new(from, $"{failure}", IsOfInput: false, IsInterruption: false);
}

/// <summary>It is time to ask for the missing votes again.</summary>
internal sealed record VoteAlarm(Candidacy Candidacy, object Election) : Alarm(default(Stamp));
