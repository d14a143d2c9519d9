using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>
/// Decides whether a table's nodes are its columns, its rows, or named in each row. It asks when in doubt.
/// </summary>
internal sealed class SignalClassifier
{
    private readonly Grid _grid;
    private readonly Expected _expected;
    private readonly ReadOptions _options;
    private readonly Header _header;
    private readonly int[] _glance;

    private SignalClassifier(Grid grid, Expected expected, ReadOptions options)
    {
        _grid = grid;
        _expected = expected;
        _options = options;
        _header = options.Where.Aggregate(Header.Find(grid, expected, options.Header), (header, wanted) =>
            header.Where(grid, wanted.Column, wanted.Value)
        );
        _glance = Grid.Glance(_header.Body);
    }

    public static TableLayout Classify(Grid grid, Expected expected, ReadOptions options) =>
        new SignalClassifier(grid, expected, options).Classify();

    /// <summary>
    /// Every cell that may turn out to be a node's name. These help to read the graph, which is read next.
    /// </summary>
    public static IEnumerable<string> PossibleNames(Grid grid)
    {
        if (grid.IsArray)
        {
            return [];
        }

        bool hasWords = grid.HasOwnHeader || Header.BeginsWithWords(grid);
        string[] first = grid.RowTexts(0);
        bool namesAreAcross =
            hasWords && first.Skip(1).Any(text => NumberReader.IsText(text)) && !AreMostlyTimes(first);
        bool MayHoldIds(int column) =>
            (hasWords && Headings.IsNode(first[column]))
            || (!namesAreAcross && (column == 0 || (hasWords && Headings.IsId(first[column]))));
        int[] body = grid.RowsFrom(1);
        IEnumerable<string> ids = Enumerable
            .Range(0, Math.Min(grid.Width, Header.MostLabelColumns))
            .Where(MayHoldIds)
            .SelectMany(column => body.DistinctBy(row => grid.Key(row, column)).Select(row => grid.Text(row, column)));

        // Fractions are values, never names.
        bool IsFraction(string word) => NumberReader.TryPlain(word, out double number) && !double.IsInteger(number);
        IEnumerable<string> commented = Header.InComment(grid).SelectMany(texts => texts);
        return grid
            .Words.Concat(ids)
            .Concat(commented)
            .Where(word => word.Length > 0 && !DateText.IsIso(word) && !IsFraction(word));
    }

    private static bool AreMostlyTimes(string[] headings)
    {
        bool IsYear(string text) =>
            text.Length == 4 && NumberReader.TryPlain(text, out double year) && year is >= 1500 and <= 2100;
        int[] glance = Grid.Glance([.. Enumerable.Range(0, headings.Length)]);
        return 2 * glance.Count(i => TimeLabels.LooksLikeDate(headings[i]) || IsYear(headings[i])) > glance.Length;
    }

    private TableLayout Classify()
    {
        if (_header.Body.Length == 0)
        {
            throw SampleRows.NoNumbers;
        }

        int across = _expected.Matches(_header.Texts ?? []);
        bool headerHasNames = across >= 2 && 2 * across > Math.Min(_grid.Width - 1, _expected.Count ?? 0);
        bool mayBeLong = _options.Layout is null
            ? !headerHasNames && !_grid.IsArray
            : _options.Layout == SignalLayout.Records;
        if (mayBeLong && new LongClassifier(_grid, _header, _expected).Classify(_options) is { } records)
        {
            return records;
        }

        (int names, double down) = _options.Layout == SignalLayout.Columns ? (-1, 0) : ColumnOfNames();
        SignalLayout? layout = _options.Layout ?? ByNames(names, down) ?? ByTimes();
        return layout switch
        {
            SignalLayout.Columns => InColumns(),
            SignalLayout.Rows => InRows(names),
            _ => ByShape(names),
        };
    }

    private WideLayout InColumns() => new WideClassifier(_grid, _header, _expected).Classify(_options.Dates);

    private WideLayout InRows(int names)
    {
        Grid view = _grid.Transposed();
        Header header = names >= 0 ? Header.In(view, names) : Header.None(view);
        return new WideClassifier(view, header, _expected, labels: _header.Row).Classify(_options.Dates);
    }

