using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solvers;

/// <summary>A range of samples, with the energies that the nodes reported for it.</summary>
/// <param name="First">The first sample.</param>
/// <param name="Count">The number of training samples.</param>
/// <param name="Validation">The number of validation samples after them.</param>
/// <param name="Energy">The training outputs' sum of squares.</param>
/// <param name="ValidationEnergy">The validation outputs' sum of squares.</param>
/// <param name="InputEnergy">Each node's sum of squared inputs.</param>
internal sealed record SampleWindow(
    int First,
    int Count,
    int Validation,
    double Energy,
    double ValidationEnergy,
    double[] InputEnergy
)
{
    public PassSpec Spec(PassKind kind, Basis basis) => new(kind, basis, First, Count);

    public PassSpec Spec(PassKind kind, Filter filter) =>
        Spec(kind, filter.Basis) with
        {
            Coefficients = filter.Coefficients,
        };
}

/// <summary>What every part of the solver shares. It holds no signals.</summary>
internal sealed class SolverContext(
    INetwork network,
    Topology topology,
    FitOptions options,
    SolverState solverState,
    Traffic earlier
)
{
    /// <summary>
    /// A descent that can go no lower than this has still found an exact fit; high orders stall here.
    /// </summary>
    public const double ExactLevel = 1e-20;

    private readonly Dictionary<ShiftFamily, ShiftSpace> _spaces = [];

    public INetwork Network => network;

    public Topology Topology => topology;

    public FitOptions Options => options;

    public SolverState SolverState => solverState;

    public ShiftSpace Space(ShiftFamily family) =>
        _spaces.TryGetValue(family, out ShiftSpace? space) ? space : _spaces[family] = new ShiftSpace(topology, family);

    public async Task<SampleWindow> WindowAsync(int first, int count, int validation = 0)
    {
        var spec = new PassSpec(PassKind.Energy, Basis.Powers(0), first, count) { Validation = validation };
        PassResult result = await network.RunAsync(new Pass(spec, new double[topology.SlotCount]));
        return new SampleWindow(
            first,
            count,
            validation,
            result.Sums[2],
            validation > 0 ? result.Sums[5] : 0,
            result.Details
        );
    }

    /// <summary>Stores a descent's state. With a start's name, the state is also a line of the trace.</summary>
    public Descent Commit(string key, Descent descent, string? start)
    {
        Traffic traffic = solverState.Traffic = earlier.Plus(network.Traffic);
        solverState.Record(
            key,
            descent,
            start is null
                ? null
                : new IterationRecord(
                    start,
                    descent.Iteration,
                    descent.Point.Nmse,
                    descent.Point.Cost,
                    traffic.Messages,
                    traffic.Bytes
                )
        );
        return descent;
    }

    /// <summary>The stopping rules that every descent shares.</summary>
    public StopReason? CommonStop(Descent descent, int budget, bool chasesTarget) =>
        chasesTarget && descent.Point.Nmse <= options.TargetNmse ? StopReason.TargetReached
        : descent.Point.Cost <= RoundingLevel(descent.Point.Filter.Order) ? StopReason.Exact
        : descent.Steps >= budget ? StopReason.MaxIterations
        : null;

    /// <summary>
    /// An NMSE that pins the weights to about eight digits. At high orders the weak edges show only further down.
    /// </summary>
    private static double RoundingLevel(int order) => order > 8 ? 1e-27 : 1e-24;

    /// <summary>The user's weights, entered into a family.</summary>
    public double[] GivenWeights(ShiftSpace space) =>
        space.Normalize(
            space.Build(p =>
                options.InitialWeights![space.GraphEdge(p)] is var weight && space.IsSigned ? weight : Math.Abs(weight)
            )
        );

    /// <summary>Weights spread over a decade. Signed families get a random diagonal too.</summary>
    public double[] RandomWeights(ShiftSpace space, int index)
    {
        var random = new SeededRandom(options.Seed, index);
        return space.Normalize([
            .. Enumerable
                .Range(0, space.Count)
                .Select(p => space.IsEdge(p) ? random.Between(0.1, 1) : random.Between(-1, 1)),
        ]);
    }
}
