using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>One process's counts so far.</summary>
/// <param name="Generation">The placement that the process belongs to.</param>
/// <param name="Nodes">How many nodes it has.</param>
/// <param name="Created">See <see cref="PendingEvents"/>.</param>
/// <param name="Settled">Likewise.</param>
/// <param name="Messages">What its nodes have sent.</param>
/// <param name="Bytes">The size of that.</param>
/// <param name="Round">The latest round that they have reached.</param>
/// <param name="Answered">The last <see cref="Poll"/> that it has had.</param>
internal readonly record struct ProcessCounts(
    int Generation,
    int Nodes,
    long Created,
    long Settled,
    long Messages,
    long Bytes,
    long Round,
    int Answered
);

/// <summary>What has changed at one node.</summary>
internal sealed record NodeNews(int Node, NodeEstimate Estimate, double[]? Stored, NodeStanding Standing);

/// <summary>To the observer, from each process under the address of one of its nodes.</summary>
internal sealed record Reading(int From, ProcessCounts Counts, NodeNews[] News, Milestone[] Milestones)
    : Message(From, Handling.OutOfBand)
{
    public override long Bytes =>
        HeaderBytes + sizeof(double) * News.Sum(news => news.Estimate.Count + (news.Stored?.Length ?? 0));
}

/// <summary>To the observer: a program has failed, or else met a limit.</summary>
internal sealed record Trouble(int From, string Text, bool IsFailure, Exception? Thrown = null)
    : Message(From, Handling.OutOfBand);

/// <summary>The observer asks a process for a reading, and perhaps to halt its nodes first.</summary>
internal sealed record Poll(int Serial, bool Halts) : Message(Coordinator, Handling.OutOfBand)
{
    public override long Bytes => 0;
}

/// <summary>The rows of one process's nodes.</summary>
internal sealed record Delivered(RowBlock Block) : Message(Coordinator, Handling.OutOfBand)
{
    public override long Bytes => sizeof(double) * (long)Block.Values.Length;
}

/// <summary>
/// To the observer: the nodes of one process are done with a block. Their stores stand for their own disks, and are not
/// counted.
/// </summary>
internal sealed record Answers(int From, int Generation, long Block, long Round, NodeAnswer[] Nodes)
    : Message(From, Handling.OutOfBand)
{
    public override long Bytes =>
        HeaderBytes + sizeof(double) * Nodes.Sum(answer => (long)answer.Weights.Length + answer.Report.Length);
}
