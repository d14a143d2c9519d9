using System.Collections.ObjectModel;
using System.Text.Json.Serialization;
using NetworkFilterActors.Parts;

namespace NetworkFilterActors;

/// <summary>The solver.</summary>
public enum FitMethod
{
    /// <summary>Taps eliminated, and a preconditioned quasi-Newton step on the weights.</summary>
    Newton,

    /// <summary>Algorithms 1 and 2 of Natali, Coutino and Leus.</summary>
    Paper,

    /// <summary>The user's own: <see cref="FitOptions.Program"/>.</summary>
    Program,

    /// <summary>With no coordinator: each node follows the gradient of one block of rows after another.</summary>
    Diffusion,

    /// <summary>With no coordinator: gradient tracking on all the rows.</summary>
    Tracking,
}

/// <summary>What the nodes shift.</summary>
public enum PassMode
{
    /// <summary>The samples, in every pass.</summary>
    Samples,

    /// <summary>
    /// Impulse responses, after one flood of the inputs. A pass then costs the same for any number of samples.
    /// </summary>
    Condensed,
}

/// <summary>Where a descent begins.</summary>
public enum StartKind
{
    /// <summary>The unweighted adjacency matrix: the paper's start A.</summary>
    Adjacency,

    /// <summary>The unweighted Laplacian: the paper's start L.</summary>
    Laplacian,

    /// <summary>The K candidates of the paper's appendix.</summary>
    Candidates,

    /// <summary>The weights that commute best with a locally regressed filter.</summary>
    Commutation,

    /// <summary>Unit weights, with the order raised from 1 to K.</summary>
    Raise,

    /// <summary>Unit weights.</summary>
    Unit,

    /// <summary>Seeded random weights.</summary>
    Random,

    /// <summary>The weights in <see cref="FitOptions.InitialWeights"/>.</summary>
    Given,
}

/// <summary>What to fit, and when to stop. A null value leaves the choice to the solver.</summary>
public sealed record FitOptions
{
    /// <summary>The filter order K, or null to choose it by validation.</summary>
    public int? Order
    {
        get => field ?? (Dynamics is null ? null : 1);
        init;
    }

    /// <summary>The highest order tried when <see cref="Order"/> is null.</summary>
    public int MaxOrder { get; init; } = 8;

    /// <summary>The family of S, or null to choose it by validation.</summary>
    public ShiftFamily? Shift
    {
        get => field ?? (Dynamics is null ? null : ShiftFamily.Laplacian);
        init;
    }

    /// <summary>The solver.</summary>
    public FitMethod Method
    {
        get => Program is null ? field : FitMethod.Program;
        init;
    }

    /// <summary>An algorithm of your own, which the nodes run in place of any solver.</summary>
    [JsonIgnore]
    public UserProgram? Program { get; init; }

    /// <summary>
    /// Checked after every iteration. The first that is broken ends the fit with an <see cref="InvariantException"/>.
    /// </summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public IReadOnlyList<Invariant> Invariants { get; init; } = [];

