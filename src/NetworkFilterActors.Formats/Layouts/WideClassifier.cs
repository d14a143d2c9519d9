using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Decides which columns of a table with one column per node are nodes, and which rows are samples.</summary>
/// <param name="grid">The table, transposed if the file's nodes are rows.</param>
/// <param name="header">The names, if the table has any.</param>
/// <param name="expected">The nodes.</param>
/// <param name="labels">A column that is known to hold labels, or -1.</param>
internal sealed class WideClassifier(Grid grid, Header header, Expected expected, int labels = -1)
{
    /// <summary>A printed total may differ from the sum of its printed parts by this share of their size.</summary>
    private const double TotalTolerance = 1e-3;

    /// <summary>Totals stand at a table's sides, so only so many columns on each are tried.</summary>
    private const int MostTotalsTried = 3;

    private readonly int[] _glance = Grid.Glance(header.Body);
    private readonly List<int> _nodes = [.. Enumerable.Range(0, grid.Width)];

    /// <summary>
    /// Without names to go by, a column of numbers is left out only while there are more columns than nodes.
    /// </summary>
    private int Spare =>
        expected.Count is { } count && (expected.Names is null || header.Texts is null)
            ? _nodes.Count - count
            : _nodes.Count - 1;

    public WideLayout Classify(DateOrder? order)
    {
        _nodes.RemoveAll(column => column == labels || IsBlank(column));
        int[] text = LeaveOut(column => grid.HoldsText(column, _glance), most: _nodes.Count - 1);

        var timeColumns = new TimeColumns(grid, header, [.. text.Concat(MayBeTimes()).Order()]);
        TimeLabelling? labelling = labels >= 0 ? timeColumns.Plain(labels, LabelEvidence()) : timeColumns.Labelling();
        HashSet<int> timely = [.. timeColumns.All, .. labelling?.Columns ?? []];
        int[] times = LeaveOut(timely.Contains, Spare);
        int[] counters = LeaveOut(IsRowNumber, Spare);
        if (labelling is null || labelling.Columns.Any(_nodes.Contains))
        {
            int first = counters.Concat(text).Concat(times).DefaultIfEmpty(-1).Min();
            labelling = first < 0 ? null : timeColumns.Plain(first, TimeEvidence.IfRising);
        }

        int[] facts = LeaveOut(IsFact, Spare);
        int[] totals = [.. LeaveOut(column => Headings.IsSummary(header[column]), Spare), .. LeaveOutSums()];

        LayoutSummary summary = Summarize(labelling);
        void Report(IEnumerable<int> columns, string reason)
        {
            int[] unused = [.. columns.Except(labelling?.Columns ?? [])];
            summary.LeaveOut(grid.Nouns.Column, unused.Length, header.Describe(grid, unused), reason);
        }

        Report(text, "of text");
        Report([.. times, .. counters], "of times or row numbers");
        Report(facts, "of fixed facts");
        Report(totals, "of totals or means");

        int[] nodes = _nodes.Count > 0 ? [.. _nodes] : throw new InputException("the table has no column of numbers.");
        (int[] samples, SampleTimes? sampleTimes) = new SampleRows(grid, header, nodes, summary).Find(labelling, order);
        return new WideLayout(grid, Names(nodes), nodes, samples) { Summary = summary, Times = sampleTimes };
    }

    /// <summary>Takes columns that are not the graph's out of the nodes.</summary>
    private int[] LeaveOut(Func<int, bool> test, int most)
    {
        int[] columns = [.. _nodes.Where(column => !IsNamedNode(column) && test(column)).Take(most)];
        _nodes.RemoveAll(columns.ToHashSet().Contains);
        return columns;
    }

    private bool IsNamedNode(int column) => header.Texts is not null && expected.IsName(header[column]);

    private IEnumerable<int> MayBeTimes() => Spare > 0 ? _nodes.Where(column => !IsNamedNode(column)) : [];

