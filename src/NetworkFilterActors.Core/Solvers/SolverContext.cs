using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Solvers;

/// <summary>What every part of the solver shares. It holds no signals.</summary>
internal sealed class SolverContext(
    INetwork network,
    Topology topology,
    FitOptions options,
    SolverState state,
    Traffic earlier,
    PassPlan passes
)
{
    /// <summary>
    /// A descent that can go no lower than this has still found an exact fit; high orders stall here.
    /// </summary>
    public const double ExactLevel = 1e-20;

    private readonly Dictionary<ShiftFamily, ShiftSpace> _spaces = [];
    private int _weightings;

    /// <summary>Which time the samples are being fitted: each later round weighs them by the fit before.</summary>
    public int Round { get; set; } = 1;

    /// <summary>Unless this round's fit is exact, another round will begin afresh.</summary>
    public bool IsProvisional { get; set; }

    /// <summary>The weights of the samples in this round.</summary>
    public Weighting? Weighting { get; set; }

    public INetwork Network => network;

    public Topology Topology => topology;

    public FitOptions Options => options;

    public SolverState SolverState => state;

    public PassPlan Passes => passes;

    public ShiftSpace Space(ShiftFamily family)
    {
        if (!_spaces.TryGetValue(family, out ShiftSpace? space))
        {
            space = new ShiftSpace(topology, family);
            _spaces[family] = space;
        }

        return space;
    }

    /// <summary>A start's name or a key of the solver state, in this round.</summary>
    public string InRound(string name) => Round == 1 ? name : $"{name} (round {Round})";

    public Descent? Find(string key) => state.Descents.GetValueOrDefault(InRound(key));

    public Task<double[]> RememberAsync(string key, Func<Task<double[]>> compute) =>
        state.RememberAsync(InRound(key), compute);

    /// <summary>The weighting that a pass leaves. Every later pass rests on it, so no fault may spoil it.</summary>
    public Weighting WeightingBy(Pass setup)
    {
        int id = ++_weightings;
        return new Weighting(
            id,
            setup with
            {
                Spec = setup.Spec with { Leaves = id, StaysOnSamples = true, IsAudit = true },
            }
        );
    }

    public Task<SampleWindow> WindowAsync(int first, int count, int validation = 0) =>
        WindowAsync(first, count, validation, Weighting);

    public async Task<SampleWindow> WindowAsync(int first, int count, int validation, Weighting? weighting)
    {
        var spec = new PassSpec(PassKind.Energy, Basis.Powers(0), first, count)
        {
            Validation = validation,
            Weighting = weighting,
        };
        PassResult result = await network.RunAsync(new Pass(spec, new double[topology.SlotCount]));

        // Each Gram matrix is x'x, y'x, y'y.
        double energy = result.Sums[2];
        double validationEnergy = validation > 0 ? result.Sums[5] : 0;
        return new SampleWindow(first, count, validation, energy, validationEnergy, result.Details)
        {
            Weighting = weighting,
        };
    }

    /// <summary>Stores a descent's state. With a start's name, the state is also a line of the trace.</summary>
    public Descent Commit(string key, Descent descent, string? start)
    {
        Traffic traffic = earlier.Then(network.Traffic);
        state.Traffic = traffic;
        Point point = descent.Point;
        IterationRecord? line = start is null
            ? null
            : new(InRound(start), descent.Iteration, point.Nmse, point.Cost, traffic.Messages, traffic.Bytes);
        state.Record(InRound(key), descent, line);
        return descent;
    }

    /// <summary>The stopping rules that every descent shares.</summary>
    public StopReason? CommonStop(Descent descent, int budget, bool chasesTarget)
    {
        if (chasesTarget && descent.Point.Nmse <= options.TargetNmse)
        {
            return StopReason.TargetReached;
        }

        if (descent.Point.Cost <= RoundingLevel(descent.Point.Filter.Order))
        {
            return StopReason.Exact;
        }

        return descent.Steps >= budget ? StopReason.MaxIterations : null;
    }

    /// <summary>The weights from which an early-stopped descent begins.</summary>
    public double[] PriorWeights(ShiftSpace space) =>
        options.InitialWeights is null ? space.Fixed() : GivenWeights(space);

    /// <summary>The user's weights, entered into a family.</summary>
    public double[] GivenWeights(ShiftSpace space)
    {
        double[] weights = space.Build(p => options.InitialWeights![space.GraphEdge(p)]);
        return space.Normalize(space.IsSigned ? weights : Array.ConvertAll(weights, Math.Abs));
    }

    /// <summary>Weights spread over a decade. Signed families get a random diagonal too.</summary>
    public double[] RandomWeights(ShiftSpace space, int index)
    {
        var random = new SeededRandom(options.Seed, index);
        return space.Normalize(space.Map(p => space.IsEdge(p) ? random.Between(0.1, 1) : random.Between(-1, 1)));
    }

    /// <summary>
    /// An NMSE that pins the weights to about eight digits. At high orders the weak edges show only further down.
    /// </summary>
    private static double RoundingLevel(int order) => order > 8 ? 1e-27 : 1e-24;
}
