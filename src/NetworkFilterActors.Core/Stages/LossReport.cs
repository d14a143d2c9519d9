using NetworkFilterActors.Graphs;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>Names what was written off, and marks the weights that no remaining output depends on.</summary>
internal sealed class LossReport(Topology topology, Losses losses, Survivors survivors)
{
    /// <summary>Whether this report accounts for the weights that are open.</summary>
    public bool Explains => !survivors.AreAll;

    public string[] Nodes =>
        [.. losses.Nodes.Select(node => topology.GraphIndex[node]).Order().Select(node => topology.Graph.Nodes[node])];

    public (string From, string To)[] Links =>
        [.. losses.LinksAlone.Select(link => (topology.Name(link.Low), topology.Name(link.High)))];

    public WeightInterval[] Open(FilterModel model, WeightInterval[] intervals) =>
        Explains
            ?
            [
                .. intervals.Zip(OpenEdges(model, intervals), (interval, isOpen) =>
                    isOpen ? new WeightInterval(false, null, null) : interval
                ),
            ]
            : intervals;

    /// <summary>
    /// The open weights stay wherever the descent left them, so the others alone get the mean magnitude 1.
    /// </summary>
    public (FilterModel Model, WeightInterval[] Intervals) OnTheDeterminedScale(
        FilterModel model,
        WeightInterval[] intervals
    )
    {
        double mean = model
            .Weights.Where((_, edge) => intervals[edge].IsDetermined != false)
            .Select(Math.Abs)
            .DefaultIfEmpty()
            .Average();
        if (!Explains || mean == 0)
        {
            return (model, intervals);
        }

        double[] Raised(IReadOnlyList<double> taps) => [.. taps.Select((tap, k) => tap * Math.Pow(mean, k))];
        return (
            model with
            {
                Weights = [.. model.Weights.Select(weight => weight / mean)],
                Diagonal = model.Diagonal?.Select(entry => entry / mean).ToArray(),
                Taps = Raised(model.Taps),
                EarlierTaps = [.. model.EarlierTaps.Select(Raised)],
            },
            Array.ConvertAll(intervals, interval =>
                interval with
                {
                    Low = interval.Low / mean,
                    High = interval.High / mean,
                }
            )
        );
    }

    public IEnumerable<string> Warnings(FilterModel model, WeightInterval[] intervals)
    {
        if (!Explains)
        {
            yield break;
        }

        static string? Named(string[] names, string noun) =>
            names.Length == 0 ? null : $"{Plural.Of(names.Length, noun)} ({Plural.FirstFew(names, most: 10)})";
        string?[] lost =
        [
            Named([.. Nodes.Select(name => $"'{name}'")], "node"),
            Named([.. Links.Select(link => $"'{link.From}'-'{link.To}'")], "link"),
        ];
        int openEdges = intervals.Count(interval => interval.IsDetermined == false);
        yield return $"Lost {string.Join(" and ", lost.OfType<string>())} for good. The "
            + $"outputs of {100 * (1 - survivors.Share):G2}% of the nodes "
            + "were left out of the fit and its NMSE, and "
            + $"{Plural.Of(openEdges, "weight is", "weights are")} no longer determined.";
        if (survivors.Reach < model.Order - 1)
        {
            yield return "Nearly every output depends on what was lost, and some of them had to stay in the fit. "
                + "All the weights may be off.";
        }
    }

    /// <summary>
    /// An edge with no output at either end shows only in products with others, and counts as open unless the checks
    /// found otherwise.
    /// </summary>
    private bool[] OpenEdges(FilterModel model, IReadOnlyList<WeightInterval> intervals)
    {
        int[] all = [.. Enumerable.Range(0, topology.Count)];
        bool[] isMuted = Within(
            survivors.Reach,
            Array.ConvertAll(all, node => losses.Nodes.Contains(node) || losses.CutOff(topology, node).Length > 0)
        );
        bool[] isSeen = Within(model.Order - 1, Array.ConvertAll(isMuted, muted => !muted));
        int[] number = topology.InGraphOrder(all);
        bool IsOpen(int a, int b, bool? isDetermined) =>
            losses.Cuts(a, b) || !(isSeen[a] || isSeen[b]) || !(isDetermined ?? !(isMuted[a] && isMuted[b]));
        return
        [
            .. model.Edges.Zip(intervals, (edge, interval) =>
                IsOpen(number[edge.Source], number[edge.Target], interval.IsDetermined)
            ),
        ];
    }

    /// <summary>The nodes within some hops of the marked ones, along the links that are left.</summary>
    private bool[] Within(int hops, bool[] marked)
    {
        for (int hop = 0; hop < hops; hop++)
        {
            bool[] before = marked;
            bool Touches(int node) =>
                topology.Neighbours(node).ToArray().Any(other => before[other] && !losses.Cuts(node, other));
            marked = [.. before.Select((isMarked, node) => isMarked || Touches(node))];
        }

        return marked;
    }
}
