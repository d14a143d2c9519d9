using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Programs;

/// <summary>What is unusual about one node of a program.</summary>
[Flags]
internal enum NodeStanding : byte
{
    None = 0,
    Dead = 1,

    /// <summary>Its exchange is not finished.</summary>
    Waiting = 2,

    /// <summary>An exchange that was to resend has ended without a neighbour's values.</summary>
    WentWithout = 4,

    /// <summary>It has reached the last iteration that is allowed.</summary>
    Halted = 8,
}

/// <summary>How each node of a program stands, and the warnings that follow from it.</summary>
internal sealed class NodeRoll(Topology topology)
{
    private readonly NodeStanding[] _standings = new NodeStanding[topology.Count];

    public HashSet<int> Dead { get; } = [];

    public string[] Unfinished => Names(With(NodeStanding.Waiting));

    public void Note(int node, NodeStanding standing)
    {
        _standings[node] = standing;
        if (standing.HasFlag(NodeStanding.Dead))
        {
            Dead.Add(node);
        }
    }

    /// <summary>Why a run ended in which nothing was left to happen.</summary>
    public StopReason WhyQuiet() =>
        With(NodeStanding.Halted).Any() ? StopReason.MaxIterations
        : With(NodeStanding.Waiting).Any() ? StopReason.Deadlock
        : StopReason.Finished;

    public IEnumerable<string> Warnings(NodeEstimate[] estimates, bool fellQuiet, bool isFilter)
    {
        int[] silent = [.. Enumerable.Range(0, topology.Count).Where(node => estimates[node].IsEmpty).Except(Dead)];
        if (silent.Length > 0)
        {
            yield return $"{Plural.Of(silent.Length, "node")} of {topology.Count:N0} "
                + $"gave no estimate: {Named(silent)}.";
        }

        if (fellQuiet && With(NodeStanding.Waiting).ToArray() is [_, ..] waiting)
        {
            yield return $"{Plural.Of(waiting.Length, "node was", "nodes were")} still waiting at the end: "
                + $"{Named(waiting)}. A neighbour had ended after fewer exchanges.";
        }

        if (With(NodeStanding.WentWithout).ToArray() is [_, ..] lacking)
        {
            yield return $"{Plural.Of(lacking.Length, "node")} went on without values that were to be resent: "
                + $"{Named(lacking)}. A neighbour was silent past the deadline, or was too far ahead.";
        }

        if (Dead.Count > 0)
        {
            string effect = isFilter ? " The weights near them may be far off." : "";
            yield return $"{Plural.Of(Dead.Count, "node")} died: {Named(Dead)}.{effect}";
        }
    }

    private string Named(IEnumerable<int> nodes) => Plural.FirstFew(Names(nodes), show: name => $"'{name}'");

    private string[] Names(IEnumerable<int> nodes) =>
        [.. nodes.OrderBy(node => topology.GraphIndex[node]).Select(topology.Name)];

    private IEnumerable<int> With(NodeStanding flag) =>
        Enumerable.Range(0, topology.Count).Where(node => _standings[node].HasFlag(flag));
}
