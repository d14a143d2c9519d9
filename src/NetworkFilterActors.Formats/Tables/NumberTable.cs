using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// A table of numbers, before it is known which way round it is. A first row or column of numbers may yet turn out to
/// be names, so its text is kept beside its values.
/// </summary>
internal sealed class NumberTable(Findings findings)
{
    private static readonly string[] SummaryWords = ["total", "totals", "sum", "grandtotal", "mean", "average"];

    public Findings Findings => findings;

    public List<double[]> Rows { get; } = [];

    /// <summary>A header that is certainly one: a label for each column of numbers.</summary>
    public string[]? Header { get; set; }

    /// <summary>Without a header, the text of the first row of numbers.</summary>
    public string[]? FirstRow { get; private set; }

    /// <summary>A comment line just above that has one word per column.</summary>
    public string[]? CommentedHeader { get; private set; }

    /// <summary>The text of each row's first column of words, or else of its first cell.</summary>
    public List<string> RowLabels { get; } = [];

    /// <summary>Whether the row labels are also the first column of numbers.</summary>
    public bool LabelsAreNumbers { get; private set; }

    /// <summary>
    /// Columns of text among the numbers, such as remarks, with the error to raise if one turns out to be a node.
    /// </summary>
    public List<(string Heading, InputException Error)> WordColumns { get; } = [];

    public int Width => Rows[0].Length;

    public static NumberTable Read(InputFile file, TableSource source)
    {
        var table = new NumberTable(new Findings(source.Format, file));
        Row first = source.Head[0];
        int width = source.Width;

        // R leaves the corner out of its header; pandas leaves it empty.
        bool isShort = first.Count == width - 1 && source.Head.Count > 1;
        List<Row> sample = source.Head.Count > 1 ? source.Head[1..] : source.Head;
        bool IsWords(int column) => 2 * sample.Count(row => NumberReader.IsText(row[column])) > sample.Count;
        int labels = Math.Max(
            isShort ? 1 : 0,
            Enumerable
                .Range(0, width - 1)
                .TakeWhile(column => IsWords(column) || source.Head.TrueForAll(row => row[column].IsEmpty))
                .Count()
        );
        int[] columns = [.. Enumerable.Range(labels, width - labels)];
        int words = columns.Count(column => NumberReader.IsText(first[column]));
        if (isShort || 2 * words >= columns.Length || (words > 0 && columns.All(column => IsName(first[column]))))
        {
            string Heading(int column) => first.Text(isShort ? column - 1 : column);
            ILookup<bool, int> isWords =
                isShort || source.Fits(first)
                    ? columns.ToLookup(column =>
                        source.Head.Count > 1 && !NumberReader.IsNumber(sample[0][column]) && IsWords(column)
                    )
                    : throw first.Ragged(width);
            columns = isWords[false].Any() ? [.. isWords[false]] : columns;
            table.Header = Array.ConvertAll(columns, Heading);
            foreach (int column in isWords[true])
            {
                Row row = sample.First(row => NumberReader.IsText(row[column]));
                table.WordColumns.Add(
                    (
                        Heading(column),
                        row.Error(
                            column,
                            $"'{NodeNames.Shorten(row[column])}' is not a number, "
                                + $"yet the column '{Heading(column)}' is a node."
                        )
                    )
                );
                file.Notes.Add($"The column '{Heading(column)}' holds text, not numbers.");
            }
        }
        else
        {
            table.FirstRow = Array.ConvertAll(columns, first.Text);
            table.CommentedHeader = Uncomment(source.CommentAbove, width)?[labels..];
        }

        int labelColumn = Enumerable
            .Range(0, width)
            .Except(columns)
            .FirstOrDefault(column => !sample[0][column].IsEmpty);
        table.LabelsAreNumbers = labelColumn == columns[0];
        foreach (Row row in source.Rows(table.Header is null ? 0 : 1))
        {
            if (!source.Fits(row))
            {
                throw row.Ragged(width);
            }

            double[] values = new double[columns.Length];
            for (int i = 0; i < columns.Length; i++)
            {
                values[i] = source.Numbers.Read(row, columns[i]);
            }

            table.Add(values, row.Text(labelColumn));
        }

        return table.Rows.Count > 0
            ? table
            : throw new InputException("the table has a header and no rows of numbers.");
    }

    public void Add(double[] values, string? label)
    {
        Rows.Add(values);
        RowLabels.AddRange(label is null ? [] : [label]);
        if (int.IsPow2(Rows.Count))
        {
            Limits.RequireAtMost(Rows.Count, 2L * Math.Max(Limits.Nodes, Limits.Samples), "rows");
            Limits.RequireMemory(
                Rows.Count * (16.0 * values.Length + 80),
                $"A table of {Rows.Count:N0} or more rows and {values.Length:N0} columns"
            );
        }
    }

    /// <summary>Takes the first row of numbers as the header after all.</summary>
    public void PromoteFirstRow()
    {
        Header = FirstRow;
        FirstRow = null;
        Rows.RemoveAt(0);
        RowLabels.RemoveAt(0);
        if (Rows.Count == 0)
        {
            throw new InputException("the table has a header and no rows of numbers.");
        }
    }

    /// <summary>Leaves out a last row that sums up the others.</summary>
    public void DropSummaryRow()
    {
        if (RowLabels.Count > 1 && SummaryWords.Contains(NodeNames.Word(RowLabels[^1])))
        {
            findings.Notes.Add($"Skipped the last row, '{RowLabels[^1]}', as a summary.");
            Rows.RemoveAt(Rows.Count - 1);
            RowLabels.RemoveAt(RowLabels.Count - 1);
        }
    }

    /// <summary>The columns from a given one on, each as an array.</summary>
    public double[][] Columns(int first)
    {
        const int Tile = 16;
        double[][] columns = [.. Enumerable.Range(first, Width - first).Select(_ => new double[Rows.Count])];
        for (int top = 0; top < Rows.Count; top += Tile)
        {
            double[][] rows = [.. Rows[top..Math.Min(top + Tile, Rows.Count)]];
            for (int column = 0; column < columns.Length; column++)
            {
                for (int i = 0; i < rows.Length; i++)
                {
                    columns[column][top + i] = rows[i][first + column];
                }
            }
        }

        return columns;
    }

    private static bool IsName(ReadOnlySpan<char> cell) => !NumberReader.IsNumber(cell) || NumberReader.IsInteger(cell);

    private static string[]? Uncomment(string[]? cells, int width) =>
        cells is null ? null
        : cells.Length == width + 1 && cells[0].Length == 1 ? cells[1..]
        : cells.Length == width ? [cells[0] is [_, ' ', ..] ? cells[0][1..].Trim() : cells[0], .. cells[1..]]
        : null;
}
