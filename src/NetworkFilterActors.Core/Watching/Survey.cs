namespace NetworkFilterActors.Watching;

/// <summary>
/// Learns how far a disturbance at this node or at a neighbour shows in the residuals. Each node builds its impulse
/// responses S^k e from its neighbours', one power for each exchange, and lists them with the weighting of every node
/// that they reach.
/// </summary>
internal sealed class Survey
{
    private readonly NodeShare _share;

    /// <summary>By a node's number: its weighting, and then each power's entry there.</summary>
    private readonly Dictionary<double, double[]> _own = [];
    private readonly Dictionary<double, double[]>[] _theirs;
    private int _powers = 1;

    public Survey(NodeShare share, double weighting)
    {
        _share = share;
        _theirs = Array.ConvertAll(share.NeighbourIds, _ => new Dictionary<double, double[]>());
        Entry(_own, share.Id, weighting)[1] = 1;
    }

    /// <summary>The largest <see cref="Threshold.Excess"/> that it has heard of.</summary>
    public double Excess { get; set; }

    public double[] Table() => [.. _own.SelectMany(entry => entry.Value.Take(1 + _powers).Prepend(entry.Key))];

    public void Hear(int neighbour, ReadOnlySpan<double> table)
    {
        _theirs[neighbour].Clear();
        for (int at = 0; at + 2 + _powers <= table.Length; at += 2 + _powers)
        {
            table.Slice(at + 2, _powers).CopyTo(Entry(_theirs[neighbour], table[at], table[at + 1]).AsSpan(1));
        }
    }

    public bool HasHeard(int neighbour) => _theirs[neighbour].Count > 0;

    /// <summary>S^(k+1) e is the sum of S^k e_j over this node's column of S.</summary>
    public void Raise()
    {
        double diagonal = _share.WholeDiagonal();
        foreach (double[] entry in _own.Values)
        {
            entry[_powers + 1] = diagonal * entry[_powers];
        }

        foreach ((int neighbour, Dictionary<double, double[]> table) in _theirs.Index())
        {
            foreach ((double id, double[] entry) in table)
            {
                Entry(_own, id, entry[0])[_powers + 1] += _share.Entry(_share.Outward[neighbour]) * entry[_powers];
            }
        }

        _powers++;
    }

    public double WeightingOf(int neighbour) =>
        _theirs[neighbour].GetValueOrDefault(_share.NeighbourIds[neighbour])?[0] ?? 0;

    /// <summary>The weighted squares that a unit error in this node's latest input leaves in the residuals.</summary>
    public double InputCurvature() =>
        _own.Values.Sum(entry =>
            entry[0] * Math.Pow(Enumerable.Range(0, _powers).Sum(k => _share.Taps[k] * entry[1 + k]), 2)
        );

    /// <summary>
    /// The weighted products of the responses of an edge's ends. Place 2k is this node's power k, and 2k + 1 the
    /// neighbour's.
    /// </summary>
    public void WriteGram(int neighbour, Span<double> gram)
    {
        int size = 2 * _share.Order;
        Span<double> responses = stackalloc double[size];
        gram.Clear();
        foreach ((double id, double[] own) in _own)
        {
            WriteResponses(neighbour, id, responses);
            for (int cell = 0; cell < gram.Length; cell++)
            {
                gram[cell] += own[0] * responses[cell / size] * responses[cell % size];
            }
        }
    }

    /// <summary>The same responses at one node.</summary>
    public void WriteResponses(int neighbour, double id, Span<double> responses)
    {
        (double[]? own, double[]? theirs) = (_own.GetValueOrDefault(id), _theirs[neighbour].GetValueOrDefault(id));
        for (int k = 0; k < _share.Order; k++)
        {
            (responses[2 * k], responses[2 * k + 1]) = (own?[1 + k] ?? 0, theirs?[1 + k] ?? 0);
        }
    }

    private double[] Entry(Dictionary<double, double[]> table, double id, double weighting)
    {
        ref double[]? entry = ref CollectionsMarshal.GetValueRefOrAddDefault(table, id, out _);
        entry ??= new double[_share.Order + 2];
        entry[0] = weighting;
        return entry;
    }
}
