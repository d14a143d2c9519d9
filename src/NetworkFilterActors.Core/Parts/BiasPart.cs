using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>A constant in each node's output. The filter is fitted between X and Y less their means.</summary>
internal sealed record BiasPart : Part
{
    public override string Label => "bias";

    public override Demand Demand => new("--bias", Needs.Coordinator | Needs.Pairs);

    public override PartTraits Traits => PartTraits.CentresResiduals;

    public override Part? AskedBy(FitOptions options, DataKind? data) => options.Bias == true ? this : null;

    public override Part? Candidate(ModelParts parts, FitOptions options) =>
        options.Bias is null && !parts.All.Contains(this) ? this : null;

    public override void Learn(ViewedSignals node) =>
        node.Levels = node.Levels with { InputMean = node.Inputs.Mean, OutputMean = node.Outputs.Mean };

    /// <summary>The mean output, less what the filter makes of the mean input.</summary>
    public override FilterModel Store(FilterModel model, LearntPart learnt)
    {
        double[][] means = [.. learnt.Levels.Select(node => Enumerable.Repeat(node.InputMean, model.Lags).ToArray())];
        double[][] filtered = model.Predict(means);
        return model with { Bias = [.. learnt.Levels.Zip(filtered, (node, output) => node.OutputMean - output[^1])] };
    }

    public override IEnumerable<FittedPart> StoredIn(FilterModel model) => WithOneNumber(model.Bias);

    public override void AddEffects(double[] numbers, double unit, double[] outputs, OutsideInput outside)
    {
        foreach (ref double output in outputs.AsSpan())
        {
            output += numbers[0] / unit;
        }
    }
}
