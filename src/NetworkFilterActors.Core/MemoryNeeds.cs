using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors;

/// <summary>About how much memory a fit takes, in bytes.</summary>
/// <param name="Graph">The support and a fixed coordinator's vectors.</param>
/// <param name="Given">The signals as they were read or generated.</param>
/// <param name="Nodes">All the nodes, with their own copy of the signals and the shifts of those.</param>
internal sealed record MemoryNeeds(double Graph, double Given, double Nodes)
{
    /// <summary>What the collector cannot hand out, because it is in use by garbage or lies between blocks.</summary>
    private const double Slack = 1.1;

    /// <summary>The runtime's and Akka's own.</summary>
    private const double Fixed = 30e6;

    /// <summary>Before anything is known of the fit.</summary>
    public static MemoryNeeds AtLeast(long nodes, long edges, long samples, Engine engine) =>
        new(
            400.0 * edges + (engine.HostsNodes ? 0 : 500.0 * nodes),
            2 * BlockBytes(nodes, samples),
            2 * BlockBytes(nodes, samples) + (double)nodes * engine.BytesPerNode
        );

    public static MemoryNeeds Of(Problem problem, FitOptions options, PassPlan passes, Engine engine)
    {
        int order = options.Order ?? options.MaxOrder;
        int nodes = problem.Graph.Nodes.Count;
        int radius = passes.FirstRadius;
        bool condenses = passes.Condenses(radius) && !options.NeedsEveryRow(problem);

        // The checks and the weighing of gaps shift the samples, whatever the other passes do.
        int shifts = condenses
            ? options.Order ?? radius
            : 2 * order + (options.Method == FitMethod.Paper ? Gram.Size(order) : 0);
        double sums = 2.0 * nodes * Gram.Size((options.Lags ?? 1) * (order + 1) + 1);
        double numbers = sums + (condenses ? passes.StoredNumbers(radius) : 0);

        MemoryNeeds least = AtLeast(nodes, problem.Graph.Edges.Count, problem.Rows, engine);
        return least with
        {
            Given = problem.Inputs is double[][] ? least.Given : 0,
            Nodes = least.Nodes + shifts * BlockBytes(nodes, problem.Rows) + sizeof(double) * numbers,
        };
    }

    /// <summary>What one of so many workers needs.</summary>
    public double OfWorker(int workers) => Fixed + Slack * Nodes / workers;

    /// <summary>How many workers with so much memory each would do; null if no number would.</summary>
    public int? WorkersOf(long bytes) => bytes > 2 * Fixed ? (int)Math.Ceiling(Slack * Nodes / (bytes - Fixed)) : null;

    /// <summary>Refuses a job whose part in this process cannot fit.</summary>
    public void Require(long nodes, long samples, Engine engine) =>
        Limits.RequireMemory(
            Slack * (Graph + Given + (engine.HostsNodes ? Nodes : 0)),
            $"A fit of {nodes:N0} nodes and {samples:N0} samples"
        );

    private static double BlockBytes(long nodes, long samples) => (double)sizeof(double) * nodes * samples;
}
