using System.Net;
using System.Text.RegularExpressions;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// GML, as NetworkX, igraph and the Topology Zoo write it: nested lists of keys and values, streamed.
/// </summary>
internal sealed partial class GmlReader(IEnumerator<(long Line, string Text)> tokens)
{
    private readonly List<Dictionary<string, string>> _nodes = [];
    private readonly List<(long Line, Dictionary<string, string> Values)> _edges = [];
    private bool _isDirected;

    public static GraphData Read(InputFile file)
    {
        using IEnumerator<(long, string)> tokens = Tokens(file).GetEnumerator();
        var reader = new GmlReader(tokens);
        reader.ReadList(depth: 0, values: []);
        return reader.Build(new GraphBuilder(new Findings("GML", file)) { IsDirected = reader._isDirected });
    }

    private static IEnumerable<(long, string)> Tokens(InputFile file)
    {
        string pending = "";
        foreach ((long number, string line) in TextLines.Read(file))
        {
            if (pending.Length == 0 && line.TrimStart().StartsWith('#'))
            {
                continue;
            }

            // A string may run over several lines.
            string text = pending + line;
            pending = text.Count('"') % 2 == 1 ? text + " " : "";
            Limits.RequireAtMost(
                pending.Length,
                1 << 16,
                $"characters in a string that is still open on line {number}"
            );
            foreach (Match token in Token().Matches(pending.Length == 0 ? text : ""))
            {
                yield return (number, token.Value);
            }
        }
    }

    private static string? First(Dictionary<string, string> values, params string[] keys) =>
        keys.Select(values.GetValueOrDefault).FirstOrDefault(value => value is not null);

    private static double Number(string? text) => NumberReader.TryPlain(text, out double value) ? value : double.NaN;

    [GeneratedRegex("""\[|\]|"[^"]*"|[^\s\[\]"]+""")]
    private static partial Regex Token();

    /// <summary>
    /// Reads keys and values to the end of a list. Those of lists inside a node, such as its graphics, join the node's
    /// own.
    /// </summary>
    private void ReadList(int depth, Dictionary<string, string> values)
    {
        Limits.RequireAtMost(depth, Limits.Nesting, "levels of nesting");
        while (tokens.MoveNext())
        {
            (long line, string key) = tokens.Current;
            if (key == "]")
            {
                return;
            }
            string value = tokens.MoveNext() ? tokens.Current.Text : throw new EndOfStreamException();
            key = key.ToLowerInvariant();
            if (value != "[")
            {
                _isDirected |= depth == 1 && key == "directed" && value == "1";
                values[key] = WebUtility.HtmlDecode(value.Trim('"')).Trim();
                continue;
            }

            Dictionary<string, string> inner = [];
            ReadList(depth + 1, inner);
            Keep(depth == 1 ? key : "", line, inner, values);
        }

        if (depth > 0)
        {
            throw new EndOfStreamException();
        }
    }

    private void Keep(string kind, long line, Dictionary<string, string> inner, Dictionary<string, string> outer)
    {
        switch (kind)
        {
            case "node":
                _nodes.Add(
                    inner.ContainsKey("id") ? inner : throw new InputException($"line {line}: this node has no id.")
                );
                break;
            case "edge":
                _edges.Add((line, inner));
                break;
            default:
                foreach ((string key, string value) in inner.Where(entry => entry.Key is "x" or "y"))
                {
                    outer.TryAdd(key, value);
                }

                break;
        }
    }

    /// <summary>The usual keys if any edge has one, and else the only numeric key.</summary>
    private string[] WeightKeys(Findings findings)
    {
        ILookup<string, string> attributes = _edges
            .SelectMany(edge => edge.Values)
            .ToLookup(entry => entry.Key, entry => entry.Value);
        if (attributes.Contains("weight") || attributes.Contains("value"))
        {
            return ["weight", "value"];
        }

        string[] numeric =
        [
            .. attributes
                .Where(values => values.All(value => double.IsFinite(Number(value))))
                .Select(values => values.Key)
                .Except(["source", "target", "id", "key", "label", "x", "y"]),
        ];
        if (numeric is [_, ..])
        {
            findings.Notes.Add(
                numeric is [var only]
                    ? $"The weights are in '{only}'."
                    : $"The edges have no weights, since any of {NodeNames.List(numeric)} could be them. "
                        + "Name one 'weight'."
            );
        }

        return numeric is [_] ? numeric : [];
    }

    private GraphData Build(GraphBuilder builder)
    {
        _nodes.ForEach(node => builder.Declare(node["id"]));
        string[] weightKeys = WeightKeys(builder.Findings);
        builder.WeightName = weightKeys is [var named] ? named : null;
        foreach ((long line, Dictionary<string, string> values) in _edges)
        {
            (string? source, string? target, string? weight) = (
                First(values, "source"),
                First(values, "target"),
                First(values, weightKeys)
            );
            int End(string? id) =>
                id is not null && builder.Node(id) is var node && node < _nodes.Count
                    ? node
                    : throw new InputException($"line {line}: this edge's source or target is not the id of a node.");
            if (weight is not null && !double.IsFinite(Number(weight)))
            {
                throw new InputException($"line {line}: the weight {NodeNames.Quote(weight)} is not a finite number.");
            }

            builder.Edge(End(source), End(target), weight is null ? null : Number(weight));
        }

        static double[] Position(Dictionary<string, string> node) =>
            [Number(First(node, "longitude", "lon", "x")), Number(First(node, "latitude", "lat", "y"))];
        GraphData graph = builder
            .Build(Naming.Listed)
            .WithPositions(
                [.. _nodes.Select(Position)],
                areGeographic: _nodes.All(node => First(node, "latitude", "lat") is not null)
            );

        // Writers number the ids themselves, so the labels are the user's names, even where they are numbers too.
        string[] labels = [.. _nodes.Select(node => First(node, "label", "name")).OfType<string>().Distinct()];
        return labels.Length == _nodes.Count ? graph.Named(labels) with { Labels = [.. graph.Graph.Nodes] } : graph;
    }
}
