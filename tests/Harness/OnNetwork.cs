using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Tests;

/// <summary>Puts passes to an engine's nodes directly, in place of the solver.</summary>
internal static class OnNetwork
{
    public static (T Answer, RunStatistics Statistics) Ask<T>(
        Engine engine,
        Problem problem,
        Func<INetwork, Topology, Task<T>> questions
    )
    {
        var topology = new Topology(problem.Graph);
        T answer = default;
        var job = new FixedJob(
            topology,
            new Dataset(problem, topology, new FitOptions()).Signals,
            Seed: 0,
            async network =>
            {
                answer = await questions(network, topology);
                return null;
            }
        );
        RunStatistics statistics = Task.Run(() => engine.Run(job, CancellationToken.None))
            .GetAwaiter()
            .GetResult()
            .Statistics;
        return (answer, statistics);
    }

    /// <summary>A solver's context on the direct engine, with all the samples in one window.</summary>
    public static SolverContext Context(Problem problem, FitOptions options)
    {
        var topology = new Topology(problem.Graph);
        var data = new Dataset(problem, topology, options);
        var samples = new SamplePlan(data.FitCount, 0, 0, problem.IsSeries);
        var passes = new PassPlan(topology, options, samples, isBestEffort: false);
        var network = new DirectNetwork(topology, data.Signals.Held(), default);
        return SolverContext.On(
            Survivors.All,
            new FitPlan(options, samples, data.Facts, null),
            new FixedCoordinator(topology, passes),
            network,
            new SolverState()
        );
    }

    /// <summary>A network whose passes are of one form, whatever they cost.</summary>
    public static INetwork InMode(INetwork network, Topology topology, PassMode mode, SamplePlan samples) =>
        new PassRunner(
            network,
            new Condenser(
                new FixedCoordinator(
                    topology,
                    new PassPlan(topology, new FitOptions { Passes = mode }, samples, false)
                ),
                samples
            ),
            new SolverState()
        );

    public static FitResult Fit(Problem problem, FitOptions options, Engine engine = null) =>
        Identification.FitAsync(problem, options, engine ?? new DirectEngine()).GetAwaiter().GetResult();
}
