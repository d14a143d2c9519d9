using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>What another file has told about the nodes. It is the best evidence of a table's layout.</summary>
/// <param name="Names">Their names, if they are known.</param>
/// <param name="Count">Their number, if it is known.</param>
internal sealed record Expected(NodeNames? Names, int? Count)
{
    public static Expected Nothing { get; } = new(null, null);

    public static Expected These(IReadOnlyList<string> nodes) => new(new NodeNames(nodes), nodes.Count);

    public bool IsName(string label) => Names?.Contains(label) == true;

    /// <summary>How many different names some labels hold.</summary>
    public int Matches(IEnumerable<string> labels) => Names?.Matches(labels) ?? 0;

    /// <summary>The share of the nodes, or of the labels if those are more, that are both.</summary>
    public double Agreement(IReadOnlyList<string> labels) =>
        Names is null ? 0 : Matches(labels) / (double)Math.Max(Names.Count, labels.Count);
}
