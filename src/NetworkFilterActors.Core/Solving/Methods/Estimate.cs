using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;

namespace NetworkFilterActors.Solving.Methods;

/// <summary>Where one fit of the weighted samples has ended.</summary>
/// <param name="Objective">The family, the order and the weighted samples.</param>
/// <param name="Starts">Every start.</param>
internal sealed record Estimate(Objective Objective, IReadOnlyList<NamedDescent> Starts)
{
    private EdgeVector? _shift;

    /// <summary>A start that reached the target comes first, and then the lowest cost.</summary>
    public NamedDescent Best { get; } =
        Starts.MinBy(start => (start.Descent.Stop != StopReason.TargetReached, start.Descent.Point.Cost))!;

    /// <summary>The last fit in which the starts raced, if this one went on from its best.</summary>
    public Estimate? Race { get; init; }

    public Point Point => Best.Descent.Point;

    public Filter Filter => Point.Filter;

    public StopReason Stop => Best.Descent.Stop!.Value;

    public Unknowns Unknowns => Objective.Unknowns;

    public ShiftSpace Space => Objective.Space;

    public SampleWindow Window => Objective.Window;

    /// <summary>A pass of this model on the samples themselves, which no fault may spoil.</summary>
    public Pass OnSamples(FilteringPass kind, Weighting? weighting)
    {
        SampleWindow window = Window with
        {
            Weighting = weighting,
            Gains = Gains,
            Shifts = kind.ShiftsInputs ? Shifts : null,
            Noise = null,
            StaysOnSamples = true,
            IsAudit = true,
        };
        return window.Ask(kind, Shift);
    }

    /// <summary>Holds the drives' gains at their best for this model; null without drives.</summary>
    public Setup? Gains => field ??= Window.GainsUnder(Filter, Shift);

    /// <summary>Holds this model's shifted samples; null where one pass cannot form them.</summary>
    public Setup? Shifts =>
        Window.Equation.TakesOnePass && Filter.Order > 0
            ? field ??= new Setup(
                typeof(KeptShifts),
                (Window with { Weighting = null, Noise = null, StaysOnSamples = true, IsAudit = true }).Ask(
                    new KeepShiftsPass(Filter.Basis),
                    Shift
                )
            )
            : null;

    public EdgeVector Shift => _shift ??= Unknowns.Spread(Point.Weights);
}
