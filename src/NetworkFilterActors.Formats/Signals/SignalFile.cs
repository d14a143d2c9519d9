using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Signals by node. Names are null if the file has none.</summary>
internal sealed record SignalSet(string[]? Names, double[][] Values, SignalLayout Layout, Findings Findings)
{
    /// <summary>The samples' dates, times or numbers, if the file has them.</summary>
    public IReadOnlyList<string> Times { get; init; } = [];
}

/// <summary>
/// A file of signals, read but not yet turned the right way round: that takes the graph's names or size.
/// </summary>
internal sealed record SignalFile(string Name, NumberTable Table, ReadOptions Options)
{
    /// <summary>Every word that may turn out to be a node's name.</summary>
    public IEnumerable<string> PossibleNames =>
        (Table.Header ?? Table.FirstRow?.Where(cell => NumberReader.IsInteger(cell)) ?? [])
            .Concat(Table.CommentedHeader ?? [])
            .Concat(
                Table.LabelsAreNumbers && Table.Header?.Skip(1).Any(cell => NumberReader.IsText(cell)) == true
                    ? []
                    : Table.RowLabels.Where(label => !Table.LabelsAreNumbers || NumberReader.IsInteger(label))
            );

    /// <param name="name">The file.</param>
    /// <param name="options">What the user has settled.</param>
    /// <param name="role">The variable to take from a file that has several, unless one is named.</param>
    public static SignalFile Read(string name, ReadOptions options, string role) =>
        InputFile.Read(name, file => new SignalFile(name, ReadTable(file, options, [role]), options));

    public static NumberTable ReadTable(InputFile file, ReadOptions options, string[] usualNames)
    {
        switch (file.Kind())
        {
            case FileKind.GraphMl or FileKind.Json or FileKind.Gml or FileKind.Gal or FileKind.Matpower:
                throw new InputException(
                    "this is XML or JSON, and a table of numbers is needed: CSV, TSV, .xlsx, .npy, .npz or .mat."
                );
            case var _ when TableSource.CanRead(file):
                using (var source = new TableSource(file, options))
                {
                    return
                        options.Layout is null or SignalLayout.Records
                        && LongTableReader.For(source, isCertain: options.Layout is not null) is { } reader
                        ? reader.Read(file)
                        : NumberTable.Read(file, source);
                }

            default:
                ArrayFile arrays = ArrayFile.Read(file);
                var table = new NumberTable(new Findings(arrays.Format, file));
                NumberArray picked = arrays.Pick(array => array.Rows > 1 && array.Columns > 1, usualNames);
                Array.ForEach(picked.Feature(options.Feature).ToRows(), row => table.Add(row, label: null));
                return table;
        }
    }

    /// <param name="names">The nodes' names, if they are known.</param>
    /// <param name="nodes">Their number, if it is known.</param>
    public SignalSet Orient(NodeNames? names, int? nodes) =>
        InputFile.Read(Name, _ => new Orientation(Table, Options, names, nodes).Apply());
}
