using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>The names of an array's nodes, in its order: in one row, or in a column of a table.</summary>
internal sealed class IdsFile(SignalFile file)
{
    private readonly Grid _grid = file.Grid.Height == 1 ? file.Grid.Transposed() : file.Grid;

    public IEnumerable<string> PossibleNames => Columns.SelectMany(Cells);

    private IEnumerable<int> Columns => Enumerable.Range(0, Math.Min(_grid.Width, 30));

    public static IdsFile Read(string name) =>
        new(SignalFile.Read(name, new ReadOptions { AreLinesWhole = true }, "ids"));

    /// <param name="known">The names that the list should hold, if any are known.</param>
    /// <param name="likely">Words among which they may be.</param>
    public string[] Names(NodeNames? known, NodeNames? likely = null)
    {
        bool IsHeading(string cell) =>
            cell.Length > 0 && (Headings.IsNode(cell) || Headings.IsId(cell) || Headings.IsNode(cell.TrimEnd('s')));
        int column = Columns.MaxBy(column =>
            (
                known?.Matches(Cells(column)) ?? 0,
                2 * likely?.Matches(Cells(column).Where(cell => NumberReader.IsText(cell))) > _grid.Height,
                Headings.IsNode(_grid.Text(0, column)),
                IsHeading(_grid.Text(0, column))
            )
        );
        string[] cells = Cells(column);
        bool isWordOverNumbers = _grid.Kind(0, column) == CellKind.Text && !_grid.HoldsText(column, _grid.RowsFrom(1));
        bool hasHeader =
            known?.Contains(cells[0]) != true && (_grid.HasOwnHeader || IsHeading(cells[0]) || isWordOverNumbers);
        string[] names = hasHeader ? cells[1..] : cells;

        var seen = new HashSet<string>();
        return names.FirstOrDefault(name => name.Length == 0 || !seen.Add(name)) is { } bad
            ? throw new InputException(
                $"{file.Name}: "
                    + $"{(bad.Length == 0 ? "an id is empty" : $"{NodeNames.Quote(bad)} is listed twice")}. "
                    + "Give each node its own id."
            )
            : names;
    }

    /// <summary>Signals under these names, unless they have names of their own other than pandas' 0, 1, 2.</summary>
    public SignalSet Name(SignalSet signals, string[] names, string signalsFile)
    {
        if (
            !LacksNames(signals)
            || (signals.Names is not null && new NodeNames(names).Matches(signals.Names) == names.Length)
        )
        {
            return signals;
        }

        return signals.Values.Count == names.Length
            ? signals with
            {
                Names = names,
                Layout = signals.Layout with { Names = file.Name },
            }
            : throw new InputException(
                $"{file.Name}: it lists {names.Length} ids, and {signalsFile} has {signals.Values.Count} nodes."
            );
    }

    public static bool LacksNames(SignalSet signals) =>
        signals.Names is null
        || (
            signals.Layout.Layout != SignalLayout.Records
            && Numbering.Of(signals.Names) is { Prefix: "" or "V", Ids: [0 or 1, ..], HasNoGaps: true, IsInOrder: true }
        );

    private string[] Cells(int column) => _grid.ColumnTexts(column, _grid.RowsFrom(0));
}
