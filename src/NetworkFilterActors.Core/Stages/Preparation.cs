using NetworkFilterActors.Graphs;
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

/// <summary>The first stage, which is the loader's: it checks the options, and makes each node's signals.</summary>
internal static class Preparation
{
    public static PreparedFit Run(Problem problem, FitOptions options, Engine engine, SolverState state)
    {
        options = ForDrives(ForSurvival(options, engine, state), problem);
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
        );
        return new PreparedFit(problem, topology, data, plan, passes, memory);
    }

    /// <summary>
    /// Refuses what cannot go on without a node, and leaves it out with a note where it was only a candidate.
    /// </summary>
    private static FitOptions ForSurvival(FitOptions options, Engine engine, SolverState state)
    {
        if (!engine.Traits.Survives)
        {
            return options;
        }

        if (options.Inverse == true)
        {
            throw new InputException(
                "--survive cannot go with --inverse, since each output of an inverse model depends on every node."
            );
        }

        if (options is { Widen: true, Inverse: null, Horizon: null })
        {
            state.Note("The inverse model was not tried, since it cannot --survive the loss of a node.");
        }

        return options with
        {
            Inverse = false,
        };
    }

    /// <summary>
    /// A forecast needs the drives' future. A cycle or a trend in the series comes from the drives, so none is looked
    /// for.
    /// </summary>
    private static FitOptions ForDrives(FitOptions options, Problem problem)
    {
        if (problem.Drives.Count == 0)
        {
            return options;
        }

        if (options.Season > 0)
        {
            throw new InputException("--season cannot go with --drive. Give the cycle as one more drive.");
        }

        int rows = problem.Rows - 1 + (options.Horizon ?? 0);
        foreach (Drive drive in problem.Drives)
        {
            drive.Require(
                problem.Graph.Nodes.Count,
                rows,
                "those of the series, and one more for each step after the first that is forecast"
            );
            if (drive.Values.Any(node => node.AsSpan((problem.Rows - 1)..rows).Contains(double.NaN)))
            {
                throw new InputException(
                    $"The drive '{drive.Name}' lacks a value from row {problem.Rows} on, where the "
                        + "forecast needs them all."
                );
            }
        }

        return options with
        {
            Season = 0,
            Trend = false,
        };
    }
}
