using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>
/// Each output depends on so many rows of inputs. Their taps are the filter's, so the nodes keep no numbers.
/// </summary>
internal sealed record LagsPart(int Count = 2) : Part
{
    private static readonly int[] CountsToTry = [2, 3, 4, 6, 8, 12];

    public override string Label => $"{Count} lags";

    public override Demand Demand =>
        new("--lags", Needs.Coordinator | Needs.Newton | Needs.EveryRow | Needs.Samples | Needs.Forward);

    public override PartTraits Traits => PartTraits.IsChosenTwice;

    public override int History => Count - 1;

    public override Part? AskedBy(FitOptions options, DataKind? data) =>
        options.Lags is > 1 and var count ? new LagsPart(count) : null;

    public override Demand? DemandOf(FitOptions options, DataKind? data) =>
        options.ChoosesLags ? new("--lags auto", Demand.Needs | Needs.SeveralForms) : base.DemandOf(options, data);

    public override bool IsSought(IPartSearch search) =>
        search.Options.Lags is null && (search.Options.ChoosesLags || search.WidensSeries);

    public override Task<ModelParts> ChooseAsync(ModelParts parts, IPartSearch search) =>
        search.SimplestGoodAsync([
            parts.Without(this),
            .. CountsToTry.Select(count => parts.With(new LagsPart(count))),
        ]);

    public override Part? Candidate(ModelParts parts, FitOptions options) =>
        options.Lags is null && parts.History + 1 < Limits.Lags ? new LagsPart(parts.History + 2) : null;
}
