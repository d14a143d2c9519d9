using NetworkFilterActors.Engines;
using NetworkFilterActors.Fitting;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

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
        var job = new Job(topology, new Dataset(problem, topology, new FitOptions()).Signals, Seed: 0, async network =>
        {
            answer = await questions(network, topology);
            return null;
        });
        RunStatistics statistics = Task.Run(() => engine.Run(job, CancellationToken.None))
            .GetAwaiter()
            .GetResult()
            .Statistics;
        return (answer, statistics);
    }

    public static FitResult Fit(Problem problem, FitOptions options, Engine engine = null) =>
        Identification.FitAsync(problem, options, engine ?? new DirectEngine()).GetAwaiter().GetResult();
}
