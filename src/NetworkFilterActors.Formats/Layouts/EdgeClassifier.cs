using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Finds an edge list's header, ends and weight, by the header's words and the signals' names.</summary>
internal sealed class EdgeClassifier
{
    private const int MostTitleRows = 5;

    private readonly TableSource _source;
    private readonly NodeNames? _known;
    private readonly int _top;
    private readonly string[] _first;
    private readonly List<Row> _below;
    private readonly int[] _columns;

    /// <param name="source">The table.</param>
    /// <param name="known">Words that may be node names.</param>
    public EdgeClassifier(TableSource source, NodeNames? known)
    {
        _source = source;
        _known = known is { Count: > 0 } ? known : null;
        _columns = [.. Enumerable.Range(0, source.Width)];

        // A title can have as many cells as the table; a header in known words shows where the table begins.
        List<Row> head = source.Head;
        bool IsHeader(Row row) => EndHeadings.AreIn(row) && !(IsName(row.Text(0)) && IsName(row.Text(1)));
        _top = Math.Max(0, head.FindIndex(0, Math.Min(MostTitleRows, head.Count), IsHeader));
        _below = head.Count > _top + 1 ? head[(_top + 1)..] : head;

        // R leaves the corner out of its header.
        bool lacksCorner = head[_top].Count == source.Width - 1 && head.Count > 1;
        string[] cells = lacksCorner ? ["", .. head[_top].Texts()] : head[_top].Texts();
        _first = Array.ConvertAll(_columns, column => cells.ElementAtOrDefault(column) ?? "");
    }

    /// <param name="ends">The columns that the user names, if any.</param>
    /// <param name="wantsDistances">Whether a column of distances comes before one of weights.</param>
    public EdgeColumns Classify(IReadOnlyList<string>? ends, bool wantsDistances)
    {
        if (_source.Width < 2)
        {
            throw new InputException(
                $"line {_source.Head[0].Line}: an edge needs two nodes, separated by a comma, semicolon, tab or spaces."
            );
        }

        bool isNamedByHeading = ends?.All(end => NumberReader.IsText(end)) == true;
        string[] headings = isNamedByHeading || HasHeader() ? _first : [];
        (int from, int to) = ends is null ? Ends(headings) : GivenEnds(headings, ends);
        int[] others = [.. _columns.Except([from, to])];
        int Named(Func<string, bool> test) =>
            headings.Length == 0 ? -1 : others.FirstOrDefault(column => test(headings[column]), -1);

        int[] named = [Named(Headings.IsWeight), Named(Headings.IsDistance)];
        int[] weights =
        [
            .. wantsDistances ? named.Reverse() : named,
            UnnamedWeight(headings, others, Math.Max(from, to) + 1),
        ];
        return new EdgeColumns(_top + (headings.Length > 0 ? 1 : 0), headings, from, to)
        {
            Weight = weights.FirstOrDefault(column => column >= 0 && HoldsNumbers(column), -1),
            Type = Named(heading => NodeNames.Word(heading) == "type"),
        };
    }

    private (int From, int To) GivenEnds(string[] headings, IReadOnlyList<string> ends)
    {
        int[] columns = [.. ends.Select(end => Header.Column(headings, _source.Width, end, "--ends"))];
        return columns is [var from, var to] && from != to
            ? (from, to)
            : throw new InputException("--ends must name two different columns, as in --ends from,to.");
    }

    private bool IsName(string cell) => _known?.Contains(cell) == true;

    private bool HoldsNames(int column) => 2 * _below.Count(row => IsName(row.Text(column))) > _below.Count;

    private bool HoldsNumbers(int column) =>
        2 * _below.Count(row => NumberReader.IsText(row[column]) && !NumberReader.IsTruthValue(row[column]))
        <= _below.Count;

    private bool HoldsIntegers(int column) => _below.TrueForAll(row => NumberReader.IsInteger(row[column]));

    private bool HasHeader()
    {
        if (_source.HasOwnHeader || IsPandasHeader())
        {
            return true;
        }

        int[] names = Array.FindAll(_columns, HoldsNames);
        if (names.Count(column => IsName(_first[column])) >= 2)
        {
            return false;
        }

        bool IsWordOverNumbers(int column) =>
            NumberReader.IsText(_first[column]) && _below.TrueForAll(row => NumberReader.IsNumber(row[column]));
        bool IsStranger(int column) =>
            NumberReader.IsText(_first[column])
            && !IsName(_first[column])
            && !_below.Exists(row => row.Texts().Contains(_first[column]));
        return EndHeadings.In(_first).Any()
            || (_source.Head.Count > 1 && (_columns.Any(IsWordOverNumbers) || names.Count(IsStranger) >= 2));
    }

