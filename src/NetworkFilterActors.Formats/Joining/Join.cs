using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>
/// Matches one file's nodes to another's: by name, and by position only where that cannot go wrong unseen.
/// </summary>
internal static class Join
{
    private const string GiveIds = "Add a header row of node names, or give their list with --ids FILE.";

    /// <summary>The graph on the signals' nodes, in their order and spelling.</summary>
    public static GraphData ToSignals(GraphData graph, SignalSet signals, string file, bool dropsUnmeasured)
    {
        (string[] names, int[] places) = (signals.Names, graph.Naming) switch
        {
            (_, Naming.None) => OntoMatrix(graph, signals, file),
            (null, Naming.Listed) => ByListing(graph, signals, file),
            (null, _) => ByNumber(graph, signals, file),
            ({ } given, _) => (given, ByName(graph, signals, file, dropsUnmeasured)),
        };
        return graph.Moved(names, places);
    }

    /// <summary>Another file's weights on a graph's edges. An edge that the file lacks gets the default.</summary>
    public static double[] WeightsOn(Graph graph, GraphData other, string otherFile, double absent) =>
        other.WeightsOn(graph, PlacesOn(graph, other, otherFile), absent);

    /// <summary>Another file's entries, with their directions, between the graph's nodes.</summary>
    public static WeightedEdge[] ArcsOn(Graph graph, GraphData other, string otherFile)
    {
        int[] places = PlacesOn(graph, other, otherFile);
        return [.. other.Arcs.Select(arc => new WeightedEdge(places[arc.Source], places[arc.Target], arc.Weight))];
    }

    /// <summary>
    /// A file's values for the given nodes, in their order. Without names they are in that order already.
    /// </summary>
    public static IReadOnlyList<double[]> ValuesOn(
        IReadOnlyList<string> nodes,
        string[]? names,
        IReadOnlyList<double[]> values,
        string file
    )
    {
        if (names is not null)
        {
            return values.Pick(Places(nodes, names, $"{file}: the names that were read lack"));
        }

        return values.Count == nodes.Count
            ? values
            : throw new InputException(
                $"{file}: it has no names and {values.Count} nodes, where {nodes.Count} are needed."
            );
    }

    /// <summary>The position of each wanted name among the available ones.</summary>
    public static int[] Places(IReadOnlyList<string> wanted, IReadOnlyList<string> available, string complaint)
    {
        (int[] places, string[] missing) = Find(wanted, available);
        return missing.Length == 0
            ? places
            : throw new InputException(
                $"{complaint} {Plural.Of(missing.Length, "node")}: {Hints(missing, available, places)}. "
                    + "Use the same names in both files."
            );
    }

    private static int[] InOrder(int count) => [.. Enumerable.Range(0, count)];

    private static (int[] Places, string[] Missing) Find(IReadOnlyList<string> wanted, IReadOnlyList<string> available)
    {
        int[] places = [.. wanted.Select(new NodeNames(available).IndexOf)];
        return (places, [.. wanted.Where((_, i) => places[i] < 0)]);
    }

    /// <summary>A near match is a better hint if no other node has claimed it.</summary>
    private static string Hints(string[] missing, IReadOnlyList<string> available, int[] places)
    {
        HashSet<int> claimed = [.. places];
        return new NodeNames([.. available.Where((_, i) => !claimed.Contains(i))]).DescribeMissing(missing);
    }

    private static int[] ByName(GraphData graph, SignalSet signals, string file, bool dropsUnmeasured)
    {
        (int[] places, string[] missing) = Find(graph.Graph.Nodes, signals.Names!);
        if (missing.Length == 0)
        {
            return places;
        }

        string nodes = Plural.Of(missing.Length, "graph node");
        string hints = Hints(missing, signals.Names!, places);
        bool haveCommonEdge = graph.Graph.Edges.Any(edge => places[edge.Source] >= 0 && places[edge.Target] >= 0);
        if (dropsUnmeasured && haveCommonEdge)
        {
            // Signals that the graph lacks, beside nodes without a signal, are often the same nodes spelt otherwise.
            bool mayBeMisspelt = signals.Names!.Length > places.Length - missing.Length;
            (mayBeMisspelt ? graph.Findings.Warnings : graph.Findings.Notes).Add(
                $"Left out {nodes} without a signal: {hints}."
            );
            return places;
        }

        string remedy = "Use the same names in both files.";
        if (missing.Take(100).FirstOrDefault(signals.Mentions) is { } elsewhere)
        {
            remedy =
                $"{NodeNames.Quote(elsewhere)} is elsewhere in the file, so check its layout with nfa inspect, "
                + "and set it with --layout.";
        }
        else if (haveCommonEdge)
        {
            remedy = "Correct the names, or fit the nodes that have signals with --drop-unmeasured.";
        }

        throw new InputException(
            $"{file}: the names in {signals.Layout.Names ?? "--ids"} lack {nodes}: {hints}. {remedy}"
        );
    }

