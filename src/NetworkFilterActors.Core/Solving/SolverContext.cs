using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Vectors;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// What the solver's parts work with: the network, and the parts of the model that is being fitted. It holds no
/// signals.
/// </summary>
internal sealed record SolverContext(FitPlan Plan, Coordinator Coordinator, PassRunner Network, SolverState SolverState)
{
    /// <summary>
    /// Protects large fits from further starts, which they would notice: a problem is small while slots times samples
    /// times order stays below this.
    /// </summary>
    private const double SmallProblem = 5e6;

    /// <summary>Shared by all the contexts of a run, since the nodes are.</summary>
    public InputCovariance Covariance { get; } = new(Coordinator, Network, Plan.Samples.FitCount);

    public ModelForm Form { get; private init; } = new();

    public Survivors Survivors { get; private init; } = Survivors.All;

    /// <summary>The weights of the samples.</summary>
    public Weighting? Weighting { get; init; }

    /// <summary>The noise that the loss allows for; null for least squares.</summary>
    public NoiseModel? Noise { get; init; }

    /// <summary>How often the samples have been weighed anew, each time by the fit before.</summary>
    public int Refit { get; init; }

    /// <summary>Unless this fit is exact, a refit will begin afresh.</summary>
    public bool IsProvisional { get; init; }

    public FitOptions Options => Plan.Options;

    public SamplePlan Samples => Plan.Samples;

    public PassPlan Passes => Coordinator.Passes;

    public GraphSize Size => Coordinator.Size;

    public bool HasGivenWeights => SolverState.Vectors.ContainsKey(GivenVectors.InitialWeights);

    public Scope Scope => new(Form.Label, Refit, Survivors.LostLinks, Survivors.Reach);

    public Journal Journal => new(SolverState, Scope, () => Coordinator.EarlierTraffic.Then(Network.Traffic));

    /// <summary>The view of a window that validates on nothing.</summary>
    public SignalView View =>
        Form.Equation.ViewOf(Form.Parts == default ? default : new SignalView(Form.Parts, Samples.FitCount));

    /// <summary>The data as this form's passes take it.</summary>
    public DataFacts Data => Form.Equation.FactsOf(Plan.Data);

    /// <summary>
    /// The iterations of this form. Those of others must not count, since a resumed run has them sooner.
    /// </summary>
    public int Iterations =>
        SolverState.Descents.Where(entry => entry.Key.Scope.Form == Form.Label).Sum(entry => entry.Value.OwnIterations);

    /// <summary>The context of the paper's model, on the nodes that are left.</summary>
    public static SolverContext On(
        Survivors survivors,
        FitPlan plan,
        Coordinator coordinator,
        INetwork network,
        SolverState state
    )
    {
        var runner = new PassRunner(
            network,
            new Condenser(coordinator, plan.Samples),
            state,
            survivors.Setups(coordinator)
        );
        return new SolverContext(plan with { Data = survivors.Narrow(plan.Data) }, coordinator, runner, state)
        {
            Survivors = survivors,
        };
    }

    public SolverContext For(ModelForm form) =>
        With(Options with { Shift = form.Family ?? Options.Shift }) with
        {
            Form = form,
        };

    /// <summary>
    /// The same model with its error measured on y, under plain weights; null if it is measured there already, or
    /// cannot be.
    /// </summary>
    public SolverContext? OnOutputs() =>
        Form.Equation.OnOutputs(Plan.Data, Coordinator) is { } equation
            ? this with
            {
                Form = Form with { Equation = equation },
                Weighting = null,
                Noise = null,
                IsProvisional = false,
            }
            : null;

    /// <summary>The other way round: the same model under the equation that needs no solves.</summary>
    public SolverContext OnInputs() =>
        Form.Equation.TakesOnePass
            ? this
            : this with
            {
                Form = Form with { Equation = Form.Equation.Local },
                Weighting = null,
            };

    public SolverContext With(FitOptions options) => this with { Plan = Plan with { Options = options } };

    /// <summary>Whether a search may try something. If not, a note says why.</summary>
    public bool MayTry(Demand demand)
    {
        if (Plan.Denying(demand) is { } restriction)
        {
            SolverState.Note($"{demand.Option} was not tried, since it cannot go with {restriction.Name}.");
        }

        return Plan.Denying(demand) is null;
    }

    public bool Condenses(int order) => Noise is not null || (Form.CanCondense && Passes.Condenses(order));

    public bool IsLarge(SampleWindow window, int order) => (double)Size.Slots * window.Count * order > SmallProblem;

    /// <summary>Small problems get more starts, unless the user has named them or the fit will be repeated.</summary>
    public bool AffordsMoreStarts(SampleWindow window, int order) =>
        Options is { Starts: null, RandomStarts: not 0 }
        && !IsLarge(window, order)
        && !IsProvisional
        && Form.Equation.Explores;

    public Unknowns Unknowns(ShiftFamily family) => Coordinator.Unknowns(family);

    /// <summary>Some rows, under this fit's loss.</summary>
    public async Task<SampleWindow> WindowAsync(int first, int count, int validation = 0) =>
        await WindowAsync(first, count, validation, Weighting) with
        {
            Noise = Noise,
        };

    /// <summary>The window of some rows. Those that the lags need as history are left out of it.</summary>
    public Task<SampleWindow> WindowAsync(int first, int count, int validation, Weighting? weighting)
    {
        SignalView view =
            Form.Parts.Have(PartTraits.FollowsTime) && validation > 0
                ? View with
                {
                    Unseen = (first + count, validation),
                }
                : View;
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
        var window = new SampleWindow(first, Math.Max(0, count), validation, 0, 0, EdgeVector.Empty)
        {
            HasEveryOutput = Data.HasEveryOutput,
            Weighting = weighting,
            View = view,
            Equation = Form.Equation,
        };
        if (window.Count == 0)
        {
            return window;
        }

        Pass pass = window.Ask(new EnergyPass(), Coordinator.NoShift).Validating(validation);
        PassResult result = await Network.RunAsync(pass);
        (EdgeVector inputEnergy, double total) = Coordinator.Keep(result);

        // Each Gram matrix ends with y'y.
        return window with
        {
            Energy = result.Sums[Gram.Size(pass.Spec.Taps + 1) - 1],
            ValidationEnergy = validation > 0 ? result.Sums[^1] : 0,
            InputEnergy = inputEnergy,
            TotalInputEnergy = total,
        };
    }

    /// <summary>The weights from which an early-stopped descent begins.</summary>
    public EdgeVector PriorWeights(Unknowns unknowns) => GivenWeights(unknowns) ?? unknowns.Fixed();

    /// <summary>The user's weights, entered into a family; null if there are none.</summary>
    public EdgeVector? GivenWeights(Unknowns unknowns) =>
        Given(GivenVectors.InitialWeights, unknowns, diagonal: 0) is { } weights
            ? unknowns.Lasting(unknowns.IsSigned ? weights : unknowns.Make(Formula.Magnitude, [], weights))
            : default(EdgeVector?);

    public EdgeVector? Given(StateKey key, Unknowns unknowns, double diagonal) =>
        SolverState.Vectors.TryGetValue(key, out EdgeVector byEdge)
            ? unknowns.FromEdges(byEdge, diagonal)
            : default(EdgeVector?);

    public Task<EdgeVector> RandomWeightsAsync(Unknowns unknowns, int index) =>
        unknowns.NormalizeAsync(unknowns.Random(Options.Seed, index));
}
