using System.Runtime.Serialization;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Stages;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Election;

/// <summary>Adds the messages that only an elected coordinator uses.</summary>
internal sealed class ElectionCodec : PassCodec
{
    private enum Tag : byte
    {
        Vote = 1,
        Share,
        Row,
        Cut,
        Round,
        Commit,
        Findings,
        Failure,
    }

    private enum Cause : byte
    {
        Input,
        Interruption,
        Defect,
    }

    protected override void WriteOther(WireWriter wire, Message message) =>
        _ = message switch
        {
            Vote vote => wire.Put(Tag.Vote)
                .Put(vote.Candidacy)
                .Put(vote.Parent)
                .List<VoteCount>(vote.VoteCount is { } votes ? [votes] : [])
                .Put(vote.Asks),
            ShareShown share => wire.Put(Tag.Share).Put(share.Index).List<double>(share.Numbers.Span),
            RowShown row => wire.Put(Tag.Row).Put(row.Serial).List<double>(row.Numbers),
            CutShown cut => wire.Put(Tag.Cut).Put(cut.Neighbour),
            RoundShown round => wire.Put(Tag.Round).Put(round.Round).Put(round.Deadline),
            CommitShown commit => wire.Put(Tag.Commit).Json(commit.Entry).Put(commit.Members),
            FindingsShown end => wire.Put(Tag.Findings).Json(end.Findings).Put(end.LogLength),
            FailureShown { Failure: InputException bad } => wire.Put(Tag.Failure).Put(Cause.Input).Text(bad.Message),
            FailureShown { Failure: RunInterruptedException stop } => wire.Put(Tag.Failure)
                .Put(Cause.Interruption)
                .Text(stop.Message),
            FailureShown defect => wire.Put(Tag.Failure).Put(Cause.Defect).Text($"{defect.Failure}"),
            _ => throw new SerializationException($"{message.GetType()} is not part of the protocol."),
        };

    protected override Message ReadOther(WireReader wire, Stamp stamp, int from) =>
        wire.Get<Tag>() switch
        {
            Tag.Vote => new Vote(
                from,
                wire.Get<Candidacy>(),
                Parent: wire.Get<int>(),
                wire.List<VoteCount>() is [var votes] ? votes : null,
                Asks: wire.Get<bool>()
            ),
            Tag.Share => new ShareShown(stamp, from, Index: wire.Get<int>(), new Block(wire.List<double>())),
            Tag.Row => new RowShown(stamp, from, Serial: wire.Get<int>(), wire.List<double>()),
            Tag.Cut => new CutShown(from, wire.Get<int>()),
            Tag.Round => new RoundShown(stamp, from, wire.Get<long>(), wire.Get<double>()),
            Tag.Commit => new CommitShown(from, wire.Json<LogEntry>(), wire.Get<int>()),
            Tag.Findings => new FindingsShown(stamp, from, wire.Json<Findings>(), wire.Get<int>()),
            Tag.Failure => new FailureShown(from, FailureOf(wire.Get<Cause>(), wire.Text())),
            var tag => throw new SerializationException($"Message type {tag} is not part of the protocol."),
        };

    private static Exception FailureOf(Cause cause, string message) =>
        cause switch
        {
            Cause.Input => new InputException(message),
            Cause.Interruption => new RunInterruptedException(message),
            _ => new InvalidOperationException($"The leader failed: {message}"),
        };
}
