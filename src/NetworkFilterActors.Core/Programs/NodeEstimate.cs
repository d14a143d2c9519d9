using System.Collections.Immutable;

namespace NetworkFilterActors.Programs;

/// <summary>What one node has published. A weight of NaN, or an empty list, has not been.</summary>
internal sealed record NodeEstimate(double[] Weights, double[] Taps)
{
    private const int MostMetrics = 100;

    public static NodeEstimate None { get; } = new([], []);

    public double[] Vector { get; init; } = [];

    public ImmutableArray<KeyValuePair<string, double>> Metrics { get; init; } = [];

    public bool HasFilter => Taps.Length > 0 || !Array.TrueForAll(Weights, double.IsNaN);

    public bool IsEmpty => !HasFilter && Vector.Length + Metrics.Length == 0;

    public long Count => (long)Weights.Length + Taps.Length + Vector.Length + Metrics.Length;

    /// <summary>Refuses what could not be scored, or written as a column.</summary>
    public NodeEstimate Checked()
    {
        if (Taps.Length > Limits.Order + 1)
        {
            throw new ProgramException($"it published {Taps.Length} taps, and the highest order is {Limits.Order}.");
        }

        RequireModest(Weights, mayLack: true);
        RequireModest(Taps);
        RequireModest(Vector);
        foreach ((string name, double value) in Metrics)
        {
            RequireModest([value]);
            if (name.Length == 0 || !name.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '-' or ' '))
            {
                throw new ProgramException(
                    $"it published the metric '{name}'. A name has only letters, digits, spaces, '_' and '-'."
                );
            }
        }

        return this;
    }

    /// <summary>With what the node has published since.</summary>
    public NodeEstimate Then(NodeEstimate news)
    {
        double[] weights = news.Weights;
        for (int neighbour = 0; neighbour < Math.Min(weights.Length, Weights.Length); neighbour++)
        {
            weights[neighbour] = double.IsNaN(weights[neighbour]) ? Weights[neighbour] : weights[neighbour];
        }

        var merged = new NodeEstimate(weights.Length > 0 ? weights : Weights, news.Taps.Length > 0 ? news.Taps : Taps)
        {
            Vector = news.Vector.Length > 0 ? news.Vector : Vector,
            Metrics = news.Metrics.IsEmpty ? Metrics : [.. news.Metrics.UnionBy(Metrics, metric => metric.Key)],
        };
        return merged.Metrics.Length <= MostMetrics
            ? merged
            : throw new ProgramException($"it passed the limit of {MostMetrics} metrics.");
    }

    public IEnumerable<PublishedValue> Listed(string node, Func<int, string> neighbour) =>
        Weights
            .Select((weight, at) => new PublishedValue(node, "weight", neighbour(at), weight))
            .Where(weight => !double.IsNaN(weight.Value))
            .Concat(Taps.Select((tap, k) => new PublishedValue(node, "tap", $"{k}", tap)))
            .Concat(Vector.Select((value, at) => new PublishedValue(node, "vector", $"{at}", value)))
            .Concat(Metrics.Select(metric => new PublishedValue(node, "metric", metric.Key, metric.Value)));

    private static void RequireModest(ReadOnlySpan<double> values, bool mayLack = false)
    {
        foreach (double value in values)
        {
            if (Math.Abs(value) > Limits.Magnitude || (double.IsNaN(value) && !mayLack))
            {
                throw new ProgramException(
                    double.IsFinite(value)
                        ? $"it published {value:G3}, and the limit is {Limits.Magnitude:G1}. It may have diverged."
                        : $"it published {value}, and only finite numbers are allowed."
                );
            }
        }
    }
}
