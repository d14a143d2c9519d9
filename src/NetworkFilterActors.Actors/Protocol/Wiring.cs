using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Whom one node may talk to.</summary>
/// <param name="Node">Its number.</param>
/// <param name="Neighbours">Its neighbours, in ascending order.</param>
/// <param name="Uplink">Its next step toward the coordinator.</param>
/// <param name="Children">
/// In a tree, the neighbours whose uplink it is, with the slots of each one's subtree. Null in a star.
/// </param>
internal sealed record Wiring(int Node, int[] Neighbours, int Uplink, Subtree[]? Children)
{
    /// <summary>The neighbours that are written off.</summary>
    public int[] Cut { get; init; } = [];

    /// <summary>See <see cref="BeginPass.WiringNumber"/>.</summary>
    public int Number { get; init; }

    public static Wiring Read(WireReader wire)
    {
        (int node, int[] neighbours, int uplink) = (wire.Get<int>(), wire.List<int>(), wire.Get<int>());
        Subtree[]? children = wire.Get<bool>() ? wire.List<Subtree>() : null;
        return new Wiring(node, neighbours, uplink, children) { Cut = wire.List<int>(), Number = wire.Get<int>() };
    }

    public void Write(WireWriter wire)
    {
        wire.Put(Node).List<int>(Neighbours).Put(Uplink);
        _ = Children is null ? wire.Put(false) : wire.Put(true).List<Subtree>(Children);
        wire.List<int>(Cut).Put(Number);
    }

    public int[] Live() => Cut.Length == 0 ? Neighbours : [.. Neighbours.Except(Cut)];

    /// <summary>A row's slots without those of the lost neighbours.</summary>
    public Block WithoutCut(Block row) =>
        Cut.Length == 0 || row.Length == 0 ? row : new Block([.. row.Span.ToArray().Where((_, slot) => IsLive(slot))]);

    /// <summary>A report that ends with a number for each live slot, with zeros for the others.</summary>
    public Block WithCut(Block report, int sumCount)
    {
        double[] whole = [.. report.Span[..sumCount], .. new double[Neighbours.Length + 1]];
        int next = sumCount;
        for (int slot = 0; slot <= Neighbours.Length; slot++)
        {
            whole[sumCount + slot] = IsLive(slot) ? report.Span[next++] : 0;
        }

        return new Block(whole);
    }

    private bool IsLive(int slot) => slot == Neighbours.Length || !Cut.Contains(Neighbours[slot]);
}

internal readonly record struct Subtree(int Root, int Slots);
