namespace NetworkFilterActors.Programs;

/// <summary>The mean of the nodes' vectors.</summary>
/// <param name="Values">The mean.</param>
/// <param name="Disagreement">
/// The root mean square of the nodes' differences from it, over its own. Where it is 0, over 1.
/// </param>
internal sealed record MeanVector(double[] Values, double Disagreement)
{
    /// <summary>Null if there are none, or if their lengths differ.</summary>
    public static MeanVector? Of(NodeEstimate[] estimates)
    {
        double[][] vectors = [.. estimates.Select(estimate => estimate.Vector).Where(own => own.Length > 0)];
        if (vectors.Length == 0 || vectors.Any(own => own.Length != vectors[0].Length))
        {
            return null;
        }

        var spread = new Spread();
        double[] mean = [.. vectors[0].Select((_, at) => spread.MeanOf(Array.ConvertAll(vectors, own => own[at])))];
        double size = mean.Sum(value => value * value);
        return new(mean, Math.Sqrt(spread.Squares / vectors.Length) / Math.Sqrt(size > 0 ? size : mean.Length));
    }

    /// <summary>Each metric's mean over the nodes that have published it.</summary>
    public static SortedDictionary<string, double> OfMetrics(NodeEstimate[] estimates) =>
        new(
            estimates
                .SelectMany(estimate => estimate.Metrics)
                .GroupBy(metric => metric.Key, metric => metric.Value)
                .ToDictionary(values => values.Key, values => values.Average()),
            StringComparer.Ordinal
        );
}
