using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Recognizes a table with one row per value, and finds its node, time and value among any columns.</summary>
internal sealed class LongClassifier(Grid grid, Header header, Expected expected)
{
    /// <summary>A wider table is taken for a long one only if the user says so.</summary>
    private const int MostColumns = 200;

    private readonly int[] _glance = Grid.Glance(header.Body);
    private readonly string[]?[] _different = new string[grid.Width][];
    private readonly int[] _columns = [.. Enumerable.Range(0, grid.Width)];

    /// <summary>The layout, or null if the table is not a long one.</summary>
    public LongLayout? Classify(ReadOptions options)
    {
        bool isCertain = options.Layout == SignalLayout.Records || options.Value is not null;
        if (grid.Width < 3 || header.Body.Length == 0 || (grid.Width > MostColumns && !isCertain))
        {
            return isCertain
                ? throw new InputException("a long table needs rows with a time, a node and a value.")
                : null;
        }

        int given = options.Value is null
            ? -1
            : Header.Column(header.Texts ?? [], grid.Width, options.Value, "--value");
        int[] free = Array.FindAll(_columns, column => column != given);
        int node = NodeColumn(free, isCertain);
        if (node < 0)
        {
            return isCertain
                ? throw new InputException("no column of this long table holds the nodes' names. Head it 'node'.")
                : null;
        }

        free = Array.FindAll(free, column => column != node);
        var timeColumns = new TimeColumns(grid, header, Array.FindAll(free, column => !NumbersTheNodes(column, node)));
        TimeLabelling? labelling = timeColumns.Labelling() ?? FirstOtherColumn(timeColumns, free);
        if (labelling is null || !(isCertain || IsLong(node, labelling)))
        {
            return isCertain
                ? throw new InputException("no column of this long table holds times. Head it 'time'.")
                : null;
        }

        labelling = labelling with { Evidence = TimeEvidence.Certain };
        if (given < 0 && FoldedColumns.Find(header, [.. free.Except(labelling.Columns)]) is { } folded)
        {
            return folded.Unfold(Layout(node, folded.Columns, labelling, options.Dates), options.Dates);
        }

        // A heading such as T need not be a time, if nothing else is left.
        int[] others = [.. free.Except(labelling.Columns)];
        int value =
            given >= 0 ? given : ValueColumn(others is [_] ? others : [.. others.Except(timeColumns.All)], node);
        return Layout(node, [value], labelling, options.Dates);
    }

    private LongLayout Layout(int node, int[] values, TimeLabelling labelling, DateOrder? order)
    {
        string Name(params int[] columns) => header.Describe(grid, columns);
        var summary = new LayoutSummary(SignalLayout.Records, Name(node), Name(labelling.Columns), Name(values));
        int[] unused = [.. _columns.Except([node, .. values, .. labelling.Columns])];
        summary.LeaveOut("column", unused.Length, Name(unused), "beside the time, node and value");
        Header ofNodes = header with { Body = WithoutTotals(node, summary) };
        (int[] records, SampleTimes? times) = new SampleRows(grid, ofNodes, values, summary).Find(labelling, order);
        return new LongLayout(grid, node, values[0], records) { Summary = summary, Times = times };
    }

    private int[] WithoutTotals(int node, LayoutSummary summary)
    {
        string[] totals = Array.FindAll(Different(node), name => Headings.IsSummary(name) && !expected.IsName(name));
        summary.LeaveOut("name", totals.Length, NodeNames.List(totals), "of totals or means");
        return totals.Length == 0
            ? header.Body
            : Array.FindAll(header.Body, row => !totals.Contains(grid.Text(row, node)));
    }

    private string[] Different(int column) =>
        _different[column] ??= [
            .. header.Body.DistinctBy(row => grid.Key(row, column)).Select(row => grid.Text(row, column)),
        ];

    private bool MayNameNodes(int column)
    {
        bool IsLabel(int row) =>
            grid.Kind(row, column) == CellKind.Number
                ? double.IsInteger(grid.Value(row, column))
                : !TimeLabels.LooksLikeDate(grid.Text(row, column));
        return !Headings.IsTime(header[column]) && 10 * _glance.Count(IsLabel) > 9 * _glance.Length;
    }

    /// <summary>
    /// The column that agrees best with the graph's names; else one headed as nodes; else one of words.
    /// </summary>
    private int NodeColumn(int[] free, bool isCertain)
    {
        int[] possible = Array.FindAll(free, MayNameNodes);
        if (expected.Names is not null && possible.Length > 0)
        {
            Dictionary<int, double> agreement = possible.ToDictionary(
                column => column,
                column => expected.Agreement(Different(column))
            );
            bool IsHeadedOrWords(int column) => Headings.IsNode(header[column]) || grid.HoldsText(column, _glance);
            int best = possible.MaxBy(column =>
                (agreement[column] > 0 && IsHeadedOrWords(column), agreement[column], column == 1)
            );
            if (agreement[best] > (IsHeadedOrWords(best) ? 0 : 0.5))
            {
                return best;
            }
        }

        RequireNoNamesInTags(possible);
        bool Varies(int column) => header.Body.Any(row => grid.Key(row, column) != grid.Key(header.Body[0], column));
        bool HoldsWords(int column) => grid.HoldsText(column, _glance) && Varies(column) && !HoldsUnits(column);
        IEnumerable<int> headed = possible.Where(column => Headings.IsNode(header[column]));
        return headed
            .OrderBy(column => Different(column).Length is 1 || Different(column).Length == header.Body.Length)
            .Concat(possible.Where(HoldsWords).OrderBy(column => column != 1))
            .FirstOrDefault(isCertain && grid.Width == 3 ? free[^2] : -1);
    }

