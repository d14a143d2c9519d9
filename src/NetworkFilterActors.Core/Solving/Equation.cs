using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The part of a model that says which side the filter is on, and where its error is measured. This one is the paper's,
/// y = h(S) x.
/// </summary>
internal record Equation
{
    public static Equation Forward { get; } = new();

    /// <summary>In words; null for the paper's.</summary>
    public virtual string? Name => null;

    /// <summary>What it denies to the parts.</summary>
    public virtual Needs Denies => Needs.None;

    /// <summary>One pass evaluates the cost, so it can be condensed.</summary>
    public virtual bool TakesOnePass => true;

    /// <summary>Whether further starts and early stopping are worth trying.</summary>
    public virtual bool Explores => true;

    /// <summary>Whether the signals that the passes shift are taken to be noisy, without a test.</summary>
    public virtual bool ShiftsNoise => false;

    /// <summary>An evaluation takes at least as long as this many of the paper's model.</summary>
    public virtual double Work => 1;

    /// <summary>How many of the first taps are held at 0.</summary>
    public virtual int HeldTaps => 0;

    /// <summary>The signals as the passes take them.</summary>
    public virtual SignalView ViewOf(SignalView view) => view;

    /// <summary>Likewise for what is known of them.</summary>
    public virtual DataFacts FactsOf(DataFacts data) => data;

    /// <summary>The noise in X and Y, from that in the passes' inputs and outputs.</summary>
    public virtual NoiseLevels InXAndY(NoiseLevels levels) => levels;

    public virtual Task<Basis> BasisAsync(Unknowns unknowns, EdgeVector shift, int order) =>
        unknowns.BasisAsync(shift, order);

    public virtual Objective ObjectiveOn(SolverContext context, Unknowns unknowns, int order, SampleWindow window) =>
        window.Noise is null
            ? new Objective(context, unknowns, order, window)
            : new NoisyObjective(context, unknowns, order, window);

    /// <summary>A pass about the model's filter, as the nodes can answer it.</summary>
    public virtual Pass Put(Pass pass) => pass;

    /// <summary>
    /// The same model with its error measured on y, where this one measures it elsewhere and the data allows that.
    /// </summary>
    public virtual Equation? OnOutputs(DataFacts data, Coordinator coordinator) => null;

    /// <summary>The same model, as one pass evaluates it.</summary>
    public virtual Equation Local => this;
}
