using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>
/// Decides which way round a table of signals is, and which of its rows and columns are labels. It refuses to guess.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="options">What the user has settled.</param>
/// <param name="names">The nodes' names, if they are known.</param>
/// <param name="nodes">Their number, if it is known.</param>
internal sealed class Orientation(NumberTable table, ReadOptions options, NodeNames? names, int? nodes)
{
    private static readonly string[] IndexWords =
    [
        "",
        "unnamed0",
        "index",
        "idx",
        "time",
        "timestamp",
        "datetime",
        "date",
        "t",
        "step",
        "timestep",
        "sample",
        "row",
        "year",
        "month",
        "week",
        "day",
        "hour",
        "epoch",
    ];

    public SignalSet Apply()
    {
        if (table.WordColumns.Find(column => names?.Contains(column.Heading) == true).Error is { } error)
        {
            throw error;
        }

        bool isLong = table.Findings.Format.StartsWith(LongTableReader.FormatPrefix, StringComparison.Ordinal);
        if (table.CommentedHeader is { } commented && Agreement(commented) > 0.5)
        {
            table.Header = commented;
        }
        else if (table.Header is null && table.FirstRow is { } first && (options.Header ?? IsHeader(first)))
        {
            table.PromoteFirstRow();
        }

        SignalSet signals = isLong || (options.Layout ?? Layout()) != SignalLayout.Rows ? ByColumns() : ByRows();
        if (signals.Names is { } found)
        {
            var seen = new HashSet<string>(found.Length, StringComparer.Ordinal);
            int bad = Array.FindIndex(found, name => name.Length == 0 || !seen.Add(name));
            if (bad >= 0)
            {
                throw new InputException(
                    $"node {bad + 1} of the signals "
                        + (found[bad].Length == 0 ? "has no name." : $"repeats the name '{found[bad]}'.")
                        + " Give each node its own name."
                );
            }
        }

        return isLong ? signals with { Layout = SignalLayout.Records } : signals;
    }

    /// <summary>The share of the nodes, or of the labels if those are more, that are both.</summary>
    private double Agreement(IReadOnlyList<string>? labels) =>
        names is null || labels is null ? 0 : Matches(labels) / (double)Math.Max(names.Count, labels.Count);

    /// <summary>A first column of numbers can be ids only if they are all whole and all different.</summary>
    private double RowAgreement() =>
        !table.LabelsAreNumbers
        || (
            table.Rows.TrueForAll(row => double.IsInteger(row[0]))
            && table.RowLabels.Distinct().Count() == table.Rows.Count
        )
            ? Agreement(table.RowLabels)
            : 0;

    private int Matches(IReadOnlyList<string>? labels) =>
        names is null || labels is null
            ? 0
            : labels.Select(names.IndexOf).Where(index => index >= 0).Distinct().Count();

    /// <summary>
    /// Whether a first row of numbers is node ids, or the sample numbers that pandas writes above nodes in rows.
    /// </summary>
    private bool IsHeader(string[] first)
    {
        string[] cells = first[0].Length == 0 ? first[1..] : first;
        if (
            cells.Length < 2
            || !cells.All(cell => NumberReader.IsInteger(cell))
            || cells.Distinct().Count() < cells.Length
        )
        {
            return names is not null && Matches(cells) == names.Count;
        }

        double[] ids = table.Rows[0][^cells.Length..];
        bool counts = ids[0] is 0 or 1 && ids.Select((id, i) => id == ids[0] + i).All(follows => follows);
        IEnumerable<double> body = table
            .Rows.Skip(1)
            .Take(1000)
            .SelectMany(row => row[^cells.Length..])
            .Where(double.IsFinite);
        if (
            2 * Matches(cells) > names?.Count
            || (counts && cells.Length > 2)
            || first[0].Length == 0
            || table.RowLabels[0].Length == 0
        )
        {
            return true;
        }

        // Names that are known and do not match settle it. Otherwise whole numbers above fractions, or far above the
        // rest, are ids.
        if (names is not null || !body.Any())
        {
            return false;
        }

        return (cells.Length > 3 && body.Count(value => !double.IsInteger(value)) * 4 > body.Count())
            || ids.Min() > body.Max()
            || (
                cells.Length > 3
                    ? throw new InputException(
                        "the first row could be node ids or a sample. Say which with --header yes or --header no."
                    )
                    : false
            );
    }

