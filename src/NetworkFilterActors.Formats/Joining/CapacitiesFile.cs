using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>A node and its capacity on each line. A node that has no line, or an empty cell, learns its own.</summary>
internal static class CapacitiesFile
{
    public static Dictionary<string, double> Read(string name, IReadOnlyList<string> names, ReadOptions options) =>
        InputFile.Read(name, file =>
        {
            var nodes = new NodeNames(names);
            using var table = new TableSource(file, options, nodes);
            string[] headings = Array.ConvertAll(table.Head[0].Texts(), NodeNames.Word);
            int ofNode = Math.Max(0, Array.IndexOf(headings, "node"));
            int ofCapacity = Array.FindIndex(headings, word => word is "capacity" or "mass") is >= 0 and var named
                ? named
                : ofNode + 1;
            Dictionary<string, double> capacities = [];
            foreach (Row row in table.Rows(skipped: NumberReader.IsText(table.Head[0][ofCapacity]) ? 1 : 0))
            {
                string node = names[LinksFile.NodeIn(row, ofNode, nodes)];
                if (!table.Numbers.TryRead(row, ofCapacity, out double capacity) || capacity <= 0 || !table.Fits(row))
                {
                    throw row.Error(ofCapacity, "a capacity must be one number above 0.");
                }

                if (!double.IsNaN(capacity) && !capacities.TryAdd(node, capacity) && capacities[node] != capacity)
                {
                    throw row.Error(ofCapacity, $"{NodeNames.Quote(node)} was listed before, with another capacity.");
                }
            }

            return capacities.Count > 0
                ? capacities
                : throw new InputException("it has no capacity. It needs the columns node and capacity.");
        });
}
