using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>
/// What a part may ask while it chooses its own form. Every trial is on fixed weights, and so is quick.
/// </summary>
internal interface IPartSearch
{
    FitOptions Options { get; }

    SamplePlan Samples { get; }

    /// <summary>Whatever the options leave open of a series' model is to be found.</summary>
    bool WidensSeries => Options.Widen && Samples.IsSeries;

    /// <summary>The errors on each fold, the latest first. There are none if the parts cannot be validated.</summary>
    Task<FoldErrors[]> ErrorsAsync(ModelParts parts);

    /// <summary>Whether one error is below another by more than chance would make it.</summary>
    bool IsClearlyBelow(double error, double other);

    /// <summary>Of candidates from the simplest on, the first that forecasts one step about as well as any.</summary>
    Task<ModelParts> SimplestGoodAsync(IEnumerable<ModelParts> candidates);

    /// <summary>Likewise far ahead, on the latest fold, which alone is forecast from earlier rows only.</summary>
    Task<ModelParts> SimplestGoodFarAheadAsync(IEnumerable<ModelParts> candidates);

    /// <summary>
    /// The periods that the nodes' spectra show, given the part that fits a period with some harmonics.
    /// </summary>
    Task<double[]> PeriodsAsync(Func<double, int, Part> cycle);
}

/// <summary>The squared errors on one fold's tail.</summary>
/// <param name="OneStep">Of the forecasts for the next row.</param>
/// <param name="FarAhead">Of the parts' levels alone, which forecasts fade to.</param>
internal readonly record struct FoldErrors(double OneStep, double FarAhead);
