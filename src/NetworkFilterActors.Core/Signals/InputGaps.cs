using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Signals;

/// <summary>Which samples are kept despite missing inputs, and how a node guesses at its own.</summary>
internal static class InputGaps
{
    /// <summary>Keeps the simpler way, which is to drop samples, from costing much of the data.</summary>
    private const double LeastShareOfWholeSamples = 0.8;

    /// <summary>
    /// The rows of the inputs that are samples. A row without any input is none. On a graph so small that a gap reaches
    /// most outputs, neither are the few rows that have one.
    /// </summary>
    public static int[] Kept(IReadOnlyList<double[]> inputs, int samples, Topology topology, FitOptions options)
    {
        int[] missing = new int[samples];
        foreach (double[] input in inputs)
        {
            for (int t = 0; t < samples; t++)
            {
                missing[t] += double.IsNaN(input[t]) ? 1 : 0;
            }
        }

        int[] whole = [.. Enumerable.Range(0, samples).Where(t => missing[t] == 0)];
        int[] notEmpty = [.. Enumerable.Range(0, samples).Where(t => missing[t] < inputs.Count)];
        bool areFew = whole.Length < notEmpty.Length && whole.Length >= LeastShareOfWholeSamples * notEmpty.Length;

        // An inverse model can be scored on y only where every input is known.
        bool dropsGaps = areFew && (options.Inverse == true || ReachesMost(topology, options.Order ?? 1));
        return dropsGaps || options.DropGaps ? whole : notEmpty;
    }

    /// <summary>
    /// Replaces each missing value by a guess from the node's own values, and returns each guess's likely error.
    /// </summary>
    /// <param name="values">One node's inputs.</param>
    /// <param name="training">How many of them, from the first, may be learnt from.</param>
    /// <param name="isSeries">A guess then fades from the last known value to the mean, and else is the mean.</param>
    /// <param name="usualSize">The size of an input, for a node that has none.</param>
    public static double[] Fill(double[] values, int training, bool isSeries, double usualSize)
    {
        double[] known = Array.FindAll(values[..training], double.IsFinite);
        double mean = known.Length > 0 ? known.Average() : 0;
        double variance =
            known.Length > 1 ? known.Average(value => (value - mean) * (value - mean)) : usualSize * usualSize;
        double memory = isSeries ? Correlation(values, training, mean, variance) : 0;

        double[] errors = new double[values.Length];
        double last = 0;
        double remembered = 0;
        for (int t = 0; t < values.Length; t++)
        {
            if (double.IsNaN(values[t]))
            {
                remembered *= memory;
                values[t] = mean + remembered * last;

                // Even a constant input's guess is marked as one.
                errors[t] = Math.Sqrt(variance * (1 - remembered * remembered)) + 1e-9 * usualSize;
            }
            else
            {
                last = values[t] - mean;
                remembered = 1;
            }
        }

        return errors;
    }

    private static bool ReachesMost(Topology topology, int order)
    {
        // Measuring the balls of a larger graph would cost time, and they would not cover half of it.
        const int LargestSmallGraph = 2000;
        return topology.Count <= LargestSmallGraph
            && 2 * BallSizes.Of(topology, order, int.MaxValue)!.Sum >= topology.Count * topology.Count;
    }

    private static double Correlation(double[] values, int training, double mean, double variance)
    {
        IEnumerable<double> products = Enumerable
            .Range(1, Math.Max(0, training - 1))
            .Select(t => (values[t] - mean) * (values[t - 1] - mean));
        return variance > 0
            ? Math.Clamp(products.Where(double.IsFinite).DefaultIfEmpty().Average() / variance, -1, 1)
            : 0;
    }
}