    private SignalLayout Layout()
    {
        double across = Agreement(table.Header?[IndexColumns()..]);
        double down = RowAgreement();
        if (across != down && (across > down || !table.LabelsAreNumbers || down > 0.5))
        {
            return across > down ? SignalLayout.Columns : SignalLayout.Rows;
        }

        bool columnsFit = table.Width - IndexColumns() == nodes;
        bool rowsFit = table.Rows.Count == nodes;
        bool HasWords(IEnumerable<string> labels) => labels.Any(label => NumberReader.IsText(label));
        bool headerNames =
            table.Header is not null && HasWords(table.Header.Skip(1)) && SampleTimes.Parse(table.Header[1..]) is null;
        return columnsFit && rowsFit && (across > 0 || !headerNames)
                ? throw new InputException(
                    "the table is square, so its nodes could be its columns or its rows. "
                        + "Say which with --layout columns or --layout rows."
                )
            : rowsFit && !columnsFit && !(headerNames && names is not null) ? SignalLayout.Rows
            : SignalLayout.Columns;
    }

    /// <summary>
    /// How many leading columns of numbers are times or row numbers: by their heading, or because they only ever rise.
    /// </summary>
    private int IndexColumns()
    {
        bool Rises(int column) =>
            table.Rows.Count >= 3
            && table.Rows.Zip(table.Rows.Skip(1)).All(pair => pair.First[column] < pair.Second[column])
            && (table.Rows.Count >= 8 || table.Rows.TrueForAll(row => double.IsInteger(row[column])));
        bool IsIndex(int column) =>
            table.Header is { } header && (names is not null || nodes is null)
                ? names?.Contains(header[column]) != true
                    && (IndexWords.Contains(NodeNames.Word(header[column])) || (column == 0 && Rises(column)))
                : table.Width - column > nodes
                    && (table.Rows.Count != nodes || table.Width - 1 == nodes)
                    && (
                        Rises(column)
                        || (table.Header is not null && IndexWords.Contains(NodeNames.Word(table.Header[column])))
                    );
        return Enumerable.Range(0, table.Width - 1).TakeWhile(IsIndex).Count();
    }

    private SignalSet ByColumns()
    {
        table.DropSummaryRow();
        int skipped = IndexColumns();
        if (skipped > 0 || (table.RowLabels.Count > 0 && !table.LabelsAreNumbers))
        {
            string which =
                skipped > 0 && table.Header is not null ? $" ('{string.Join("', '", table.Header[..skipped])}')" : "";
            table.Findings.Notes.Add($"The leading dates, times or row numbers{which} are not a node.");
        }

        return new SignalSet(table.Header?[skipped..], table.Columns(skipped), SignalLayout.Columns, table.Findings)
        {
            Times = skipped > 0 || !table.LabelsAreNumbers ? table.RowLabels : [],
        };
    }

    private SignalSet ByRows()
    {
        bool idsAreNumbers =
            table.LabelsAreNumbers
            && (
                RowAgreement() > 0.5
                || (
                    table.Header is [var corner, ..]
                    && NodeNames.Word(corner) is "" or "node" or "id" or "sensor" or "unnamed0"
                )
            );
        bool isLabelled = idsAreNumbers || (table.RowLabels.Count > 0 && !table.LabelsAreNumbers);
        table.Findings.Notes.Add("The nodes are the rows.");
        return new SignalSet(
            isLabelled ? [.. table.RowLabels] : null,
            [.. table.Rows.Select(row => idsAreNumbers ? row[1..] : row)],
            SignalLayout.Rows,
            table.Findings
        );
    }
}