    /// <summary>What a node program finds in <see cref="NodeFacts.Options"/>.</summary>
    public IReadOnlyDictionary<string, string> ProgramOptions { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>What the nodes shift, or null for whichever is estimated to be cheaper.</summary>
    public PassMode? Passes { get; init; }

    /// <summary>Whether outliers are discounted; null does so if the residuals show them.</summary>
    public bool? Robust { get; init; }

    /// <summary>
    /// Which signals are noisy. Null takes both where the residuals show it, unless it is a series without drives.
    /// </summary>
    public NoisySignals? Noise { get; init; }

    /// <summary>Whether quiet sensors count for more.</summary>
    public NodeNoiseMode NodeNoise { get; init; }

    /// <summary>The noise in X, if it is known.</summary>
    public Deviation? NoiseX { get; init; }

    /// <summary>The noise in Y, if it is known.</summary>
    public Deviation? NoiseY { get; init; }

    /// <summary>Drops every sample with a missing input, in place of guessing that input.</summary>
    public bool DropGaps { get; init; }

    /// <summary>
    /// Whether to look for outliers, give intervals and test the model; null does so where it costs little beside the
    /// fit.
    /// </summary>
    public bool? Checks { get; init; }

    /// <summary>
    /// Chooses among the wider models too, by validation. Parts that other options settle stay as given.
    /// </summary>
    public bool Widen
    {
        get => field && Dynamics is null;
        init;
    }

    /// <summary>Whether the model is x = h(S) y. Null means no, unless <see cref="Widen"/> finds it.</summary>
    public bool? Inverse { get; init; }

    /// <summary>Whether each output has a constant added. Null means no, unless <see cref="Widen"/> finds it.</summary>
    public bool? Bias { get; init; }

    /// <summary>
    /// Whether each node's signals are divided by its input's spread. Null means no, unless <see cref="Widen"/>
    /// finds it.
    /// </summary>
    public bool? ScaleNodes { get; init; }

    /// <summary>How many rows of inputs each output depends on. Null means 1, unless it is chosen.</summary>
    public int? Lags { get; init; }

    /// <summary>Chooses <see cref="Lags"/> by validation.</summary>
    public bool ChoosesLags { get; init; }

    /// <summary>The period of a series' season, in rows; 0 for none. Null means none, unless it is found.</summary>
    public double? Season { get; init; }

    /// <summary>Finds <see cref="Season"/>, and perhaps a second one, by validation.</summary>
    public bool FindsSeason { get; init; }

    /// <summary>
    /// Gives each node of a series a damped trend. Null means no, unless <see cref="Widen"/> finds one.
    /// </summary>
    public bool? Trend { get; init; }

    /// <summary>Periods to try beside those that the data shows, such as the rows in a day and in a year.</summary>
    public IReadOnlyList<double> LikelySeasons { get; init; } = [];

    /// <summary>
    /// When the rows of a series are. A model with seasons or a trend keeps it, so that it can place later rows.
    /// </summary>
    public SeriesClock? Clock { get; init; }

    /// <summary>Weights of some edges. They fix the scale, so that all weights are in their units.</summary>
    public IReadOnlyList<WeightedEdge>? KnownWeights { get; init; }

    /// <summary>Nodes that are moved from outside. They act on their neighbours, and have no equation.</summary>
    public IReadOnlyList<string> Boundary { get; init; } = [];

    /// <summary>Fits a series as a physical network. It implies a Laplacian of order 1.</summary>
    public DynamicsOrder? Dynamics { get; init; }

    /// <summary>Heat capacities or masses, by node. The other nodes learn theirs.</summary>
    public IReadOnlyDictionary<string, double>? Capacities { get; init; }

    /// <summary>Under the first order, each node also loses to surroundings that are constant.</summary>
    public bool Leak { get; init; }

    /// <summary>The time between rows, where <see cref="Clock"/> does not tell it.</summary>
    public TimeSpan? Step { get; init; }

    /// <summary>The rows over which the nodes smooth their signals; null to choose that from the data.</summary>
    public int? Window { get; init; }

    /// <summary>
    /// For a series, the steps ahead whose errors the model must know. Null leaves a plain model without any.
    /// </summary>
    public int? Horizon { get; init; }

    /// <summary>Seeds every random choice.</summary>
    public int Seed { get; init; }

    /// <summary>
    /// Weight steps allowed for each start. The default is 500 for Newton and 200 for the paper's method.
    /// </summary>
    public int? MaxIterations { get; init; }

    /// <summary>Stops as soon as the training NMSE is at most this.</summary>
    public double? TargetNmse { get; init; }

    /// <summary>The run ends with its best model so far, rather than send more bytes than this.</summary>
    public long? MaxBytes { get; init; }

    /// <summary>Likewise after this time, which is virtual under simulation.</summary>
    public TimeSpan? MaxTime { get; init; }

    /// <summary>A start has converged when its steps lower the cost by less than this fraction of it.</summary>
    public double Tolerance { get; init; } = DefaultTolerance;

    internal const double DefaultTolerance = 1e-7;

    /// <summary>The starts to run, or null for the method's own.</summary>
    public IReadOnlyList<StartKind>? Starts { get; init; }

    /// <summary>
    /// How many random starts to run. Null lets Newton add some to small problems that it cannot fit exactly.
    /// </summary>
    public int? RandomStarts { get; init; }

    /// <summary>One more start: a weight for each entry of <see cref="Graph.Edges"/>.</summary>
    public IReadOnlyList<double>? InitialWeights { get; init; }

    /// <summary>The tail of the samples, as a fraction, that the fit never sees and is scored on.</summary>
    public double Holdout { get; init; }

    /// <summary>
    /// The tail of the remaining samples, as a fraction, that chooses the model and when to stop; 0 turns early
    /// stopping off. The default is 0.2 for a series or an automatic choice, and 0 otherwise.
    /// </summary>
    public double? Validation { get; init; }

    /// <summary>
    /// Newton adds L1 |w|_1 / (sqrt(E) |w|_2) to the NMSE. The ratio makes the penalty independent of the scale of S.
    /// </summary>
    public double L1 { get; init; }

    /// <summary>The paper's trust radius at inner step l is Rho RhoDecay^l, for weights that start at mean 1.</summary>
    public double Rho { get; init; } = 0.2;

    /// <summary>See <see cref="Rho"/>.</summary>
    public double RhoDecay { get; init; } = 0.9;

    /// <summary>A factor on the trust radius for each entry of <see cref="Graph.Edges"/>.</summary>
    public IReadOnlyList<double>? RhoPerEdge { get; init; }

    /// <summary>The most steps of the paper's Algorithm 2 between two tap fits.</summary>
    public int InnerIterations { get; init; } = 5;

    /// <summary>Samples the run for the report's replay.</summary>
    internal bool RecordsReplay { get; init; }

    /// <summary>The nodes run a program, with no coordinator.</summary>
    internal bool IsLeaderless => Method is not (FitMethod.Newton or FitMethod.Paper);

    /// <summary>The run is one of several methods that were given the same options.</summary>
    internal bool IsCompared { get; init; }

    internal int StepBudget => MaxIterations ?? (Method == FitMethod.Paper ? 200 : 500);

    /// <summary>How far an input is taken to reach while the order is not known.</summary>
    internal int LikelyOrder => Order ?? Math.Min(3, MaxOrder);

    internal bool ChoosesModel => Order is null || Shift is null || Widen || ChoosesLags || FindsSeason;

    /// <summary>Rows must then keep their places in time, so none is dropped for its gaps.</summary>
    internal bool NeedsEveryRow(Problem problem) =>
        Compatibility.DemandsOf(this, problem.Kind).Any(demand => demand.Needs.HasFlag(Needs.EveryRow));

    internal bool HasBudget => MaxBytes is not null || MaxTime is not null;

    /// <summary>The loss is to allow for noise as the user has described it.</summary>
    internal bool ModelsNoise => NoiseX is { IsZero: false } || NoiseY is not null || Noise == NoisySignals.Both;
}