    private static void RequireEqualCounts(GraphData graph, SignalSet signals, string file)
    {
        if (graph.Graph.Nodes.Count != signals.Values.Count)
        {
            throw new InputException(
                $"{file}: it has {signals.Values.Count} nodes, and the graph has {graph.Graph.Nodes.Count}. "
                    + "Without names in both files, the counts must agree."
            );
        }
    }

    /// <summary>The graph has no names, so it takes the signals'.</summary>
    private static (string[] Names, int[] Places) OntoMatrix(GraphData graph, SignalSet signals, string file)
    {
        RequireEqualCounts(graph, signals, file);
        string[] names = signals.Names ?? [.. graph.Graph.Nodes];
        Numbering? numbering = Numbering.Of(names);
        bool isLong = signals.Layout.Layout == SignalLayout.Records;
        if (isLong && numbering is { HasNoGaps: true })
        {
            graph.Findings.Notes.Add("The graph has no names, so its nodes are the signals' by their numbers.");
            return (names, [.. InOrder(names.Length).OrderBy(node => numbering.Ids[node])]);
        }

        if (isLong || numbering is { HasNoGaps: true, IsInOrder: false })
        {
            graph.Findings.Warnings.Add(
                $"The graph has no names, so its nodes are taken to be {NodeNames.List(names)}, "
                    + "as they come in the signals. "
                    + "If its order is another, give it with --ids FILE."
            );
        }
        else
        {
            graph.Findings.Notes.Add("The graph has no names, so its nodes are the signals' in order.");
        }

        return (names, InOrder(names.Length));
    }

    /// <summary>The signals have no names, and the graph's file lists its nodes.</summary>
    private static (string[] Names, int[] Places) ByListing(GraphData graph, SignalSet signals, string file)
    {
        RequireEqualCounts(graph, signals, file);
        string[] names = [.. graph.Graph.Nodes];
        Numbering? numbering = Numbering.Of(names);
        if (numbering is { HasNoGaps: true, IsInOrder: false })
        {
            throw new InputException(
                $"{file}: its nodes have no names. They could follow the graph's numbers, or its list, "
                    + $"which begins {NodeNames.List(names)}. {GiveIds}"
            );
        }

        if (numbering is { HasNoGaps: true })
        {
            graph.Findings.Notes.Add("The signals have no names, so they are matched to the graph's nodes in order.");
        }
        else
        {
            graph.Findings.Warnings.Add(
                $"The signals have no names, so they are taken to be {NodeNames.List(names)}, as the graph lists them. "
                    + "If their order is another, give it with --ids FILE."
            );
        }

        return (names, InOrder(names.Length));
    }

    /// <summary>
    /// An edge list has no order of its own, so its names must be the numbers of the signals' columns.
    /// </summary>
    private static (string[] Names, int[] Places) ByNumber(GraphData graph, SignalSet signals, string file)
    {
        IReadOnlyList<string> nodes = graph.Graph.Nodes;
        int count = signals.Values.Count;
        Numbering? numbering = Numbering.Of(nodes);

        // With isolated nodes, the ids must show whether they count from 0 or from 1.
        long? first = numbering?.Ids switch
        {
            { } ids when ids.Length == count && numbering.HasNoGaps => ids.Min(),
            { } ids when ids.Min() == 0 && ids.Max() < count => 0,
            { } ids when ids.Min() > 0 && ids.Max() == count => 1,
            _ => null,
        };
        if (numbering is null || first is null)
        {
            throw new InputException(
                $"{file}: its {count} nodes have no names, "
                    + $"and the graph's {nodes.Count} names do not give their order, "
                    + $"as {count} numbers without gaps would. {GiveIds}"
            );
        }

        graph.Findings.Notes.Add("The signals have no names, so they are matched to the graph's nodes by number.");
        string[] names = [.. InOrder(count).Select(place => $"{numbering.Prefix}{first + place}")];
        int[] places = Array.ConvertAll(numbering.Ids, id => (int)(id - first.Value));
        foreach ((int node, int place) in places.Index())
        {
            names[place] = nodes[node];
        }

        return (names, places);
    }

    private static int[] PlacesOn(Graph graph, GraphData other, string otherFile)
    {
        if (other.Naming != Naming.None)
        {
            return Places(other.Graph.Nodes, graph.Nodes, $"{otherFile}: the graph lacks");
        }

        return other.Graph.Nodes.Count == graph.Nodes.Count
            ? InOrder(graph.Nodes.Count)
            : throw new InputException(
                $"{otherFile}: the matrix has {other.Graph.Nodes.Count} nodes, and the graph has {graph.Nodes.Count}."
            );
    }
}
