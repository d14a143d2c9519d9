using System.Text.Json.Serialization;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Parts;

/// <summary>
/// Something that a model has around its filter. A value of this type is only its form, such as the length of a cycle.
/// Its numbers are each node's own. The members follow a part's life: it is asked for or found, learnt at the nodes,
/// stored in a model, and applied from there.
/// </summary>
[JsonConverter(typeof(ByKind<Part>))]
internal abstract record Part
{
    /// <summary>What a function of time needs.</summary>
    protected const Needs OfTime =
        Needs.Coordinator | Needs.Series | Needs.EveryRow | Needs.OwnTime | Needs.Samples | Needs.SeveralForms;

    /// <summary>One of each kind, in the order in which a model has them.</summary>
    public static Part[] Kinds { get; } =
    [
        new MeanPart(),
        new BiasPart(),
        new ScalePart(),
        new LagsPart(),
        new TrendPart(),
        new SeasonPart(),
        new DynamicsPart(),
        new DrivesPart(),
    ];

    /// <summary>What the trace calls it, if anything. Checkpoints store this too, so it must never change.</summary>
    public virtual string? Label => null;

    /// <summary>Its option, and what it needs of a fit.</summary>
    public abstract Demand Demand { get; }

    /// <summary>What it denies to the rest of a fit, if anything.</summary>
    public virtual Restriction? Restriction => null;

    public virtual PartTraits Traits => PartTraits.None;

    /// <summary>How many rows at the start it makes inputs only.</summary>
    public virtual int History => 0;

    /// <summary>How many <see cref="Columns"/> it has.</summary>
    public virtual int ColumnCount => 0;

    /// <summary>The part of this kind that a fit begins with, if any.</summary>
    public virtual Part? AskedBy(FitOptions options, DataKind? data) => null;

    /// <summary>What the options demand of this kind, by giving it or by asking for it to be found.</summary>
    public virtual Demand? DemandOf(FitOptions options, DataKind? data) => AskedBy(options, data)?.Demand;

    /// <summary>Whether the options leave the form of this kind to <see cref="ChooseAsync"/>.</summary>
    public virtual bool IsSought(IPartSearch search) => false;

    /// <summary>The parts with this kind added or changed, if that helps even on fixed weights.</summary>
    public virtual Task<ModelParts> ChooseAsync(ModelParts parts, IPartSearch search) => Task.FromResult(parts);

    /// <summary>The part of this kind that --widen should try next, by a whole fit, if any.</summary>
    public virtual Part? Candidate(ModelParts parts, FitOptions options) => null;

    /// <summary>
    /// Functions of time. A node regresses its series on those of all parts at once, and keeps the rest.
    /// </summary>
    /// <param name="rows">How many rows they must have.</param>
    /// <param name="learnt">How many of those the regression sees.</param>
    public virtual IEnumerable<double[]> Columns(int rows, int learnt) => [];

    /// <summary>Learns whatever else it takes out of one node's signals.</summary>
    public virtual void Learn(ViewedSignals node) { }

    /// <summary>The model with what the nodes have learnt of this part.</summary>
    public virtual FilterModel Store(FilterModel model, LearntPart learnt) => model;

    /// <summary>The parts of this kind that a finished model has.</summary>
    public virtual IEnumerable<FittedPart> StoredIn(FilterModel model) => [];

    /// <summary>What a node's signals are divided by on their way to the filter, given its numbers.</summary>
    public virtual double UnitOf(double[] numbers) => 1;

    /// <summary>Adds its share of what is taken from the inputs and added to the outputs.</summary>
    /// <param name="numbers">Each node's.</param>
    /// <param name="levels">By node and row.</param>
    /// <param name="firstRow">How many rows after the first training row they begin.</param>
    /// <param name="step">The levels are for so many rows after those.</param>
    public virtual void AddLevels(double[][] numbers, double[][] levels, long firstRow, int step) { }

    /// <summary>Adds what it gives to one node's outputs beside the filter, on the filter's scale.</summary>
    public virtual void AddEffects(double[] numbers, double unit, double[] outputs, OutsideInput outside) { }

    protected IEnumerable<FittedPart> WithOneNumber(IReadOnlyList<double>? byNode) =>
        byNode is null ? [] : [new(this, [.. byNode.Select(double[] (number) => [number])])];
}

/// <summary>The value of one of a node's outside inputs in one row.</summary>
internal delegate double OutsideInput(int index, int row);

/// <summary>What the passes and the search must know of a part.</summary>
[Flags]
internal enum PartTraits
{
    None = 0,

    /// <summary>What it takes out of a row depends on the row's place in time.</summary>
    FollowsTime = 1,

    /// <summary>Each node's residuals have their mean taken out.</summary>
    CentresResiduals = 2,

    /// <summary>The nodes fit the gains of their own terms in every pass.</summary>
    HasOwnTerms = 4,

    /// <summary>
    /// Validation errors stay on the filter's scale, since the signals' own units are not comparable.
    /// </summary>
    ValidatesInItsUnits = 8,

    /// <summary>A later kind can hide it or pass for it, so a search returns to it.</summary>
    IsChosenTwice = 16,
}

/// <summary>A part of a finished model, with its numbers at each node.</summary>
internal sealed record FittedPart(Part Part, double[][] Numbers);

/// <summary>What a part is stored from. The lists follow the graph's nodes.</summary>
/// <param name="Levels">All that each node has reported.</param>
/// <param name="Factors">Each node's factors on this part's columns.</param>
/// <param name="Gains">Each node's gains on its own terms.</param>
/// <param name="Problem">The signals as they were given.</param>
/// <param name="Samples">How many samples the nodes learnt from.</param>
/// <param name="Rows">How many rows those span.</param>
internal sealed record LearntPart(
    NodeLevels[] Levels,
    double[][] Factors,
    double[][] Gains,
    Problem Problem,
    int Samples,
    int Rows
);
