namespace NetworkFilterActors.Formats.Signals;

/// <summary>Collects values at their positions in time. Where none is placed, the value is missing.</summary>
internal sealed class Placement
{
    private readonly HashSet<(int Node, int Position)> _missing = [];
    private readonly Dictionary<(int Node, int Position), int> _counts = [];

    /// <param name="nodes">The nodes.</param>
    /// <param name="positions">The positions.</param>
    /// <param name="averages">Whether different values at one position give their mean, rather than a conflict.</param>
    public Placement(int nodes, int positions, bool averages)
    {
        Limits.RequireMemory(16.0 * nodes * positions, $"A table of {positions:N0} times and {nodes:N0} nodes");
        Averages = averages;
        Values = new double[nodes][];
        foreach (ref double[] node in Values.AsSpan())
        {
            node = new double[positions];
            Array.Fill(node, double.NaN);
        }
    }

    public double[][] Values { get; }

    public bool Averages { get; }

    /// <summary>How many values had no row at all.</summary>
    public long Absent => Values.Sum(node => (long)node.AsSpan().Count(double.NaN)) - StillMissing().Count();

    /// <summary>How many values met an earlier one.</summary>
    public long Merged { get; private set; }

    /// <summary>The values, with 0 where there was no row. One that was given as missing stays so.</summary>
    public double[][] WithZeros()
    {
        (int Node, int Position)[] missing = [.. StillMissing()];
        Array.ForEach(Values, node => node.AsSpan().Replace(double.NaN, 0));
        Array.ForEach(missing, cell => Values[cell.Node][cell.Position] = double.NaN);
        return Values;
    }

    /// <summary>False if another value is there already.</summary>
    public bool TryPlace(int node, int position, double value)
    {
        ref double held = ref Values[node][position];
        if (double.IsNaN(value))
        {
            _missing.Add((node, position));
        }
        if (double.IsNaN(value) || double.IsNaN(held))
        {
            held = double.IsNaN(held) ? value : held;
            return true;
        }

        Merged++;
        if (Averages)
        {
            int count = _counts.GetValueOrDefault((node, position), 1) + 1;
            _counts[(node, position)] = count;
            held += (value - held) / count;
        }

        return Averages || held == value;
    }

    private IEnumerable<(int Node, int Position)> StillMissing() =>
        _missing.Where(cell => double.IsNaN(Values[cell.Node][cell.Position]));
}
