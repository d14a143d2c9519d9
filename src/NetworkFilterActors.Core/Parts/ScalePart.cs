using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>A unit for each node, which divides its X and its Y. It is the spread of X.</summary>
/// <param name="IsGiven">The user says that the nodes' units differ. Otherwise it is compared with no scaling.</param>
internal sealed record ScalePart(bool IsGiven = false) : Part
{
    public override string Label => "scaled";

    public override Demand Demand => new("--scale-nodes", Needs.Coordinator | Needs.AnyUnits);

    public override PartTraits Traits => IsGiven ? PartTraits.ValidatesInItsUnits : PartTraits.None;

    public override Part? AskedBy(FitOptions options, DataKind? data) =>
        options.ScaleNodes == true ? new ScalePart(IsGiven: true) : null;

    public override bool IsSought(IPartSearch search) => search is { WidensSeries: true, Options.ScaleNodes: null };

    public override Task<ModelParts> ChooseAsync(ModelParts parts, IPartSearch search) =>
        search.SimplestGoodAsync([parts, parts.With(this)]);

    public override Part? Candidate(ModelParts parts, FitOptions options) => options.ScaleNodes is null ? this : null;

    /// <summary>A node whose input is constant is measured by its output.</summary>
    public override void Learn(ViewedSignals node)
    {
        double[] spreads = [node.Inputs.Deviation, node.Outputs.Deviation, 1];
        node.Levels = node.Levels with { Unit = spreads.First(spread => spread > 0) };
    }

    public override FilterModel Store(FilterModel model, LearntPart learnt) =>
        model with
        {
            Scales = Array.ConvertAll(learnt.Levels, node => node.Unit),
        };

    public override IEnumerable<FittedPart> StoredIn(FilterModel model) => WithOneNumber(model.Scales);

    public override double UnitOf(double[] numbers) => numbers[0];
}
