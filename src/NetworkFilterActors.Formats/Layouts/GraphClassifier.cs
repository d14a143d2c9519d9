using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Layouts;

/// <summary>Decides whether a table is an edge list, a matrix or an adjacency list.</summary>
internal sealed class GraphClassifier(TableSource source, NodeNames? known)
{
    /// <summary>A table of numbers up to this wide may well be an edge list.</summary>
    private const int MostEdgeColumns = 4;

    private readonly List<Row> _head = source.Head;
    private readonly int _width = source.Width;
    private readonly bool _hasNames = known is { Count: > 0 };

    /// <summary>A row of an adjacency list. Its first name may have a colon.</summary>
    public static string[] Names(Row row) =>
        [.. row.Texts().Select((cell, i) => i == 0 ? cell.TrimEnd(':') : cell).Where(cell => cell.Length > 0)];

    /// <summary>The names in a cell such as "a,c" or "['a', 'c']". A cell that is itself a name stays whole.</summary>
    public static string[] NamesInCell(string cell, NodeNames? known)
    {
        string[] Parts(string marks) =>
            [
                .. cell.Split([.. marks])
                    .Select(part => part.Trim(' ', '[', ']', '{', '}', '\'', '"'))
                    .Where(part => part.Length > 0),
            ];
        return known?.Contains(cell) == true ? [cell]
            : Parts(",;|") is [var only] && known is not null && !known.Contains(only) && Parts(" ").All(known.Contains)
                ? Parts(" ")
            : Parts(",;|");
    }

    /// <summary>Whether each row is a node and, in one cell, its neighbours.</summary>
    public static bool HasListsInCells(TableSource source, NodeNames? known)
    {
        bool isHeadedSo =
            NodeNames.Word(source.Head[0].Text(1)) is "neighbours" or "neighbors" or "adjacent" or "borders";
        bool IsList(Row row) =>
            NamesInCell(row.Text(1), known) is [_, _, ..] names
            && (isHeadedSo || (known is not null && names.All(known.Contains) && known.Contains(row.Text(0))));
        return source.Width == 2 && source.Head.Exists(IsList);
    }

    public GraphLayout Classify()
    {
        if (HasListsInCells(source, known))
        {
            return GraphLayout.AdjacencyList;
        }
        if (EndHeadings.AreIn(_head[0]) && !RepeatsHeader())
        {
            return GraphLayout.Edges;
        }

        if (IsAdjacencyList())
        {
            return GraphLayout.AdjacencyList;
        }

        if (2 * _head.Skip(1).Count(HasWords) > _head.Count - 1 || (_head.Count == 1 && _width <= 3))
        {
            return GraphLayout.Edges;
        }

        if (RepeatsHeader())
        {
            return GraphLayout.Matrix;
        }

        int rowsBeyondSquare = _head.Count - _width;
        if (_width > MostEdgeColumns)
        {
            bool cannotBeSquare = rowsBeyondSquare > 1 || (source.IsComplete && rowsBeyondSquare < -1);
            return cannotBeSquare && ListsEdges(_head[1..]) ? GraphLayout.Edges : GraphLayout.Matrix;
        }

        bool isSquare = source.IsComplete && rowsBeyondSquare is 0 or 1;
        return isSquare ? OfSmallSquare(_head[rowsBeyondSquare..]) : GraphLayout.Edges;
    }

    private static bool IsWord(ReadOnlySpan<char> cell) =>
        NumberReader.IsText(cell) && !NumberReader.IsTruthValue(cell);

    private bool HasWords(Row row) => Enumerable.Range(1, Math.Min(_width, 100) - 1).Any(column => IsWord(row[column]));

    /// <summary>A matrix with labels repeats its header down its first column.</summary>
    private bool RepeatsHeader()
    {
        string[] header = _head[0].Texts();
        int rows = _head.Count - 1;
        bool hasCorner = header.Length < _width || !NumberReader.IsNumber(header[0]);
        return rows > 1
            && rows == _width - 1
            && header.Length >= rows
            && hasCorner
            && header[^rows..].Order().SequenceEqual(_head.Skip(1).Select(row => row.Text(0)).Order());
    }

    private bool ListsEdges(List<Row> rows)
    {
        bool IsEnd(string cell) => _hasNames ? known!.Contains(cell) : NumberReader.IsInteger(cell);
        return rows.TrueForAll(row => IsEnd(row.Text(0)) && IsEnd(row.Text(1)) && row.Text(0) != row.Text(1));
    }

    /// <summary>Each row begins with another node, and holds nothing but different names.</summary>
    private bool IsAdjacencyList()
    {
        HashSet<string> cells = [.. _head.SelectMany(Names)];
        bool IsName(string cell) => _hasNames ? known!.Contains(cell) : !cell.Contains('.') && !cell.StartsWith('{');
        bool IsNoTitle(Row row) => Names(row).All(IsName) && Names(row).Any(cells.Contains);
        string[][] rows = [.. source.Titles.Where(IsNoTitle).Concat(_head).Select(Names)];
        if (
            source.HasOwnHeader
            || rows.Length < 2
            || rows.Any(row => row.Distinct().Count() < row.Length || row.Length == 0)
        )
        {
            return false;
        }

        bool allAreNames = 10 * rows.Sum(row => row.Count(IsName)) > 9 * rows.Sum(row => row.Length);
        bool headsDiffer = rows.DistinctBy(row => row[0]).Count() == rows.Length;
        int longest = rows.Max(row => row.Length);

        // R's header is one cell short, and "a," is an edge that lacks an end.
        bool isRagged =
            rows.Skip(1).Any(row => row.Length != rows[1].Length)
            && (longest > 2 || _head.Exists(row => row.Count == 1));
        bool areWords = _hasNames && cells.All(cell => IsWord(cell));
        bool isNoEdgeList = isRagged || (longest > 2 && areWords) || (longest > MostEdgeColumns && _hasNames);
        return allAreNames && headsDiffer && isNoEdgeList;
    }

    /// <summary>An edge list has names at both ends, and rarely mirrors itself.</summary>
    private GraphLayout OfSmallSquare(List<Row> square)
    {
        bool isThreeEdges = _width == 2 && _head.Count == 3 && !HasWords(_head[0]);
        if (isThreeEdges || square.Exists(row => HasWords(row) || IsWord(row[0])))
        {
            return GraphLayout.Edges;
        }

        bool mirrors = Enumerable
            .Range(0, _width)
            .All(i => Enumerable.Range(0, i).All(j => square[i][j].SequenceEqual(square[j][i])));
        bool isNumberedPath =
            _width == 2
            && square.SelectMany(row => row.Texts().Take(2)).ToArray() is ["0", "1", "1", "2"] or ["1", "2", "2", "3"];
        if (isNumberedPath || _head[0][0].IsEmpty || (ListsEdges(square) && (_width == 2 || !mirrors)))
        {
            return GraphLayout.Edges;
        }

        if (!mirrors && square.TrueForAll(row => NumberReader.IsInteger(row[0]) && NumberReader.IsInteger(row[1])))
        {
            throw new InputException(
                "this small table could be an edge list or a matrix. "
                    + "Say which with --graph-layout edges or --graph-layout matrix."
            );
        }

        return GraphLayout.Matrix;
    }
}
