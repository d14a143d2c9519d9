using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>Collects a file's entries, and merges them into undirected edges.</summary>
internal sealed class GraphBuilder(Findings findings)
{
    /// <summary>A difference below this fraction of the weight is rounding.</summary>
    private const double Rounding = 1e-6;

    /// <summary>So is a one-sided entry below this fraction of the largest.</summary>
    private const double Negligible = 1e-14;

    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);
    private readonly List<string> _names = [];
    private readonly List<(int Low, int High, bool IsReversed, double Weight)> _entries = [];
    private HashSet<int>? _sources;
    private bool _hasWeights;
    private long _loops;
    private long _zeros;

    /// <summary>The file says that its entries have a direction, so a one-sided entry deserves a warning.</summary>
    public bool IsDirected { get; set; }

    /// <summary>The format says nothing of directions, so each entry may be one.</summary>
    public bool MayBeDirected { get; init; }

    /// <summary>What the file calls its weights, which tells whether one of 0 is an edge.</summary>
    public string? WeightName
    {
        get;
        set
        {
            field = value;
            HoldsDistances = value is not null && Headings.IsDistance(value);
        }
    }

    public bool HoldsDistances { get; private set; }

    public Findings Findings => findings;

    public int NodeCount => _names.Count;

    public bool Has(string name) => _numbers.ContainsKey(name);

    /// <summary>Whether edges lead to a node, and none from it. Ask only once all edges are in.</summary>
    public bool IsOnlyTarget(string name)
    {
        _sources ??= [.. _entries.Select(entry => entry.IsReversed ? entry.High : entry.Low)];
        return Has(name) && !_sources.Contains(Node(name));
    }

    public int Node(string name)
    {
        if (_numbers.TryAdd(name, _names.Count))
        {
            _names.Add(name);
            Limits.RequireAtMost(_names.Count, Limits.Nodes, "nodes");
            return _names.Count - 1;
        }

        return _numbers[name];
    }

    /// <summary>Declares the next node of a file that lists them.</summary>
    public void Declare(string name)
    {
        int before = NodeCount;
        if (Node(name) != before)
        {
            throw new InputException($"the node {NodeNames.Quote(name)} is listed twice.");
        }
    }

    public void Edge(int from, int to, double? weight)
    {
        _hasWeights |= weight is not (null or 1);
        if (from == to)
        {
            _loops++;
        }
        else if (weight == 0 && !HoldsDistances)
        {
            _zeros++;
        }
        else
        {
            _entries.Add((Math.Min(from, to), Math.Max(from, to), from > to, weight ?? 1));
            if (int.IsPow2(_entries.Count))
            {
                Limits.RequireAtMost(_entries.Count, 2L * Limits.Edges, "edge entries");
                Limits.RequireMemory(100.0 * _entries.Count, $"A graph of {_entries.Count:N0} or more entries");
            }
        }
    }

    public GraphData Build(Naming naming)
    {
        (List<(int, int)> edges, List<double> weights, int asymmetric) = Merge();
        if (edges.Count == 0)
        {
            throw new InputException(
                "the graph has no edges, so there are no weights to find. "
                    + "Self-loops and entries of weight 0 are not edges."
            );
        }

        ReportLeftOut(repeats: IsDirected ? 0 : _entries.Count - edges.Count);
        if (weights.TrueForAll(weight => weight < 0))
        {
            findings.Notes.Add("Every weight is negative, as in a Laplacian, so their magnitudes are the weights.");
            weights = weights.ConvertAll(Math.Abs);
        }

        string ofDirections =
            $"{Plural.Of(asymmetric, "edge is", "edges are")} directed or asymmetric. "
            + "The union of both directions is the support; --keep-directions keeps them apart.";
        findings.Warnings.AddRange(asymmetric > 0 ? [ofDirections] : []);
        return new GraphData(new Graph(_names, edges), naming, _hasWeights ? [.. weights] : null, findings)
        {
            AreDistances = HoldsDistances,
            WarningOnDirections = ofDirections,
            Arcs = Arcs(),
        };
    }

    private IEnumerable<WeightedEdge> Arcs()
    {
        int sign = _entries.TrueForAll(entry => entry.Weight < 0) ? -1 : 1;
        foreach ((int low, int high, bool isReversed, double weight) in _entries)
        {
            (int source, int target) = isReversed ? (high, low) : (low, high);
            yield return new WeightedEdge(source, target, sign * weight);
            if (!IsDirected && !MayBeDirected)
            {
                yield return new WeightedEdge(target, source, sign * weight);
            }
        }
    }

    /// <summary>One edge for each pair of nodes, with the mean of its entries.</summary>
    private (List<(int, int)> Edges, List<double> Weights, int Asymmetric) Merge()
    {
        _entries.Sort();
        double largest = _entries.Count == 0 ? 0 : _entries.Max(entry => Math.Abs(entry.Weight));
        List<(int, int)> edges = [];
        List<double> weights = [];
        int asymmetric = 0;
        for (int first = 0, end; first < _entries.Count; first = end)
        {
            (int low, int high, bool isReversed, double weight) = _entries[first];
            double sum = 0;
            for (end = first; end < _entries.Count && _entries[end].Low == low && _entries[end].High == high; end++)
            {
                sum += _entries[end].Weight;
            }

            bool hasBothDirections = isReversed != _entries[end - 1].IsReversed;
            bool isOneWay = IsDirected && !hasBothDirections;
            bool differs =
                hasBothDirections && Math.Abs(_entries[end - 1].Weight - weight) > Rounding * Math.Abs(weight);
            bool isNoise = isOneWay && !HoldsDistances && Math.Abs(weight) < Negligible * largest;
            if (!isNoise)
            {
                asymmetric += isOneWay || differs ? 1 : 0;
                edges.Add((low, high));
                weights.Add(sum / (end - first));
            }
        }

        return (edges, weights, asymmetric);
    }

    private void ReportLeftOut(int repeats)
    {
        if (_loops > 0)
        {
            findings.Notes.Add(
                $"Left out {Plural.Of(_loops, "self-loop or diagonal entry", "self-loops or diagonal entries")}."
            );
        }

        string zeros = Plural.Of(_zeros, "entry", "entries");
        if (_zeros > 0 && WeightName is { } name && !Headings.IsWeight(name))
        {
            findings.Warnings.Add(
                $"Left out {zeros} whose {NodeNames.Quote(name)} is 0, taking that for the weight. "
                    + "If they are edges, remove that column or name it 'distance'."
            );
        }
        else if (_zeros > 0)
        {
            findings.Notes.Add($"Left out {zeros} of weight 0.");
        }

        if (repeats > 0)
        {
            findings.Notes.Add(
                $"Merged {Plural.Of(repeats, "repeated or reversed entry", "repeated or reversed entries")}."
            );
        }
    }
}