    /// <summary>pandas heads unnamed columns 0, 1, 2, behind an empty corner unless it leaves out its index.</summary>
    private bool IsPandasHeader()
    {
        string[] cells = _first[0].Length == 0 ? _first[1..] : _first;
        if (cells.Length < 2 || _source.Head.Count < 2 || !cells.Index().All(cell => cell.Item == $"{cell.Index}"))
        {
            return false;
        }

        bool IsFraction(Row row, int column) =>
            NumberReader.IsNumber(row[column]) && !NumberReader.IsInteger(row[column]);
        bool isUnlikeEdges = _columns.Any(column =>
            !HoldsNumbers(column)
            || _below.TrueForAll(row => IsFraction(row, column))
                && _below.Count > 2
                && _source.Separator != DelimitedText.Spaces
        );
        bool namesNoNodes = HoldsNames(0) && HoldsNames(1) && !IsName("0") && !IsName("1");
        return cells.Length < _first.Length || isUnlikeEdges || namesNoNodes;
    }

    private (int From, int To) Ends(string[] headings)
    {
        (int From, int To)[] headed = [.. EndHeadings.In(headings)];
        foreach ((int from, int to) in headed.Where(pair => HoldsNames(pair.From) && HoldsNames(pair.To)))
        {
            return (from, to);
        }

        int[] possible = PossibleEnds(headings);
        int[] names = Array.FindAll(possible, HoldsNames);
        if (headed.Length > 0)
        {
            // Words can be trusted to be the names; numbers match by chance.
            return Array.FindAll(names, column => !HoldsNumbers(column)) is [var one, var other]
                ? (one, other)
                : headed[0];
        }

        int[] likely = names.Length >= 2 ? names : LikeEachOther(possible);
        if (likely.Length > 2 && (headings.Length > 0 || MayBeIds(likely[0])))
        {
            IEnumerable<string> choices = likely.Select(column =>
                headings.Length > 0 ? headings[column] : $"{column + 1}"
            );
            throw new InputException(
                $"the columns {NodeNames.List([.. choices])} could all hold ends of edges. Name two, "
                    + $"as in --ends {string.Join(',', choices.Skip(1).Take(2))}. "
                    + "If each row is a node and its neighbours, add --graph-layout adjacency-list."
            );
        }

        return (likely[0], likely[1]);
    }

    /// <summary>The columns that are not ids of edges, weights or constants, if that leaves two.</summary>
    private int[] PossibleEnds(string[] headings)
    {
        bool IsConstant(int column) =>
            column > 1 && _below.Count > 1 && _below.TrueForAll(row => row.Text(column) == _below[0].Text(column));
        bool IsHeadedOtherwise(string heading) =>
            Headings.IsWeight(heading) || Headings.IsDistance(heading) || Headings.IsTime(heading);
        bool IsEdgeId(int column) =>
            Headings.IsId(headings[column]) && !Headings.IsNode(headings[column])
            || NodeNames.Word(headings[column]) == "id";
        int[] possible = Array.FindAll(_columns, column =>
            headings.Length == 0 || !(IsHeadedOtherwise(headings[column]) || (IsEdgeId(column) && IsUnique(column)))
        );
        int[] varying = Array.FindAll(possible, column => !IsConstant(column));
        return new[] { varying, possible, _columns }.First(columns => columns.Length >= 2);
    }

    /// <summary>
    /// Without the signals' names: the first two columns that share cells, and any that share most of theirs.
    /// </summary>
    private int[] LikeEachOther(int[] possible)
    {
        int[] labels = Array.FindAll(possible, column => HoldsIntegers(column) || !HoldsNumbers(column));
        if (labels.Length < 3)
        {
            return labels.Length == 2 ? labels : possible[..2];
        }

        HashSet<string> CellsOf(int column) => [.. _below.Select(row => row.Text(column))];
        int first =
            CellsOf(labels[0]).Overlaps(CellsOf(labels[1])) || !CellsOf(labels[1]).Overlaps(CellsOf(labels[2])) ? 0 : 1;
        HashSet<string> ends = [.. CellsOf(labels[first]), .. CellsOf(labels[first + 1])];
        bool AreEndsToo(int column) => 2 * _below.Count(row => ends.Contains(row.Text(column))) > _below.Count;
        return [labels[first], labels[first + 1], .. labels.Skip(first + 2).Where(AreEndsToo)];
    }

    private bool IsUnique(int column) => _below.DistinctBy(row => row.Text(column)).Count() == _below.Count;

    /// <summary>A first column that repeats is an end, as in the usual "from to weight".</summary>
    private bool MayBeIds(int column)
    {
        string[] cells = [.. _source.Head.Select(row => row.Text(column))];
        bool Rises() =>
            cells
                .Zip(cells.Skip(1))
                .All(pair => (pair.First.Length, pair.First).CompareTo((pair.Second.Length, pair.Second)) < 0);
        return cells.Distinct().Count() == cells.Length && (_source.IsComplete || !HoldsNumbers(column) || Rises());
    }

    /// <summary>The column after the ends, in a table with little else.</summary>
    private int UnnamedWeight(string[] headings, int[] others, int next)
    {
        bool isPlain =
            headings.Length == 0
                ? _source.Width <= 4
                : others.Count(column => !Headings.IsId(headings[column])) == 1
                    && next < headings.Length
                    && !Headings.IsId(headings[next]);
        return isPlain && others.Contains(next) ? next : -1;
    }
}
