using Xunit.Abstractions;

// More than a small machine has cores, since many tests wait for a child or for a timeout.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
[assembly: TestCollectionOrderer("NetworkFilterActors.Tests.SlowestFirst", "NetworkFilterActors.Tests")]

namespace NetworkFilterActors.Tests;

/// <summary>
/// A class's tests run one after another, so the long classes begin first. Those of the cluster mostly wait, and are
/// spread among the others.
/// </summary>
public sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] Slowest =
    [
        "ManualTests",
        "OperatorTests",
        "SilenceTests",
        "BuiltInScenarioTests",
        "ComposeTests",
        "FaultTests",
        "SecurityTests",
        "WorkerTests",
        "ElectedTests",
        "SurvivalTests",
        "ElectionTests",
        "MutationTests",
        "ProgramTests",
    ];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderBy(tests => (uint)Array.IndexOf(Slowest, tests.DisplayName.Split('.')[^1]));
}
