using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// A verdict as a coordinator reaches it, from sums. The nodes to blame are named later, from their rows.
/// </summary>
internal sealed record Judgement(Verdict Verdict)
{
    /// <summary>Rows that begin with the misfit that the evidence speaks of.</summary>
    public NodeRows? Misfits { get; init; }

    /// <summary>See <see cref="Excess"/>.</summary>
    public double Slack { get; init; }

    /// <summary>Rows with the outliers that the evidence speaks of.</summary>
    public NodeRows? Outliers { get; init; }

    public static Judgement Unknown(string why, string? advice = null) =>
        new(new Verdict(VerdictKind.Unknown, why, advice));

    public Verdict Named(Topology topology)
    {
        if (Outliers is not null)
        {
            return Verdict with { Evidence = $"{Verdict.Evidence} {Residuals.DescribeOutliers(Outliers, topology)}" };
        }

        if (Misfits is null)
        {
            return Verdict;
        }

        string[] nodes = [.. Excess.WorstNodes(Misfits, Slack).Select(topology.Name)];
        string where = Plural.FirstFew(nodes, show: name => $"'{name}'");
        return Verdict with { Evidence = $"{Verdict.Evidence}, most of all at {where}", Nodes = nodes };
    }
}
