using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Programs;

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
            ReadAll(wire, ReadNews),
            ReadAll(wire, ReadMilestone)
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
            ReadAll(wire, ReadAnswer)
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
            Reading reading => WriteAll(
                WriteAll(wire.Put(reading.From).Put(reading.Counts), reading.News, WriteNews),
                reading.Milestones,
                WriteMilestone
            ),
            Delivered { Block: var block } => wire.Put(block.Number)
                .Put(block.First)
                .Put(block.Count)
                .Put(block.Width)
                .List<double>(block.Values),
            Answers answers => WriteAll(
                wire.Put(answers.From).Put(answers.Generation).Put(answers.Block).Put(answers.Round),
                answers.Nodes,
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
        WriteOptional(WriteEstimate(wire.Put(news.Node), news.Estimate), news.Stored).Put(news.Standing);

    private static NodeNews ReadNews(WireReader wire) =>
        new(wire.Get<int>(), ReadEstimate(wire), ReadOptional(wire), wire.Get<NodeStanding>());

    private static WireWriter WriteMilestone(WireWriter wire, Milestone milestone) =>
        WriteEstimate(wire.Put(milestone.Node).Put(milestone.Iteration), milestone.Estimate).Put(milestone.Spent);

    private static Milestone ReadMilestone(WireReader wire) =>
        new(wire.Get<int>(), wire.Get<int>(), ReadEstimate(wire), wire.Get<Spending>());

    private static WireWriter WriteEstimate(WireWriter wire, NodeEstimate estimate)
    {
        wire.List<double>(estimate.Weights).List<double>(estimate.Taps).List<double>(estimate.Vector);
        return WriteAll(wire, estimate.Metrics, (rest, metric) => rest.Text(metric.Key).Put(metric.Value));
    }

    private static NodeEstimate ReadEstimate(WireReader wire) =>
        new(wire.List<double>(), wire.List<double>())
        {
            Vector = wire.List<double>(),
            Metrics = [.. ReadAll(wire, rest => KeyValuePair.Create(rest.Text(), rest.Get<double>()))],
        };

    private static WireWriter WriteAll<T>(WireWriter wire, IReadOnlyList<T> all, Func<WireWriter, T, WireWriter> one) =>
        all.Aggregate(wire.Put(all.Count), one);

    private static T[] ReadAll<T>(WireReader wire, Func<WireReader, T> one) =>
        [.. Enumerable.Range(0, wire.Get<int>()).Select(_ => one(wire))];
}
