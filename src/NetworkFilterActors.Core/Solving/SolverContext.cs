using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>What every part of the solver shares. It holds no signals.</summary>
internal sealed class SolverContext(
    INetwork network,
    Coordinator coordinator,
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

    /// <summary>A problem is small while slots times samples times order stays below this.</summary>
    private const double SmallProblem = 5e6;

    private int _fitCount;

    public ModelForm Form { get; private init; } = new();

    /// <summary>The view of a window that validates on nothing.</summary>
    public SignalView View => Form.View == default ? default : Form.View with { Learnt = _fitCount };

    /// <summary>How often the samples have been weighed anew, each time by the fit before.</summary>
    public int Refit { get; set; }

    public Scope Scope => new(Form.Label, Refit, Damage?.LostLinks ?? 0, Damage?.Reach ?? 0);

    /// <summary>Unless this round's fit is exact, another round will begin afresh.</summary>
    public bool IsProvisional { get; set; }

    /// <summary>The weights of the samples in this round.</summary>
    public Weighting? Weighting { get; set; }

    /// <summary>Null unless nodes or links have been written off.</summary>
    public Damage? Damage { get; init; }

    public INetwork Network => network;

    public Coordinator Coordinator => coordinator;

    public Topology Topology => coordinator.Topology;

    public GraphSize Size => coordinator.Size;

    public FitOptions Options => options;

    public SolverState SolverState => state;

    public PassPlan Passes => passes;

    /// <summary>A context for another form of the model, on the same network and in the same solver state.</summary>
    public SolverContext For(ModelForm form, int fitCount) =>
        new(network, coordinator, options with { Shift = form.Family ?? options.Shift }, state, earlier, passes)
        {
            Form = form,
            Damage = Damage,
            _fitCount = fitCount,
        };

    /// <summary>
    /// The iterations of this form. Those of others must not count, since a resumed run has them sooner.
    /// </summary>
    public int Iterations =>
        state.Descents.Where(entry => entry.Key.Scope.Form == Form.Label).Sum(entry => entry.Value.OwnIterations);

    public bool Condenses(int order) => Form.CanCondense && passes.Condenses(order);

    /// <summary>Small problems get more starts, unless the user has named them or the round will be repeated.</summary>
    public bool AffordsMoreStarts(SampleWindow window, int order) =>
        options is { Starts: null, RandomStarts: not 0 }
        && (double)Size.Slots * window.Count * order <= SmallProblem
        && !IsProvisional
        && Form.Equation.TakesOnePass;

    public Unknowns Unknowns(ShiftFamily family) => coordinator.Unknowns(family);

    public ShiftSpace Space(ShiftFamily family) => Unknowns(family).Layout;

    /// <summary>The best point that any descent had reached before the latest loss.</summary>
    public Point? BestBeforeLoss() =>
        Damage is not null
            ? state
                .Descents.Where(entry =>
                    (entry.Key.Scope.LostLinks, entry.Key.Scope.Reach) != (Damage.LostLinks, Damage.Reach)
                )
                .OrderBy(entry => $"{entry.Key}", StringComparer.Ordinal)
                .Select(entry => entry.Value.Point)
                .MinBy(point => point.Cost)
            : null;

    public Descent? Find(string key) => state.Descents.GetValueOrDefault(new StateKey(key, Scope));

    public Task<EdgeVector> RememberAsync(string key, Func<Task<EdgeVector>> compute) =>
        state.RememberAsync(new StateKey(key, Scope), compute);

    public Task<double[]> RememberNumbersAsync(string key, Func<Task<double[]>> compute) =>
        state.RememberNumbersAsync(new StateKey(key, Scope), compute);

    public Task<SampleWindow> WindowAsync(int first, int count, int validation = 0) =>
        WindowAsync(first, count, validation, Weighting);

    /// <summary>The window of some rows. Those that the lags need as history are left out of it.</summary>
    public Task<SampleWindow> WindowAsync(int first, int count, int validation, Weighting? weighting)
    {
        SignalView view = View.HasSeason && validation > 0 ? View with { Unseen = (first + count, validation) } : View;
        int firstSample = Math.Max(0, first - view.History);
        return WindowAsync(view, firstSample, first + count - view.History - firstSample, validation, weighting);
    }

    /// <summary>The window of some samples, as a view counts them.</summary>
    public async Task<SampleWindow> WindowAsync(
        SignalView view,
        int first,
        int count,
        int validation,
        Weighting? weighting
    )
    {
        if (count <= 0)
        {
            return new SampleWindow(first, 0, validation, 0, 0, EdgeVector.Empty);
        }

        var spec = new PassSpec(new EnergyPass(), first, count) { Validation = validation, View = view };
        PassResult result = await network.RunAsync(
            new Pass(spec, coordinator.NoShift) { Setups = weighting is null ? [] : [weighting] }
        );

        // Each Gram matrix ends with y'y.
        double energy = result.Sums[Gram.Size(spec.Taps + 1) - 1];
        double validationEnergy = validation > 0 ? result.Sums[^1] : 0;
        (EdgeVector inputEnergy, double total) = coordinator.Keep(result);
        return new SampleWindow(first, count, validation, energy, validationEnergy, inputEnergy)
        {
            TotalInputEnergy = total,
            HasEveryOutput = Damage is null,
            Weighting = weighting,
            View = view,
            Equation = Form.Equation,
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
            : new(Scope.Label(start), descent.Iteration, point.Nmse, point.Cost, traffic.Messages, traffic.Bytes);
        state.Record(new StateKey(key, Scope), descent, line);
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
    public EdgeVector PriorWeights(Unknowns unknowns) =>
        options.InitialWeights is null ? unknowns.Fixed() : GivenWeights(unknowns.Layout);

    /// <summary>The user's weights, entered into a family.</summary>
    public double[] GivenWeights(ShiftSpace space)
    {
        double[] weights = space.Build(p => options.InitialWeights![space.GraphEdge(p)]);
        return space.Normalize(space.IsSigned ? weights : Array.ConvertAll(weights, Math.Abs));
    }

    public Task<EdgeVector> RandomWeightsAsync(Unknowns unknowns, int index) =>
        unknowns.NormalizeAsync(unknowns.Random(options.Seed, index));

    /// <summary>
    /// An NMSE that pins the weights to about eight digits. At high orders the weak edges show only further down.
    /// </summary>
    private static double RoundingLevel(int order) => order > 8 ? 1e-27 : 1e-24;
}
