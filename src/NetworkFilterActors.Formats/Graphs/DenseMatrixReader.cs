using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>A dense matrix in a table, with labels along the top, the side, both or neither.</summary>
internal static class DenseMatrixReader
{
    public static GraphData Read(InputFile file, TableSource source, bool isThinned)
    {
        NumberTable table = NumberTable.Read(file, source);

        // Labels that are numbers show only in the shape, or in a corner that is empty or repeats down the side.
        if (
            table.FirstRow is { } first
            && table.Rows.Count > 1
            && (
                table.Rows.Count == table.Width + 1
                || (first[0].Length == 0 && first[1..].SequenceEqual(table.RowLabels.Skip(1)))
            )
        )
        {
            table.PromoteFirstRow();
        }

        int skipped =
            table.LabelsAreNumbers
            && table.Width == table.Rows.Count + 1
            && table.RowLabels.Distinct().Count() == table.Rows.Count
                ? 1
                : 0;
        List<string>? side = table.LabelsAreNumbers && skipped == 0 ? null : table.RowLabels;
        string[]? top = table.Header?[skipped..];
        int size = table.Width - skipped;
        if (size != table.Rows.Count)
        {
            throw new InputException(
                $"the matrix has {table.Rows.Count} rows and {size} columns, and a graph's matrix is square. "
                    + "If the rows are edges, add --graph-layout edges."
            );
        }

        // Rows follow their own labels when those are the header's in another order.
        int[] rowNodes = [.. Enumerable.Range(0, size)];
        IReadOnlyList<string>? names = top ?? (IReadOnlyList<string>?)side;
        if (top is not null && side is not null)
        {
            var header = new NodeNames(top);
            int[] matched = [.. side.Select(header.IndexOf)];
            bool Counts(IEnumerable<string> labels) =>
                labels
                    .Select(
                        (label, i) => label.TrimStart('V', 'X') == $"{i}" || label.TrimStart('V', 'X') == $"{i + 1}"
                    )
                    .All(counts => counts);
            (rowNodes, names) =
                matched.Min() >= 0 && matched.Distinct().Count() == size ? (matched, top)
                : Counts(side) ? (rowNodes, top)
                : Counts(top)
                || top.Zip(side)
                    .All(pair =>
                        NodeNames.Word(pair.First).TrimStart('x') == NodeNames.Word(pair.Second).TrimStart('x')
                    )
                    ? (rowNodes, (IReadOnlyList<string>)side)
                : throw new InputException(
                    "the matrix's row labels are not its column labels: "
                        + $"{header.DescribeMissing([.. side.Where(label => !header.Contains(label))])}."
                );
        }

        return MatrixGraph.Read(
            new NumberArray("matrix", size, size, Visit),
            names,
            table.Findings with
            {
                Format = $"dense matrix, {source.Format}",
            },
            isThinned
        );

        void Visit(EntryVisitor entry)
        {
            int blanks = 0;
            for (int row = 0; row < size; row++)
            {
                for (int column = 0; column < size; column++)
                {
                    double value = table.Rows[row][column + skipped];
                    blanks += double.IsNaN(value) ? 1 : 0;
                    entry(rowNodes[row], column, double.IsNaN(value) ? 0 : value);
                }
            }

            if (blanks > 0)
            {
                file.Notes.Add($"{blanks} empty cells were read as no edge.");
            }
        }
    }
}