    /// <summary>Databases of time series write a node's name as in room=a,floor=2 or temperature{room="a"}.</summary>
    private void RequireNoNamesInTags(int[] columns)
    {
        IEnumerable<string> TagValues(string cell) =>
            cell.Split('=').Skip(1).Select(rest => rest.Split(',', '}', ';')[0].Trim('"', ' '));
        if (
            Array.FindIndex(columns, column =>
                grid.HoldsText(column, _glance) && expected.Matches(Different(column).SelectMany(TagValues)) > 1
            )
            is >= 0
                and var found
        )
        {
            throw new InputException(
                $"the graph's names are inside the tags in {header.Describe(grid, [columns[found]])}, as in "
                    + $"{NodeNames.Quote(Different(columns[found])[0])}. Export that tag as a column of its own."
            );
        }
    }

    /// <summary>Such as "2 kg" and "12:30", which are faulty values or times and not names.</summary>
    private bool HoldsUnits(int column) =>
        _glance.All(row => NumberReader.IsNumber(grid.Text(row, column).Split(' ', ':')[0]));

    /// <summary>In a table of three columns, or four with row numbers, the time is what is left.</summary>
    private TimeLabelling? FirstOtherColumn(TimeColumns timeColumns, int[] free)
    {
        int[] others = [.. free.Where(column => !Headings.IsValue(header[column]))];
        others =
            grid.Width == 4 && Headings.IsId(header[0]) && header.Texts is not null ? [.. others.Except([0])] : others;
        bool isSmall = grid.Width == 3 || (grid.Width == 4 && !others.Contains(0));
        int time = others.FirstOrDefault(column => isSmall || NodeNames.Word(header[column]) is "sample", -1);
        return time >= 0 ? timeColumns.Plain(time, TimeEvidence.Certain) : null;
    }

    /// <summary>
    /// Names repeat in a long table. Where they are only numbers or unknown words, the times must too.
    /// </summary>
    private bool IsLong(int node, TimeLabelling labelling)
    {
        int rows = header.Body.Length;
        string[] names = Different(node);
        bool isHeaded = Headings.IsNode(header[node]);
        if (isHeaded && _columns.Any(column => Headings.IsValue(header[column])))
        {
            return true;
        }

        if (3 * names.Length > 2 * rows)
        {
            return false;
        }

        bool areKnownWords = grid.HoldsText(node, _glance) && expected.Matches(names) > 0;
        if (areKnownWords || (isHeaded && names.Length > 1))
        {
            return true;
        }

        int times = header.Body.DistinctBy(labelling.Label).Count();
        int pairs = header.Body.DistinctBy(row => (labelling.Label(row), grid.Key(row, node))).Count();
        bool couldBeWide = !grid.HoldsText(node, _glance) && header.Texts is null && expected.Count is null or 3;
        return !couldBeWide && 3 * times <= 2 * rows && 10 * pairs >= 9 * rows;
    }

    private int ValueColumn(int[] free, int node)
    {
        if (free is [var only])
        {
            return only;
        }

        bool IsMeasured(int column) =>
            !grid.HoldsText(column, _glance)
            && !(header.Texts is not null && (Headings.IsId(header[column]) || Headings.IsAttribute(header[column])))
            && VariesWithinNode(column, node);
        int[] measured = Array.FindAll(free, IsMeasured);
        int[] named = Array.FindAll(measured, column => Headings.IsValue(header[column]));
        if ((named.Length == 1 ? named : measured) is [var value])
        {
            return value;
        }

        string choices = measured.Length > 0 ? header.Describe(grid, measured) : "no column that changes with time";
        throw new InputException(
            $"this is a long table with its nodes in {header.Describe(grid, [node])}, "
                + $"and its values could be in {choices}. Pick a column with --value."
        );
    }

    /// <summary>A code for each node can rise through a day's rows as an hour would.</summary>
    private bool NumbersTheNodes(int column, int node) =>
        !Headings.IsTime(header[column])
        && _glance.All(row => grid.Value(row, column) is < 1e5 and var value && double.IsInteger(value))
        && !VariesWithinNode(column, node)
        && Different(column).Length > 1;

    private bool VariesWithinNode(int column, int node)
    {
        var first = new Dictionary<long, long>();
        return header.Body.Any(row =>
            !first.TryAdd(grid.Key(row, node), grid.Key(row, column))
            && first[grid.Key(row, node)] != grid.Key(row, column)
        );
    }
}
