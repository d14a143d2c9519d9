using Akka.Actor;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>
/// The host of a program on a stream. It hands each node its rows, and answers the observer once none is waited for.
/// The nodes' start counts as block 0.
/// </summary>
internal sealed class StreamHost(
    IProgramSource source,
    HostSettings settings,
    Link link,
    int nodes,
    Action<Exception>? fail
) : ProgramHost(source, settings, link, fail)
{
    private long _block;
    private int _awaited = nodes;

    public override void Hear(Message message)
    {
        RowBlock block = ((Delivered)message).Block;
        ProgramStorage[] all = Enrolled();
        (_block, _awaited) = (block.Number, all.Length);
        foreach ((int place, ProgramStorage storage) in all.Index())
        {
            Link.Tell(storage.Node, new Measurement(block.At(place)));
        }
    }

    public override void Release(ProgramStorage storage, long block)
    {
        if (block <= storage.ReleasedFrom)
        {
            return;
        }

        storage.ReleasedFrom = block;
        if (Interlocked.Decrement(ref _awaited) == 0)
        {
            NodeAnswer[] answers = Array.ConvertAll(Enrolled(), node => node.TakeAnswer());
            Link.Send(Message.Coordinator, new Answers(Address, Settings.Generation, _block, Round, answers));
        }
    }
}

/// <summary>To one node, from its own sensors.</summary>
internal sealed record Measurement(MeasuredRows Rows) : INoSerializationVerificationNeeded;
