using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Election;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Election;

/// <summary>What a node has written to its own storage, and so still has after a crash.</summary>
internal sealed class PersistentState(NodeSetup setup, double[] registers, ReplicatedLog log)
    : NodeSetup(setup.Wiring, setup.Signals)
{
    public NodeRegisters Registers { get; } = new(setup.Node, setup.Neighbours, registers);

    public ReplicatedLog Log { get; set; } = log;

    /// <summary>The latest term that it has voted in.</summary>
    public int Term { get; set; }

    /// <summary>The neighbours that it has written off.</summary>
    public int[] Cut
    {
        get => Wiring.Cut;
        set => Wiring = Wiring with { Cut = value };
    }

    public override NodeKernel CreateKernel(Wiring current, NodeBuffers buffers)
    {
        NodeKernel kernel = base.CreateKernel(current, buffers);
        kernel.Keep(Registers);
        return kernel;
    }

    public override void Write(WireWriter wire)
    {
        base.Write(wire);
        Registers.Write(wire);
    }
}
