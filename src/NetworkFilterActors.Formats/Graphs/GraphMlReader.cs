using System.Text;
using System.Xml;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>GraphML, streamed. A DTD is skipped unread and nothing outside the file is ever fetched.</summary>
internal sealed class GraphMlReader(InputFile file, XmlReader xml)
{
    private readonly List<Key> _keys = [];

    /// <summary>Each node's data, by key.</summary>
    private readonly Dictionary<string, Dictionary<string, string>> _nodes = [];
    private readonly List<(string Source, string Target, double? Weight)> _edges = [];

    /// <summary>The nodes and edges that have begun and not ended. yEd nests whole graphs inside nodes.</summary>
    private readonly Stack<(string? Source, string? Target, Dictionary<string, string> Data)> _open = new();
    private Key[]? _weightKeys;
    private bool _isDirectedByDefault;
    private bool _isDirected;

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    /// <summary>
    /// The edge attribute named weight, or else the only numeric one. NetworkX gives an attribute one key for each type
    /// of value.
    /// </summary>
    private Key[] WeightKeys =>
        _weightKeys ??= KeysNamed("edge", "weight") is [_, ..] named ? named : OnlyNumericAttribute();

    public static GraphData Read(InputFile file)
    {
        var settings = new XmlReaderSettings
        {
            DtdProcessing = DtdProcessing.Ignore,
            XmlResolver = null,
            IgnoreComments = true,
        };
        using TextReader text = file.OpenText();
        using var xml = XmlReader.Create(text, settings);
        xml.MoveToContent();
        if (xml.LocalName != "graphml")
        {
            throw new InputException(
                $"this is XML with the root <{NodeNames.Shorten(xml.LocalName)}>, not GraphML. "
                    + "Export the graph as GraphML."
            );
        }

        return new GraphMlReader(file, xml).Read();
    }

    private static string? Value(Key[] keys, Dictionary<string, string> data)
    {
        IEnumerable<string?> own = keys.Select(key => data.GetValueOrDefault(key.Id));
        return own.Concat(keys.Select(key => key.Default)).FirstOrDefault(value => value is not null);
    }

    private static double Number(string? text) => NumberReader.TryPlain(text, out double value) ? value : double.NaN;

    private GraphData Read()
    {
        while (xml.Read())
        {
            Limits.RequireAtMost(xml.Depth, Limits.Nesting, "levels of nesting");
            bool opens = xml.NodeType == XmlNodeType.Element;
            bool closes = xml.NodeType == XmlNodeType.EndElement || (opens && xml.IsEmptyElement);
            bool isNodeOrEdge = xml.LocalName is "node" or "edge";
            if (opens)
            {
                Open();
            }

            if (closes && isNodeOrEdge && _open.Pop() is ({ } source, { } target, var data))
            {
                _edges.Add((source.Trim(), target.Trim(), Weight(data)));
            }
        }

        return Build();
    }

    private void Open()
    {
        switch (xml.LocalName)
        {
            case "key":
                string id = Required("id");
                bool isNumeric = xml["attr.type"] is "double" or "float" or "int" or "long";
                _keys.Add(new Key(id, xml["for"] ?? "all", xml["attr.name"] ?? id, isNumeric));
                _weightKeys = null;
                break;
            case "default" when _keys.Count > 0:
                _keys[^1] = _keys[^1] with { Default = Text() };
                break;
            case "graph":
                _isDirectedByDefault = xml["edgedefault"] == "directed";
                break;
            case "node":
                _open.Push((null, null, []));
                _nodes[Required("id")] = _open.Peek().Data;
                break;
            case "edge":
                _isDirected |= xml["directed"] is { } directed ? directed == "true" : _isDirectedByDefault;
                _open.Push((Required("source"), Required("target"), []));
                break;
            case "hyperedge":
                throw new InputException($"line {Line}: a hyperedge has no meaning here. Replace it by edges.");
            case "data":
                Dictionary<string, string> data = _open.Count > 0 ? _open.Peek().Data : [];
                data[Required("key")] = Text();
                break;
        }
    }

    private GraphData Build()
    {
        var builder = new GraphBuilder(new Findings("GraphML", file))
        {
            IsDirected = _isDirected,
            WeightName = WeightKeys.FirstOrDefault()?.Name,
        };
        foreach (string id in _nodes.Keys)
        {
            builder.Node(id.Trim());
        }

        _edges.ForEach(edge => builder.Edge(builder.Node(edge.Source), builder.Node(edge.Target), edge.Weight));
        GraphData graph = builder.Build(Naming.Listed);
        if (builder.NodeCount != _nodes.Count)
        {
            return graph;
        }

        Key[] x = KeysNamed("node", "x", "lon", "longitude");
        Key[] y = KeysNamed("node", "y", "lat", "latitude");
        Key[] label = KeysNamed("node", "label", "name");
        double[] Position(Dictionary<string, string> data) => [Number(Value(x, data)), Number(Value(y, data))];
        return graph.WithPositions(
            [.. _nodes.Values.Select(Position)],
            areGeographic: KeysNamed("node", "y").Length == 0
        ) with
        {
            Labels = [.. _nodes.Values.Select(data => Value(label, data) ?? "")],
        };
    }

    private Key[] KeysNamed(string owner, params string[] names) =>
        [.. _keys.Where(key => (key.For == owner || key.For == "all") && names.Contains(key.Name.ToLowerInvariant()))];

    private Key[] OnlyNumericAttribute()
    {
        static bool IsId(Key key) => NodeNames.Word(key.Name) is "id" or "edgeid" or "key";
        Key[] numeric = [.. _keys.Where(key => key.For == "edge" && key.IsNumeric && !IsId(key))];
        return numeric.DistinctBy(key => key.Name).Count() == 1 ? numeric : [];
    }

    private double? Weight(Dictionary<string, string> data)
    {
        if (Value(WeightKeys, data) is not { Length: > 0 } text)
        {
            return null;
        }

        return double.IsFinite(Number(text))
            ? Number(text)
            : throw new InputException($"line {Line}: the weight '{NodeNames.Shorten(text)}' is not a finite number.");
    }

    private string Required(string attribute) =>
        xml[attribute]
        ?? throw new InputException($"line {Line}: <{xml.LocalName}> lacks its '{attribute}' attribute.");

    /// <summary>An element's own text. Whatever is nested in it, such as yEd's drawing, is passed over.</summary>
    private string Text()
    {
        if (xml.IsEmptyElement)
        {
            return "";
        }

        var text = new StringBuilder();
        int depth = xml.Depth;
        while (xml.Read() && xml.Depth > depth)
        {
            Limits.RequireAtMost(xml.Depth, Limits.Nesting, "levels of nesting");
            if (xml.Depth == depth + 1 && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
            {
                text.Append(xml.Value);
            }
        }

        return text.ToString().Trim();
    }

    private sealed record Key(string Id, string For, string Name, bool IsNumeric, string? Default = null);
}
