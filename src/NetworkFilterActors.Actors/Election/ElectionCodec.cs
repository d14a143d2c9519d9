using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Election;

/// <summary>Every node shows its share after every step, so that too goes in binary.</summary>
internal sealed class ElectionCodec : PassCodec
{
    protected override void WriteOther(WireWriter wire, PassMessage message) =>
        _ = message is ShareShown share
            ? wire.Put(true).Put(share.Index).List<double>(share.Numbers.Span)
            : wire.Put(false).Json(message);

    protected override Message ReadOther(WireReader wire, Stamp stamp, int from) =>
        wire.Get<bool>()
            ? new ShareShown(stamp, from, Index: wire.Get<int>(), new Block(wire.List<double>()))
            : wire.Json<PassMessage>();
}
