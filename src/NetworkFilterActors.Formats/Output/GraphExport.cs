using System.Xml;

namespace NetworkFilterActors.Formats.Output;

/// <summary>Writes a fitted graph for other tools.</summary>
internal static class GraphExport
{
    private const string Namespace = "http://graphml.graphdrawing.org/xmlns";

    public static void WriteGraphMl(string path, FilterModel model) => OutputFile.Write(path, stream =>
        {
            using var xml = XmlWriter.Create(
                stream,
                new XmlWriterSettings
                {
                    Indent = true,
                    Encoding = OutputFile.Utf8,
                    NewLineChars = "\n",
                }
            );
            void Open(string name, params (string Name, string Value)[] attributes)
            {
                xml.WriteStartElement(name, Namespace);
                Array.ForEach(attributes, attribute => xml.WriteAttributeString(attribute.Name, attribute.Value));
            }

            void CloseWith(string key, double? value)
            {
                if (value is { } number)
                {
                    Open("data", ("key", key));
                    xml.WriteString(Csv.Number(number));
                    xml.WriteEndElement();
                }

                xml.WriteEndElement();
            }

            Open("graphml");
            foreach ((string key, string owner) in new[] { ("weight", "edge"), ("diagonal", "node") })
            {
                Open("key", ("id", key), ("for", owner), ("attr.name", key), ("attr.type", "double"));
                xml.WriteEndElement();
            }

            // XML cannot hold most control characters, even escaped.
            string[] names =
            [
                .. model.Graph.Nodes.Select(name =>
                    string.Concat(
                        name.Select(c => XmlConvert.IsXmlChar(c) || char.IsSurrogate(c) ? $"{c}" : $"\\u{(int)c:x4}")
                    )
                ),
            ];
            Open("graph", ("edgedefault", model.Shift == ShiftFamily.Directed ? "directed" : "undirected"));
            for (int node = 0; node < names.Length; node++)
            {
                Open("node", ("id", names[node]));
                CloseWith("diagonal", model.Diagonal?[node]);
            }

            for (int edge = 0; edge < model.Weights.Count; edge++)
            {
                Open("edge", ("source", names[model.Edges[edge].Source]), ("target", names[model.Edges[edge].Target]));
                CloseWith("weight", model.Weights[edge]);
            }
        });

    /// <summary>
    /// The matrix of weights, with the free diagonal if there is one. Rows follow the model's nodes, and a directed
    /// weight is in its source's row, as it is read.
    /// </summary>
    public static void WriteMatrixMarket(string path, FilterModel model) => OutputFile.WriteText(path, text =>
        {
            int nodes = model.Graph.Nodes.Count;
            bool isDirected = model.Shift == ShiftFamily.Directed;
            text.WriteLine($"%%MatrixMarket matrix coordinate real {(isDirected ? "general" : "symmetric")}");
            text.WriteLine(
                $"% Edge weights{(isDirected ? ", from row to column" : "")}. Rows follow the nodes of model.json."
            );
            text.WriteLine($"{nodes} {nodes} {model.Weights.Count + (model.Diagonal?.Count ?? 0)}");
            foreach ((int source, int target, double weight) in model.WeightedEdges)
            {
                (int row, int column) = isDirected ? (source, target) : (target, source);
                text.WriteLine($"{row + 1} {column + 1} {Csv.Number(weight)}");
            }

            for (int node = 0; node < model.Diagonal?.Count; node++)
            {
                text.WriteLine($"{node + 1} {node + 1} {Csv.Number(model.Diagonal[node])}");
            }
        });
}
