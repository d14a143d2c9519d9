using Akka.Actor;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>The pass protocol, as a program: each node answers a fixed coordinator's passes.</summary>
/// <param name="samples">How many samples a node has.</param>
/// <param name="settings">What the nodes and the coordinator agree on.</param>
internal class PassProgram(int samples, ProtocolSettings settings) : HostedProgram
{
    public ProtocolSettings Settings => settings;

    public Defects Defects { get; init; } = new();

    public override long WorkPerMessage => base.WorkPerMessage + samples;

    public override bool WaitsForPowerOn => false;

    public static PassProgram Read(WireReader wire) => new(wire.Get<int>(), wire.Json<ProtocolSettings>());

    public override void Write(WireWriter wire) => wire.Put(samples).Json(settings);

    public override NodeStorage ReadStorage(WireReader wire) => NodeSetup.Read(wire);

    public override IMessageCodec CreateCodec() => new PassCodec();

    public sealed override Func<NodeStorage, int, ActorBase> Host(Link link, int nodes)
    {
        var pool = new BlockPool(nodes, samples);
        return (storage, place) => Start((NodeSetup)storage, pool.Claim(place), link);
    }

    protected virtual NodeActor Start(NodeSetup setup, NodeBuffers buffers, Link link) =>
        new(setup, buffers, link, settings, Defects.CreateInbox?.Invoke(setup.Neighbours));
}

/// <summary>A node's signals, and its latest wiring.</summary>
internal class NodeSetup(Wiring wiring, NodeSignals signals) : NodeStorage(wiring.Node, wiring.Neighbours)
{
    public Wiring Wiring { get; set; } = wiring;

    public NodeSignals Signals => signals;

    public override long Bytes => signals.Bytes;

    public static NodeSetup Read(WireReader wire)
    {
        double[]? Optional() => wire.List<double>() is { Length: > 0 } values ? values : null;
        return new NodeSetup(
            Wiring.Read(wire),
            new NodeSignals(new Block(wire.List<double>()), new Block(wire.List<double>()), Optional(), Optional())
            {
                InputNoise = Optional()?[0],
                OutputNoise = Optional()?[0],
                OwnTerms = Optional() is [var count]
                    ? [.. Enumerable.Range(0, (int)count).Select(_ => wire.List<double>())]
                    : null,
            }
        );
    }

    /// <summary>A kernel with nothing in it but what the storage holds.</summary>
    public virtual NodeKernel CreateKernel(Wiring current, NodeBuffers buffers) =>
        new(Node, signals, buffers) { HasLostLinks = current.Cut.Length > 0 };

    public override void Write(WireWriter wire)
    {
        Wiring.Write(wire);
        wire.List<double>(signals.X.Span)
            .List<double>(signals.Y.Span)
            .List<double>(signals.Observed)
            .List<double>(signals.Guessed);
        wire.List<double>(signals.InputNoise is { } inputs ? [inputs] : [])
            .List<double>(signals.OutputNoise is { } outputs ? [outputs] : [])
            .List<double>(signals.OwnTerms is { } terms ? [terms.Length] : []);
        Array.ForEach(signals.OwnTerms ?? [], term => wire.List<double>(term));
    }
}
