using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>A dense matrix in a table, with labels along the top, the side, both or neither.</summary>
internal static class DenseMatrixReader
{
    public static GraphData Read(InputFile file, TableSource source, bool isThinned)
    {
        Grid grid = Grid.Read(source, marks: []);
        Array.ForEach(grid.RowsFrom(0), grid.RequireWhole);
        MatrixLabels labels = MatrixLabels.Find(grid);
        int size = labels.Rows.Length;
        var findings = new Findings($"dense matrix, {source.Format}", file);
        return MatrixGraph.Read(new NumberArray("matrix", size, size, Visit), labels.Names, findings, isThinned);

        void Visit(EntryVisitor entry)
        {
            long blanks = 0;
            foreach ((int i, int row) in labels.Rows.Index())
            {
                for (int node = 0; node < size; node++)
                {
                    int column = labels.Columns[node];
                    double value = grid.Value(row, column);
                    if (!double.IsNaN(value))
                    {
                        entry(labels.RowNodes[i], node, value);
                    }
                    else if (grid.Kind(row, column) == CellKind.Text)
                    {
                        throw grid.Error(
                            row,
                            column,
                            $"{NodeNames.Quote(grid.Text(row, column))} is not a number. "
                                + "Write 0 where there is no edge."
                        );
                    }
                    else
                    {
                        blanks++;
                    }
                }
            }

            if (blanks > 0)
            {
                file.Notes.Add($"{Plural.Of(blanks, "empty cell was", "empty cells were")} read as no edge.");
            }
        }
    }
}
