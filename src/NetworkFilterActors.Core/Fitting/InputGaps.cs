using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Fitting;

/// <summary>
/// What missing inputs cost. While they are rare, their samples are dropped, which serves every order alike. Otherwise
/// only the outputs within reach of one are left out.
/// </summary>
internal sealed class InputGaps
{
    private const double LeastShareOfWholeSamples = 0.8;

    /// <summary>An automatic order may rise only while this share of the outputs, or so many a node, remain.</summary>
    private const double LeastShareOfOutputs = 0.25;
    private const int EnoughOutputs = 200;

    private const byte OutOfReach = byte.MaxValue;

    /// <summary>
    /// By node and kept sample, the hops to the nearest missing input. Null if whole samples are dropped.
    /// </summary>
    private readonly byte[][]? _hops;

    /// <param name="inputs">The inputs, in the graph's order.</param>
    /// <param name="samples">How many of them have an output.</param>
    /// <param name="topology">The graph.</param>
    /// <param name="options">The order, or its limit.</param>
    public InputGaps(double[][] inputs, int samples, Topology topology, FitOptions options)
    {
        int[] missing = MissingPerSample(inputs, samples);
        int[] whole = [.. Enumerable.Range(0, samples).Where(t => missing[t] == 0)];
        int[] notEmpty = [.. Enumerable.Range(0, samples).Where(t => missing[t] < inputs.Length)];
        Reach = options.Order ?? options.MaxOrder;
        Kept = whole.Length >= LeastShareOfWholeSamples * notEmpty.Length ? whole : notEmpty;
        if (Kept.Length == whole.Length)
        {
            return;
        }

        _hops = HopsToGaps(inputs, topology);
        double enough = topology.Count * Math.Min(EnoughOutputs, LeastShareOfOutputs * Kept.Length);
        while (options.Order is null && Reach > 1 && OutputsInTheClear() < enough)
        {
            Reach--;
        }
    }

    /// <summary>The rows of the inputs that are samples.</summary>
    public int[] Kept { get; }

    /// <summary>The highest order whose remaining outputs depend on no missing input.</summary>
    public int Reach { get; }

    /// <summary>
    /// Marks a node's outputs as missing where they depend on a missing input, and counts those that were not.
    /// </summary>
    public int Blank(int node, Span<double> outputs)
    {
        int blanked = 0;
        for (int i = 0; _hops is not null && i < outputs.Length; i++)
        {
            if (_hops[node][i] <= Reach && !double.IsNaN(outputs[i]))
            {
                outputs[i] = double.NaN;
                blanked++;
            }
        }

        return blanked;
    }

    private static int[] MissingPerSample(double[][] inputs, int samples)
    {
        int[] missing = new int[samples];
        foreach (double[] input in inputs)
        {
            for (int t = 0; t < samples; t++)
            {
                missing[t] += double.IsNaN(input[t]) ? 1 : 0;
            }
        }

        return missing;
    }

    private long OutputsInTheClear() => _hops!.Sum(node => (long)node.Count(hops => hops > Reach));

    /// <summary>Each round carries the news of a gap one hop further.</summary>
    private byte[][] HopsToGaps(double[][] inputs, Topology topology)
    {
        byte[] AtNode(int graphNode) =>
            Array.ConvertAll(Kept, t => double.IsNaN(inputs[graphNode][t]) ? (byte)0 : OutOfReach);
        byte[][] hops = Array.ConvertAll(topology.GraphIndex, AtNode);
        for (byte round = 1; round <= Reach; round++)
        {
            for (int node = 0; node < topology.Count; node++)
            {
                foreach (int neighbour in topology.Neighbours(node))
                {
                    Spread(hops[neighbour], hops[node], round);
                }
            }
        }

        return hops;
    }

    private static void Spread(byte[] from, byte[] to, byte round)
    {
        for (int i = 0; i < to.Length; i++)
        {
            if (from[i] == round - 1 && to[i] == OutOfReach)
            {
                to[i] = round;
            }
        }
    }
}
