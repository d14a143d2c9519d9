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

        // Welford's update, under which equal vectors leave exactly no squares.
        double[] mean = new double[vectors[0].Length];
        double squares = 0;
        foreach ((int before, double[] own) in vectors.Index())
        {
            for (int at = 0; at < mean.Length; at++)
            {
                double difference = own[at] - mean[at];
                mean[at] += difference / (before + 1);
                squares += difference * (own[at] - mean[at]);
            }
        }

        double size = mean.Sum(value => value * value);
        return new(mean, Math.Sqrt(squares / vectors.Length) / Math.Sqrt(size > 0 ? size : mean.Length));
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
