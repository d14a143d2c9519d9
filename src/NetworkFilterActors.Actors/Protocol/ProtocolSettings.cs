using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>What the nodes and the coordinator of the pass protocol agree on.</summary>
internal sealed record ProtocolSettings
{
    public bool IsBestEffort { get; init; }

    /// <summary>Under best effort, the bits that neighbours' values are rounded to.</summary>
    public int? Bits { get; init; }

    public int Precision { get; init; } = Rounding.FullPrecision;

    public bool Survives { get; init; }

    /// <summary>Null if nobody listens for silence: nothing can be lost, or nothing could be done about it.</summary>
    public DetectorTimes? Detection { get; init; }

    public string AdviceOnStall =>
        Survives
            ? "A fit survives only while more than half of the nodes can reach its coordinator."
            : "With --survive, the fit goes on without nodes and links that are lost for good.";
}