    private bool IsBlank(int column) =>
        header.Texts is not null
        && header[column].Length == 0
        && header.Body.All(row => grid.Text(row, column).Length == 0);

    /// <summary>Headings that count from 0 or 1 may be sample numbers; any others that parse are times.</summary>
    private TimeEvidence LabelEvidence() =>
        header.Body.Any(row => grid.Text(row, labels) is "0" or "1") ? TimeEvidence.IfRising : TimeEvidence.Certain;

    private bool IsRowNumber(int column)
    {
        bool hasHeading = header.Texts is not null;
        bool isHeadedSo = Headings.IsRowNumber(header[column]) && (column == 0 || header[column].Length > 0);
        return (hasHeading && isHeadedSo)
            || (column == 0 && (hasHeading || expected.Count is not null) && Rises(column));
    }

    private bool Rises(int column)
    {
        double[] values = [.. header.Body.Select(row => grid.Value(row, column)).Where(double.IsFinite)];
        bool isNoChance = values.Length >= 8 || (values.Length >= 3 && values.All(double.IsInteger));
        return isNoChance && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second);
    }

    /// <summary>A logger may repeat its id and position in every row.</summary>
    private bool IsFact(int column)
    {
        string heading = header[column];
        return heading.Length > 0 && (Headings.IsAttribute(heading) || NodeNames.Word(heading) is "id" or "record");
    }

    private int[] LeaveOutSums()
    {
        int[] tried = [.. _nodes.Take(MostTotalsTried), .. _nodes.TakeLast(MostTotalsTried)];
        bool canTell =
            _nodes.Count > 3 && _glance.Length >= 8 && (header.Texts is not null || expected.Count is not null);
        return canTell ? LeaveOut(column => tried.Contains(column) && SumsUpOthers(column), Math.Min(1, Spare)) : [];
    }

    private bool SumsUpOthers(int column)
    {
        double[] Others(int row) =>
            [.. _nodes.Where(other => other != column).Select(other => grid.Value(row, other)).Where(double.IsFinite)];
        bool Matches(int row, Func<double[], double> combine) =>
            Others(row) is not [_, ..] others
            || Math.Abs(combine(others) - grid.Value(row, column))
                <= TotalTolerance * combine(Array.ConvertAll(others, Math.Abs));

        int[] rows = Array.FindAll(_glance, row => double.IsFinite(grid.Value(row, column)));
        double[] values = Array.ConvertAll(rows, row => grid.Value(row, column));
        bool varies = rows.Length > 0 && values.Max() - values.Min() > 10 * TotalTolerance * values.Max(Math.Abs);
        return varies
            && (rows.All(row => Matches(row, Enumerable.Sum)) || rows.All(row => Matches(row, Enumerable.Average)));
    }

    private LayoutSummary Summarize(TimeLabelling? labelling)
    {
        string? names =
            header.Row >= 0 ? grid.Place(header.Row)
            : header.Texts is null ? null
            : "the comment above";
        string? times = labelling is null ? null : header.Describe(grid, labelling.Columns);
        return new LayoutSummary(
            grid.IsTransposed ? SignalLayout.Rows : SignalLayout.Columns,
            names,
            labels >= 0 ? grid.ColumnPlace(labels) : times,
            header.Describe(grid, _nodes)
        );
    }

    private string[]? Names(int[] nodes)
    {
        if (header.Texts is null)
        {
            return null;
        }

        if (header.Row >= 0 && !grid.IsTransposed)
        {
            grid.RequireWhole(header.Row);
        }

        var seen = new HashSet<string>(nodes.Length, StringComparer.Ordinal);
        foreach (int column in nodes.Where(column => header[column].Length == 0 || !seen.Add(header[column])))
        {
            string fault =
                header[column].Length == 0 ? "has no name" : $"repeats the name {NodeNames.Quote(header[column])}";
            throw new InputException($"{grid.ColumnPlace(column)} {fault}. Give each node its own name.");
        }

        return Array.ConvertAll(nodes, column => header[column]);
    }
}