    /// <summary>
    /// The column that would name the nodes if they were rows, or -1, and its agreement with the graph.
    /// </summary>
    private (int Column, double Agreement) ColumnOfNames()
    {
        int[] all = [.. Enumerable.Range(0, _grid.IsArray ? 0 : _grid.Width)];
        int[] sides = [.. all.Take(Header.MostLabelColumns).Union(all.TakeLast(Header.MostLabelColumns))];
        bool HoldsWords(int column) => _grid.HoldsText(column, _glance);
        bool HoldsIds(int column) =>
            _glance.All(row => _grid.Kind(row, column) != CellKind.Number || double.IsInteger(_grid.Value(row, column)))
            && _glance.DistinctBy(row => _grid.Key(row, column)).Count() == _glance.Length;
        bool IsUnderWord(int column) =>
            NumberReader.IsText(_header[column])
            && !_expected.IsName(_header[column])
            && !TimeLabels.LooksLikeDate(_header[column]);
        bool MayHoldNames(int column) =>
            HoldsWords(column) || ((column == 0 || IsUnderWord(column)) && HoldsIds(column));

        int[] possible = Array.FindAll(sides, MayHoldNames);
        if (possible.Length == 0)
        {
            return (-1, 0);
        }

        (int best, double agreement) = possible
            .Select(column => (column, Agreement: _expected.Agreement(_grid.ColumnTexts(column, _header.Body))))
            .MaxBy(found => found.Agreement);
        if (agreement > (HoldsWords(best) ? 0 : 0.5))
        {
            return (best, agreement);
        }

        bool IsHeadedAsIds(int column) =>
            _header.Texts is not null && (Headings.IsNode(_header[column]) || Headings.IsId(_header[column]));
        IEnumerable<int> labelled = possible.Where(column => HoldsWords(column) || IsHeadedAsIds(column));
        return (labelled.OrderBy(column => !HoldsIds(column)).FirstOrDefault(-1), 0);
    }

    private SignalLayout? ByNames(int names, double down)
    {
        // The heading above a column of labels is no name, and counts for neither side.
        string[] headings = _header.Texts ?? [];
        bool hasCorner = names == 0 && headings.Length > 0 && !_expected.IsName(headings[0]);
        double across = _expected.Agreement(hasCorner ? headings[1..] : headings);
        bool isDatedDown = across > 0 && ByTimes() == SignalLayout.Columns;
        if (across == down)
        {
            return null;
        }

        return across > down || isDatedDown ? SignalLayout.Columns : SignalLayout.Rows;
    }

    private SignalLayout? ByTimes()
    {
        int[] first = [.. Enumerable.Range(0, Math.Min(_grid.Width, Header.MostLabelColumns))];
        bool hasTimesDown =
            !_grid.IsArray && _header.Texts is not null && new TimeColumns(_grid, _header, first).All.Length > 0;
        bool hasDatesDown = 2 * _glance.Count(row => TimeLabels.LooksLikeDate(_grid.Text(row, 0))) > _glance.Length;
        bool hasTimesAcross = _header.Texts is { } headings && AreMostlyTimes(headings);
        if (hasDatesDown || (hasTimesDown && !hasTimesAcross))
        {
            return SignalLayout.Columns;
        }

        return hasTimesAcross && _header.Body.Length >= (_expected.Count ?? 0) ? SignalLayout.Rows : null;
    }

    /// <summary>The way round in which the table has as many nodes as the graph.</summary>
    private WideLayout ByShape(int names)
    {
        WideLayout columns = InColumns();
        bool hasNamesAcross = _header.Texts?.Skip(1).Any(text => NumberReader.IsText(text)) == true;
        if (_header.Body.Length != _expected.Count || (hasNamesAcross && _expected.Names is not null))
        {
            return columns;
        }

        if (columns.Nodes.Length != _expected.Count)
        {
            return InRows(names);
        }

        return hasNamesAcross
            ? columns
            : throw new InputException(
                "the table is square, so its nodes could be its columns or its rows. "
                    + "Say which with --layout columns or --layout rows."
            );
    }
}
