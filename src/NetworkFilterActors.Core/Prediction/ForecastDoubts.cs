namespace NetworkFilterActors.Prediction;

/// <summary>What a reader of a forecast must be told.</summary>
internal static class ForecastDoubts
{
    /// <summary>An instability that grows by less than this factor within the horizon does no harm.</summary>
    private const double HarmlessGrowth = 2;

    public static IEnumerable<string> OfModel(FilterModel model, int horizon)
    {
        if (model.Errors?.Unobserved is [_, ..] unobserved)
        {
            yield return $"There is no forecast for {Names(model, unobserved)}, where the model has seen no value.";
        }

        if (
            horizon > 1
            && model is { Offsets: not null, Dynamics: null }
            && Stability.Of(model) is var stability
            && Math.Pow(stability.Growth, horizon) > HarmlessGrowth
        )
        {
            string held =
                stability.LastMovingStep < horizon
                    ? $"The forecast is held still after step {stability.LastMovingStep}. "
                    : "";
            yield return "The model is unstable: "
                + $"it multiplies a departure from the usual level by {stability.Growth:G3} in each step. "
                + $"{held}Do not trust the later steps or their intervals. "
                + "Use fewer --lags, more rows or a shorter --horizon.";
        }
    }

    /// <summary>Names the nodes whose forecasts begin from an estimate; null if there is none.</summary>
    public static string? OfLastRow(FilterModel model, Problem series)
    {
        int[] silent =
        [
            .. Enumerable
                .Range(0, series.Inputs.Count)
                .Where(node => double.IsNaN(series.Inputs[node][^1]))
                .Except(model.Errors?.Unobserved ?? []),
        ];
        return silent is []
            ? null
            : $"The last value is missing at {Names(model, silent)}. "
                + "The forecast there begins from an estimate, and has wider intervals.";
    }

    private static string Names(FilterModel model, IEnumerable<int> nodes) =>
        Plural.FirstFew([.. nodes.Select(node => $"'{model.Graph.Nodes[node]}'")]);
}
