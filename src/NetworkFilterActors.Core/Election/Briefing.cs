using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Election;

/// <summary>
/// What every node is told at the start, so that any of them can lead. Its size does not depend on the graph.
/// </summary>
/// <param name="Plan">What to fit.</param>
/// <param name="Size">How many nodes and edges there are.</param>
/// <param name="Balls">See <see cref="PassPlan.BallsThatMatter"/>.</param>
internal sealed record Briefing(FitPlan Plan, GraphSize Size, BallSizes[] Balls)
{
    /// <summary>A leader's whole work: the pipeline, from where the log ends.</summary>
    public async Task<Findings> LeadAsync(ITree tree, ReplicatedLog log)
    {
        var network = new LeaderNetwork(tree, log);
        var coordinator = new ElectedCoordinator(Size, new PassPlan(Size, Balls, Plan.Options, Plan.Samples), network);

        // No register is written before every node has let go of what earlier leaders left unfinished.
        await network.SumAsync();
        Findings findings = await Pipeline.RunAsync(Plan, coordinator, network, network.State);
        findings.With(network.Publish, network.Publish, rows => rows);
        await network.SumAsync();
        return findings;
    }
}
