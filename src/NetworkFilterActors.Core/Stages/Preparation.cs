using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>A fit that is ready to run.</summary>
/// <param name="Problem">The signals as they were given.</param>
/// <param name="Topology">The support.</param>
/// <param name="Data">The signals as the nodes hold them.</param>
/// <param name="Plan">What the coordinator is told.</param>
/// <param name="Passes">Which passes are condensed.</param>
/// <param name="Memory">What it all takes.</param>
internal sealed record PreparedFit(
    Problem Problem,
    Topology Topology,
    Dataset Data,
    FitPlan Plan,
    PassPlan Passes,
    MemoryNeeds Memory
);

/// <summary>The first stage, which is the loader's: it makes each node's signals.</summary>
internal static class Preparation
{
    public static PreparedFit Run(Problem problem, FitOptions options, Engine engine, SolverState state)
    {
        int nodes = problem.Graph.Nodes.Count;
        MemoryNeeds least = MemoryNeeds.AtLeast(nodes, problem.Graph.Edges.Count, problem.Rows, engine) with
        {
            Given = 0,
        };
        least.Require(nodes, problem.Rows, engine);

        var topology = new Topology(problem.Graph);
        var data = new Dataset(problem, topology, options, isHeld: engine.HostsNodes, engine.Traits.Precision);
        var samples = SamplePlan.For(options, data.FitCount, data.HoldoutCount, problem.IsSeries);
        var passes = new PassPlan(topology, options, samples, engine.Traits.IsBestEffort);
        var memory = MemoryNeeds.Of(problem, options, passes, engine);
        memory.Require(nodes, problem.Rows, engine);

        FitDiagnostics.NotesOnGraph(topology).ToList().ForEach(state.Note);
        var plan = new FitPlan(
            GivenVectors.Move(options, topology, state) with
            {
                NoiseX = null,
                NoiseY = null,
            },
            samples,
            data.Facts,
            CheckStage.WhySkipped(options, engine.Traits.IsBestEffort)
        )
        {
            Restrictions = Compatibility.RestrictionsOf(
                options with
                {
                    DropGaps = data.DroppedSamples > 0,
                },
                problem.Kind,
                engine.Traits
            ),
        };
        return new PreparedFit(problem, topology, data, plan, passes, memory);
    }
}
