using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Programs.Rounds;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Wire;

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
internal sealed record NodeNews(int Node, NodeEstimate Estimate, double[]? Stored, bool IsDead);

/// <summary>To the observer, from each process under the address of one of its nodes.</summary>
internal sealed record Reading(int From, ProcessCounts Counts, NodeNews[] News) : Message(From, Handling.OutOfBand)
{
    public override long Bytes =>
        HeaderBytes
        + sizeof(double)
            * News.Sum(news =>
                (long)news.Estimate.Weights.Length + news.Estimate.Taps.Length + (news.Stored?.Length ?? 0)
            );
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

internal sealed class ProgramCodec : IMessageCodec
{
    private static readonly WireTypes<Message> Types = new(WriteFields)
    {
        wire => new Note(wire.Get<int>(), wire.Get<int>(), ReadParcel(wire), wire.Get<long>(), wire.Get<int>()),
        wire => new RoundNote(
            wire.Get<int>(),
            wire.Get<RoundHeader>(),
            ReadParcel(wire),
            wire.Get<long>(),
            wire.Get<int>()
        ),
        wire => new Reading(
            wire.Get<int>(),
            wire.Get<ProcessCounts>(),
            [.. Enumerable.Range(0, wire.Get<int>()).Select(_ => ReadNews(wire))]
        ),
        wire => new Trouble(wire.Get<int>(), wire.Text(), wire.Get<bool>()),
        wire => new Poll(wire.Get<int>(), wire.Get<bool>()),
        wire => new Delivered(
            new RowBlock(wire.Get<long>(), wire.Get<long>(), wire.Get<int>(), wire.Get<int>(), wire.List<double>())
        ),
        wire => new Answers(
            wire.Get<int>(),
            wire.Get<int>(),
            wire.Get<long>(),
            wire.Get<long>(),
            [.. Enumerable.Range(0, wire.Get<int>()).Select(_ => ReadAnswer(wire))]
        ),
    };

    public void Write(WireWriter wire, Message message) => Types.Write(wire, message);

    public Message Read(WireReader wire) => Types.Read(wire);

    public static WireWriter WriteOptional(WireWriter wire, double[]? values) =>
        values is null ? wire.Put(false) : wire.Put(true).List<double>(values);

    public static double[]? ReadOptional(WireReader wire) => wire.Get<bool>() ? wire.List<double>() : null;

    private static void WriteFields(WireWriter wire, Message message) =>
        _ = message switch
        {
            Note note => WriteParcel(wire.Put(note.From).Put(note.Tag), note.Parcel)
                .Put(note.Round)
                .Put(note.Precision),
            RoundNote note => WriteParcel(wire.Put(note.From).Put(note.Header), note.Parcel)
                .Put(note.Round)
                .Put(note.Precision),
            Reading reading => reading.News.Aggregate(
                wire.Put(reading.From).Put(reading.Counts).Put(reading.News.Length),
                WriteNews
            ),
            Delivered { Block: var block } => wire.Put(block.Number)
                .Put(block.First)
                .Put(block.Count)
                .Put(block.Width)
                .List<double>(block.Values),
            Answers answers => answers.Nodes.Aggregate(
                wire.Put(answers.From)
                    .Put(answers.Generation)
                    .Put(answers.Block)
                    .Put(answers.Round)
                    .Put(answers.Nodes.Length),
                WriteAnswer
            ),
            Trouble trouble => wire.Put(trouble.From).Text(trouble.Text).Put(trouble.IsFailure),
            _ => wire.Put(((Poll)message).Serial).Put(((Poll)message).Halts),
        };

    private static WireWriter WriteParcel(WireWriter wire, Parcel parcel) =>
        wire.List<double>(parcel.Values).Put(parcel.Bits ?? -1);

    /// <summary>Only programs in C# run on workers, and their numbers have no shape.</summary>
    private static Parcel ReadParcel(WireReader wire) =>
        new(wire.List<double>(), Shape: null, wire.Get<long>() is >= 0 and var bits ? bits : null);

    private static WireWriter WriteAnswer(WireWriter wire, NodeAnswer answer) =>
        WriteOptional(wire.Put(answer.Node), answer.Stored).List<double>(answer.Weights).List<double>(answer.Report);

    private static NodeAnswer ReadAnswer(WireReader wire) =>
        new(wire.Get<int>(), ReadOptional(wire), wire.List<double>(), wire.List<double>());

    private static WireWriter WriteNews(WireWriter wire, NodeNews news) =>
        WriteOptional(
                wire.Put(news.Node).List<double>(news.Estimate.Weights).List<double>(news.Estimate.Taps),
                news.Stored
            )
            .Put(news.IsDead);

    private static NodeNews ReadNews(WireReader wire) =>
        new(
            wire.Get<int>(),
            new NodeEstimate(wire.List<double>(), wire.List<double>()),
            ReadOptional(wire),
            wire.Get<bool>()
        );
}
