using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// A node's duties in a tree: passing the coordinator's orders down, and summing the reports on the way up.
/// </summary>
internal class Relay(Wiring wiring, Subtree[] children)
{
    private readonly Contribution?[] _reports = new Contribution?[children.Length];

    public bool IsComplete => Array.TrueForAll(_reports, report => report is not null);

    public IEnumerable<int> Silent => children.Where((_, i) => _reports[i] is null).Select(child => child.Root);

    /// <summary>Those that have come, in the order of the children.</summary>
    protected IEnumerable<Block> Reports => _reports.OfType<Contribution>().Select(report => report.Report);

    public void Reset() => Array.Clear(_reports);

    public void Add(Contribution report) =>
        _reports[Array.FindIndex(children, child => child.Root == report.From)] ??= report;

    /// <summary>The part of an order that concerns one child's subtree.</summary>
    public BeginPass For(int child, BeginPass order)
    {
        int index = Array.FindIndex(children, subtree => subtree.Root == child);
        int offset = wiring.Neighbours.Length + 1 + children.Take(index).Sum(subtree => subtree.Slots);
        Block Cut(Block slots) => slots.Length == 0 ? default : slots.Slice(offset, children[index].Slots);
        return order with { From = wiring.Node, Row = Cut(order.Row), Direction = Cut(order.Direction) };
    }

    /// <summary>
    /// The subtree's sums, added in the collector's order; then, for each node with details, its number, their count
    /// and the details.
    /// </summary>
    public virtual Block Merge(Block own, int sumCount)
    {
        List<double> merged = [.. own.Span[..sumCount]];
        if (own.Length > sumCount)
        {
            merged.AddRange([wiring.Node, own.Length - sumCount, .. own.Span[sumCount..]]);
        }

        for (int i = children.Length - 1; i >= 0; i--)
        {
            Span<double> report = _reports[i]!.Report.Span;
            for (int k = 0; k < sumCount; k++)
            {
                merged[k] += report[k];
            }

            merged.AddRange(report[sumCount..]);
        }

        return new Block([.. merged]);
    }
}
