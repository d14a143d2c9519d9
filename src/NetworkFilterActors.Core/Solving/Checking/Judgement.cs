using MathNet.Numerics.Statistics;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Weighing;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>
/// A verdict as a coordinator reaches it, from sums. The nodes to blame are named later, from their rows.
/// </summary>
internal sealed record Judgement(Verdict Verdict)
{
    /// <summary>An NMSE above this is next to no explanation, of one node's outputs or of all.</summary>
    public const double Unexplained = 0.85;

    /// <summary>Rows that begin with the misfit that the evidence speaks of.</summary>
    public NodeRows? Misfits { get; init; }

    /// <summary>See <see cref="Excess"/>.</summary>
    public double Slack { get; init; }

    /// <summary>Rows with the outliers that the evidence speaks of.</summary>
    public NodeRows? Outliers { get; init; }

    /// <summary>Each node's <see cref="NodeHistory"/>, if the test in time ran.</summary>
    public NodeRows? Histories { get; init; }

    /// <summary>The evidence speaks of a change, which <see cref="Histories"/> place.</summary>
    public bool ShowsChange { get; init; }

    /// <summary>
    /// The share of the residual that the regression explains beyond chance, if that is the evidence.
    /// </summary>
    public double? Misfit { get; init; }

    public static Judgement Unknown(string why, string? advice = null) =>
        new(new Verdict(VerdictKind.Unknown, why, advice));

    /// <param name="topology">The support.</param>
    /// <param name="rowOf">A sample's row in the signals, from 0.</param>
    public Verdict Named(Topology topology, Func<int, int> rowOf)
    {
        if (ShowsChange)
        {
            return WithChange(topology, rowOf);
        }
        if (Outliers is not null)
        {
            return Verdict with { Evidence = $"{Verdict.Evidence} {Residuals.DescribeOutliers(Outliers, topology)}" };
        }

        if (Misfits is null || Verdict.Kind == VerdictKind.Holds)
        {
            return Verdict;
        }

        string[] nodes = [.. Excess.WorstNodes(Misfits, Slack).Select(topology.Name)];
        string where = Plural.FirstFew(nodes, show: name => $"'{name}'");
        return Verdict with { Evidence = $"{Verdict.Evidence}, most of all at {where}", Nodes = nodes };
    }

    /// <summary>The sum over a large graph can hide a misfit at a few nodes, such as a local minimum leaves.</summary>
    public string? AboutLocalMisfits(Topology topology)
    {
        const double Chance = 1e-9;
        return
            Verdict.Kind == VerdictKind.Holds
            && Misfits is not null
            && NodeMisfit.Suspects(Misfits, Chance) is [_, ..] nodes
            ? "The model holds as a whole, but leaves more than noise at "
                + $"{Plural.FirstFew([.. nodes.Select(node => $"'{topology.Name(node)}'")])}. "
                + "Some weights may be further off than their intervals, most likely those nearby."
            : null;
    }

    /// <summary>
    /// A warning on the nodes whose outputs the model does not explain, while it explains most others'.
    /// </summary>
    public string? AboutLoudSensors(Topology topology)
    {
        double[] errors = Array.ConvertAll(Histories?.Values() ?? [], row => NodeHistory.Of(row).Nmse);
        string[] loud =
        [
            .. errors.Index().Where(node => node.Item > Unexplained).Select(node => $"'{topology.Name(node.Index)}'"),
        ];
        return loud.Length == 0 || errors.Median() > Unexplained / 2
            ? null
            : $"The model explains next to nothing at {Plural.FirstFew(loud)}, unlike at the other nodes. "
                + "If a sensor gives only noise, empty its column and fit again.";
    }

    private Verdict WithChange(Topology topology, Func<int, int> rowOf)
    {
        (int node, NodeHistory seen) = Histories!.Values().Select(NodeHistory.Of).Index().MaxBy(node => node.Item.Gain);
        string[] nodes =
            seen.Neighbour < 0
                ? [topology.Name(node)]
                : [topology.Name(node), topology.Name(topology.Neighbours(node)[seen.Neighbour])];
        string where = nodes is [var one, var other] ? $"on the edge '{one}'-'{other}'" : $"at '{nodes[0]}'";
        return Verdict with
        {
            Evidence = $"{Verdict.Evidence}, most of all {where}, from about row {rowOf(seen.Sample) + 1}",
            Nodes = nodes,
        };
    }
}
