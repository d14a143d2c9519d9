namespace NetworkFilterActors.Reports;

/// <summary>Text in rows, under a header.</summary>
internal sealed record Table(string[] Header, string[][] Rows)
{
    /// <summary>One row for each item. A null column is left out.</summary>
    public static Table Of<T>(IEnumerable<T> items, params Column<T>?[] columns)
    {
        Column<T>[] shown = [.. columns.OfType<Column<T>>()];
        string[] Row(T item) => Array.ConvertAll(shown, column => column.Cell(item));
        return new Table(Array.ConvertAll(shown, column => column.Heading), [.. items.Select(Row)]);
    }
}

/// <summary>A heading, beside the way to fill the cells below it.</summary>
internal sealed record Column<T>(string Heading, Func<T, string> Cell);
