using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Election;

/// <summary>
/// What every node is told at the start, so that any of them can lead. Its size does not depend on the graph.
/// </summary>
/// <param name="Options">What to fit.</param>
/// <param name="Samples">How the samples are divided.</param>
/// <param name="Size">How many nodes and edges there are.</param>
/// <param name="Balls">See <see cref="PassPlan.BallsThatMatter"/>.</param>
/// <param name="Outputs">See <see cref="DataFacts"/>.</param>
/// <param name="HasGuessedInputs">Likewise.</param>
internal sealed record Mandate(
    FitOptions Options,
    SamplePlan Samples,
    GraphSize Size,
    BallSizes[] Balls,
    long Outputs,
    bool HasGuessedInputs
)
{
    public const string WhyUnchecked = "an elected coordinator has no checks";

    /// <summary>The leader's whole work: the fixed coordinator's solver, from where the log ends.</summary>
    public async Task<Conclusion> LeadAsync(ITree tree, ReplicatedLog log)
    {
        var leader = new LeaderNetwork(tree, log);
        var coordinator = new ElectedCoordinator(Size, leader);
        var passes = new PassPlan(Size, Balls, Options, Samples);

        Task<Conclusion> FitAsync(Setup[] muting, Damage? damage)
        {
            var prepared = new PassRunner(leader, new Condenser(coordinator, passes, Samples), muting);
            var context = new SolverContext(prepared, coordinator, Options, leader.State, new Traffic(), passes)
            {
                Damage = damage,
            };
            var facts = new DataFacts(Offsets: null, Outputs, HasGuessedInputs, DescribeOutlier: (_, _, _) => default);
            return new Solver(context, Samples, facts.After(damage), WhyUnchecked).ConcludeAsync();
        }

        // No register is written before every node has let go of what earlier leaders left unfinished.
        await leader.SumAsync();
        Conclusion conclusion = await Survival.FitAsync(leader, coordinator, Options, FitAsync, found =>
            found.Powers.Order
        );
        conclusion.With(leader.Publish, leader.Publish);
        await leader.SumAsync();
        return conclusion;
    }
}
