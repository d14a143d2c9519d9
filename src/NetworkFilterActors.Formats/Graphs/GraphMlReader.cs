using System.Text;
using System.Xml;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>GraphML, streamed. A DTD is skipped unread and nothing outside the file is ever fetched.</summary>
internal sealed class GraphMlReader(InputFile file, XmlReader xml)
{
    private readonly List<Key> _keys = [];
    private readonly Dictionary<string, Dictionary<string, string>> _nodes = [];
    private readonly List<(string Source, string Target, double? Weight)> _edges = [];
    private bool _isDirected;

    private int Line => ((IXmlLineInfo)xml).LineNumber;

    public static GraphData Read(InputFile file)
    {
        using TextReader text = file.OpenText();
        using var xml = XmlReader.Create(
            text,
            new XmlReaderSettings
            {
                DtdProcessing = DtdProcessing.Ignore,
                XmlResolver = null,
                IgnoreComments = true,
            }
        );
        xml.MoveToContent();
        return xml.LocalName == "graphml"
            ? new GraphMlReader(file, xml).Read()
            : throw new InputException(
                $"this is XML with the root <{NodeNames.Shorten(xml.LocalName)}>, not GraphML. "
                    + "Export the graph as GraphML."
            );
    }

    private GraphData Read()
    {
        // Each open node or edge, with its data so far. yEd nests whole graphs inside nodes.
        var open = new Stack<(string? Source, string? Target, Dictionary<string, string> Data)>();
        bool directedByDefault = false;
        while (xml.Read())
        {
            Limits.RequireAtMost(xml.Depth, Limits.Nesting, "levels of nesting");
            bool opens = xml.NodeType == XmlNodeType.Element;
            bool closes = xml.NodeType == XmlNodeType.EndElement || (opens && xml.IsEmptyElement);
            switch (xml.LocalName)
            {
                case "key" when opens:
                    _keys.Add(
                        new Key(
                            Required("id"),
                            xml["for"] ?? "all",
                            xml["attr.name"] ?? Required("id"),
                            xml["attr.type"] is "double" or "float" or "int" or "long"
                        )
                    );
                    break;
                case "default" when opens && _keys.Count > 0:
                    _keys[^1] = _keys[^1] with { Default = Text() };
                    break;
                case "graph" when opens:
                    directedByDefault = xml["edgedefault"] == "directed";
                    break;
                case "node" when opens:
                    open.Push((null, null, _nodes[Required("id")] = []));
                    break;
                case "edge" when opens:
                    _isDirected |= xml["directed"] is { } directed ? directed == "true" : directedByDefault;
                    open.Push((Required("source"), Required("target"), []));
                    break;
                case "hyperedge" when opens:
                    throw new InputException($"line {Line}: a hyperedge has no meaning here. Replace it by edges.");
                case "data" when opens:
                    string key = Required("key");
                    string value = Text();
                    (open.Count > 0 ? open.Peek().Data : [])[key] = value;
                    continue;
            }

            if (closes && xml.LocalName is "node" or "edge" && open.Pop() is ({ } source, { } target, var data))
            {
                _edges.Add((source, target, Number(WeightKey(), data)));
            }
        }

        return Build();
    }

    private GraphData Build()
    {
        var builder = new GraphBuilder(new Findings("GraphML", file)) { IsDirected = _isDirected };
        foreach (string id in _nodes.Keys)
        {
            builder.Node(id.Trim());
        }

        _edges.ForEach(edge =>
            builder.Edge(builder.Node(edge.Source.Trim()), builder.Node(edge.Target.Trim()), edge.Weight)
        );
        Key? NodeKey(params string[] names) =>
            _keys.Find(key => key.For != "edge" && names.Contains(key.Name.ToLowerInvariant()));
        Key? x = NodeKey("x", "lon", "longitude");
        Key? y = NodeKey("y", "lat", "latitude");
        Key? label = NodeKey("label", "name");
        double[][] positions =
        [
            .. _nodes.Values.Select(data => new[] { x, y }.Select(key => Plain(key, data)).ToArray()),
        ];
        bool allListed = builder.NodeCount == _nodes.Count;
        return builder.Build(Naming.Listed) with
        {
            Positions = allListed && positions.All(point => point.All(double.IsFinite)) ? positions : null,
            Labels =
                allListed && label is not null
                    ? [.. _nodes.Values.Select(data => data.GetValueOrDefault(label.Id, ""))]
                    : null,
        };
    }

    /// <summary>The edge attribute named weight, or else the only numeric one.</summary>
    private Key? WeightKey() =>
        _keys.Find(key => key.For is "edge" or "all" && key.Name.Equals("weight", StringComparison.OrdinalIgnoreCase))
        ?? (
            _keys.FindAll(key =>
                key.For == "edge" && key.IsNumeric && NodeNames.Word(key.Name) is not ("id" or "edgeid" or "key")
            )
                is [var only]
                ? only
                : null
        );

    private static string? Value(Key? key, Dictionary<string, string> data) =>
        key is null ? null : data.GetValueOrDefault(key.Id) ?? key.Default;

    private static double Plain(Key? key, Dictionary<string, string> data) =>
        NumberReader.TryPlain(Value(key, data), out double value) ? value : double.NaN;

    private double? Number(Key? key, Dictionary<string, string> data) =>
        Value(key, data) is not { Length: > 0 } text ? null
        : double.IsFinite(Plain(key, data)) ? Plain(key, data)
        : throw new InputException($"line {Line}: the weight '{NodeNames.Shorten(text)}' is not a finite number.");

    private string Required(string attribute) =>
        xml[attribute]
        ?? throw new InputException($"line {Line}: <{xml.LocalName}> lacks its '{attribute}' attribute.");

    /// <summary>An element's own text. Whatever is nested in it, such as yEd's drawing, is passed over.</summary>
    private string Text()
    {
        var text = new StringBuilder();
        for (int depth = xml.Depth; !(xml.Depth == depth && xml.IsEmptyElement) && xml.Read() && xml.Depth > depth; )
        {
            Limits.RequireAtMost(xml.Depth, Limits.Nesting, "levels of nesting");
            text.Append(
                xml.Depth == depth + 1 && xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA ? xml.Value : ""
            );
        }

        return text.ToString().Trim();
    }

    private sealed record Key(string Id, string For, string Name, bool IsNumeric, string? Default = null);
}
