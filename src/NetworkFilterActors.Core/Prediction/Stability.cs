using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Prediction;

/// <summary>What a model of a series does, left to itself, with a departure from the usual level.</summary>
/// <param name="Growth">
/// The factor by which the departure grows in a step, in the long run. Above 1 the model is unstable.
/// </param>
internal readonly record struct Stability(double Growth)
{
    /// <summary>No model that was fitted to the past can vouch for growth beyond this factor.</summary>
    private const double MostGrowth = 10;

    /// <summary>
    /// The growth is measured over two stretches of this many steps, after one in which the other modes fade.
    /// </summary>
    private const int Stretch = 50;

    /// <summary>A departure that has shrunk to this share hides no mode that grows.</summary>
    private const double Faded = 1e-8;

    /// <summary>After this step, a forecast keeps the departure that it has reached.</summary>
    public int LastMovingStep =>
        Growth > 1 ? (int)Math.Clamp(Math.Log(MostGrowth, Growth), 1, int.MaxValue) : int.MaxValue;

    /// <summary>A power iteration from a seeded departure.</summary>
    public static Stability Of(FilterModel model)
    {
        var bare = new FilterModel(model.Graph, model.Shift, model.Weights, model.Taps)
        {
            Diagonal = model.Diagonal,
            EarlierTaps = model.EarlierTaps,
        };
        var random = new SeededRandom(0);
        double[][] rows = [.. model.Graph.Nodes.Select(_ => random.Gaussians(model.Lags, 1))];
        List<double> logSizes = [Normalize(rows)];
        while (logSizes.Count < 3 * Stretch)
        {
            rows = [.. rows.Zip(bare.Predict(rows), double[] (node, next) => [.. node[1..], next[^1]])];
            logSizes.Add(logSizes[^1] + Normalize(rows));
            if (!(logSizes[^1] - logSizes[0] > Math.Log(Faded)))
            {
                return new Stability(0);
            }
        }

        double MeanOf(int stretch) => logSizes.Skip(stretch * Stretch).Take(Stretch).Average();
        return new Stability(Math.Exp((MeanOf(2) - MeanOf(1)) / Stretch));
    }

    /// <summary>Scales the rows to a size of 1, and returns the logarithm of the size that they had.</summary>
    private static double Normalize(double[][] rows)
    {
        double size = Math.Sqrt(rows.Sum(node => Simd.Dot(node, node)));
        for (int node = 0; node < rows.Length; node++)
        {
            rows[node] = Array.ConvertAll(rows[node], value => value / size);
        }

        return Math.Log(size);
    }
}
