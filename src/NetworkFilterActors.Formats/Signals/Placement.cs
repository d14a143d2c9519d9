namespace NetworkFilterActors.Formats.Signals;

/// <summary>Collects values at their positions in time. Where none is placed, the value is missing.</summary>
internal sealed class Placement
{
    private readonly bool _averages;
    private readonly Dictionary<(int Node, int Position), int> _counts = [];

    /// <param name="nodes">The nodes.</param>
    /// <param name="positions">The positions.</param>
    /// <param name="averages">Whether different values at one position give their mean, rather than a conflict.</param>
    public Placement(int nodes, int positions, bool averages)
    {
        Limits.RequireMemory(16.0 * nodes * positions, $"A table of {positions:N0} times and {nodes:N0} nodes");
        _averages = averages;
        Values = new double[nodes][];
        foreach (ref double[] node in Values.AsSpan())
        {
            node = new double[positions];
            Array.Fill(node, double.NaN);
        }
    }

    public double[][] Values { get; }

    /// <summary>How many values met an earlier one.</summary>
    public long Merged { get; private set; }

    /// <summary>False if another value is there already.</summary>
    public bool TryPlace(int node, int position, double value)
    {
        ref double held = ref Values[node][position];
        if (double.IsNaN(value) || double.IsNaN(held))
        {
            held = double.IsNaN(held) ? value : held;
            return true;
        }

        Merged++;
        if (_averages)
        {
            int count = _counts.GetValueOrDefault((node, position), 1) + 1;
            _counts[(node, position)] = count;
            held += (value - held) / count;
        }

        return _averages || held == value;
    }
}
