using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>One edge per row.</summary>
internal sealed class EdgeListReader(TableSource source, EdgeColumns columns, NodeNames? known)
{
    private const string MissingEnd = "an edge needs two nodes, and one is missing. Complete the row, or remove it.";

    /// <param name="file">The file.</param>
    /// <param name="isThinned">The user wants only near pairs, so a column of no known name holds distances.</param>
    public GraphData Read(InputFile file, bool isThinned)
    {
        string? weightName = columns.Weight < 0 ? null : columns.Name(columns.Weight);
        bool areSimilarities = weightName is not null && Headings.IsSimilarity(weightName);
        if (isThinned && weightName is not null && !areSimilarities && !Headings.IsDistance(weightName))
        {
            file.Warnings.Add(
                $"{NodeNames.Quote(weightName)} is taken for a distance, so the pairs with the smallest "
                    + "numbers are kept. If large means near, use --strongest N."
            );
        }

        var builder = new GraphBuilder(new Findings($"edge list, {source.Format}", file))
        {
            WeightName = isThinned && weightName is not null && !areSimilarities ? "distance" : weightName,
            MayBeDirected = true,
        };
        if (columns.Headings is not ([] or ["source", "target"] or ["source", "target", "weight"]) || columns.From > 0)
        {
            file.Notes.Add($"The edges' ends are in '{columns.Name(columns.From)}' and '{columns.Name(columns.To)}'.");
        }

        long unlinked = 0;
        var endless = new List<string>();
        var outlets = new List<Row>();
        foreach (Row row in source.Rows(columns.Skipped))
        {
            if (row[columns.To].IsEmpty && (row[columns.From].IsEmpty || Headings.IsSummary(row.Text(columns.From))))
            {
                endless.Add($"line {row.Line}");
                continue;
            }

            if (
                !row[columns.From].IsEmpty
                && (row[columns.To].IsEmpty || row[columns.To] is "NA" or "NaN" or "None" or "null")
                && known?.Contains(row.Text(columns.To)) != true
            )
            {
                outlets.Add(row);
                continue;
            }

            bool hasAttributes = source.Separator == DelimitedText.Spaces && row[2] is ['{' or '#', ..];
            RequireEdge(row, hasAttributes);
            builder.IsDirected |=
                columns.Type >= 0 && row[columns.Type].Equals("directed", StringComparison.OrdinalIgnoreCase);
            int from = builder.Node(row.Text(columns.From));
            int to = builder.Node(row.Text(columns.To));
            double weight = hasAttributes ? AttributeWeight(row) : Weight(row, builder.HoldsDistances);
            if (double.IsInfinity(weight) || (isThinned && columns.Weight >= 0 && double.IsNaN(weight)))
            {
                unlinked++;
            }
            else
            {
                builder.Edge(from, to, double.IsNaN(weight) ? null : weight);
            }
        }

        if (unlinked > 0)
        {
            file.Notes.Add(
                $"{Plural.Of(unlinked, "infinite or unknown distance is", "infinite or unknown distances are")} "
                    + "no edge."
            );
        }

        // A river's last gauge has none downstream, and is itself the end of other edges.
        if (outlets.Find(row => !builder.IsOnlyTarget(row.Text(columns.From))) is { } lone)
        {
            throw lone.Error(columns.To, MissingEnd);
        }

        if (outlets.Count > 0)
        {
            file.Notes.Add(
                $"{Plural.Of(outlets.Count, "row has", "rows have")} no second end, as at a river's outlet, and "
                    + $"so no edge: {Plural.FirstFew([.. outlets.Select(row => $"line {row.Line}")])}."
            );
        }

        if (endless.Count > 0)
        {
            file.Notes.Add($"Left out {Plural.Of(endless.Count, "row")} without ends: {Plural.FirstFew(endless)}.");
        }

        return builder.Build(Naming.InEdges) with
        {
            AreSimilarities = areSimilarities,
        };
    }

    /// <summary>NetworkX writes <c>a b {'weight': 0.5}</c>.</summary>
    private static double AttributeWeight(Row row)
    {
        int key = Array.FindIndex(row.Texts(), cell => cell.TrimStart('{') == "'weight':");
        return
            key >= 0 && NumberReader.TryPlain(row[key + 1].TrimEnd(",}"), out double weight) && double.IsFinite(weight)
            ? weight
            : double.NaN;
    }

    private void RequireEdge(Row row, bool hasAttributes)
    {
        (int from, int to) = (columns.From, columns.To);
        if (row[from].IsEmpty || row[to].IsEmpty)
        {
            throw row.Error(row[from].IsEmpty ? from : to, MissingEnd);
        }

        if (!hasAttributes && row.Count > source.Width && !source.Fits(row))
        {
            throw Row.Ragged(row.Line, row.Count, source.Width);
        }

        bool RepeatsHeading(int column) => row[column].SequenceEqual(columns.Headings[column]);
        if (columns.Headings.Length > 0 && RepeatsHeading(from) && RepeatsHeading(to) && NumberReader.IsText(row[from]))
        {
            throw row.Error(from, "the header appears again. Remove this row.");
        }
    }

    /// <summary>NaN if the row has none. Only a distance may be infinite.</summary>
    private double Weight(Row row, bool isDistance)
    {
        int column = columns.Weight;
        if (column < 0)
        {
            return double.NaN;
        }

        if (!source.Numbers.TryRead(row, column, out double weight))
        {
            throw row.Error(
                column,
                $"{NodeNames.Quote(row.Text(column))} is not a number. Correct it, or leave it empty."
            );
        }

        return double.IsInfinity(weight) && !isDistance
            ? throw row.Error(column, NumberReader.Infinite(row.Text(column)))
            : weight;
    }
}
