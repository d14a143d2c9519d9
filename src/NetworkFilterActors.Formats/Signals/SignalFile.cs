using NetworkFilterActors.Formats.Arrays;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>A file of signals, parsed but not yet classified: that takes the graph's names or size.</summary>
internal sealed record SignalFile(string Name, Grid Grid, Findings Findings, ReadOptions Options)
{
    /// <summary>Every word that may turn out to be a node's name.</summary>
    public IEnumerable<string> PossibleNames => SignalClassifier.PossibleNames(Grid);

    /// <param name="name">The file.</param>
    /// <param name="options">What the user has settled.</param>
    /// <param name="usualNames">The variable to take from a file that has several, unless one is named.</param>
    public static SignalFile Read(string name, ReadOptions options, params string[] usualNames) =>
        InputFile.Read(name, file =>
        {
            (Grid grid, string format) = ReadGrid(file, options, usualNames);
            return new SignalFile(name, grid, new Findings(format, file), options);
        });

    /// <summary>Classifies the table, and reads it. A wide table keeps the file's order.</summary>
    public SignalSet Signals(Expected expected) => InputFile.Read(Name, _ =>
        {
            TableLayout layout = SignalClassifier.Classify(Grid, expected, Options);
            Report(layout.Summary);
            var marks = new MissingMarks(Options.Missing);
            SignalSet signals = layout is LongLayout records
                ? new LongTableReader(records, Options, Findings).Read(marks)
                : ReadWide((WideLayout)layout, marks);
            Findings.Warnings.AddRange(MissingMarks.Suspect(signals.Values).Concat(Symptoms.Of(signals)));
            return signals with { Mentions = word => Grid.Words.Contains(word, StringComparer.OrdinalIgnoreCase) };
        });

    private static (Grid Grid, string Format) ReadGrid(InputFile file, ReadOptions options, string[] usualNames)
    {
        if (
            file.Kind()
            is FileKind.GraphMl
                or FileKind.Json
                or FileKind.Gml
                or FileKind.Gal
                or FileKind.Matpower
                or FileKind.Epanet
        )
        {
            throw new InputException(
                "this is XML, JSON or a graph, and a table of numbers is needed: "
                    + "CSV, .xlsx, Parquet, HDF5, .npy, .npz or .mat."
            );
        }

        if (TableSource.CanRead(file))
        {
            using var source = new TableSource(file, options);
            return (Grid.Read(source, new MissingMarks(options.Missing).Words, options.MostHeldCells), source.Format);
        }

        ArrayFile arrays = ArrayFile.Read(file);
        NumberArray picked = arrays.Pick(array => array.Rows > 1 && array.Columns > 1, usualNames);
        NumberArray matrix = picked.Feature(options.Feature);
        return (
            matrix.ToDiskIfOver(options.MostHeldCells) is { } stored ? Grid.Of(stored) : Grid.Of(matrix.ToRows()),
            arrays.Format
        );
    }

    private SignalSet ReadWide(WideLayout layout, MissingMarks marks)
    {
        IReadOnlyList<double[]> values = layout.Grid.Columns(layout.Samples, layout.Nodes, marks.Blank);
        var signals = new SignalSet(layout.Names, values, layout.Summary, Findings) { Times = layout.Times };

        // Times place the samples by themselves.
        int[] places =
            Options.SkipEmptyRows || layout.Times?.Parsed is not null ? [] : layout.Grid.WithEmptyRows(layout.Samples);
        if (places.Length <= signals.Samples)
        {
            return signals;
        }

        Findings.Notes.Add(
            $"Among the samples, {Plural.Of(places.Length - signals.Samples, "row has", "rows have")} every value "
                + "empty. Each is taken for a gap. If such rows are only spacers, add --skip-empty-rows."
        );
        return signals.Pick(places);
    }

    private void Report(LayoutSummary layout)
    {
        if (layout.Layout == SignalLayout.Records)
        {
            Findings.Notes.Add(
                $"A long table: nodes in {layout.Names}, times in {layout.Times}, values in {layout.Values}."
            );
        }
        else if (layout.Layout == SignalLayout.Rows)
        {
            Findings.Notes.Add("The nodes are the rows.");
        }
        else if (layout.Times is not null)
        {
            Findings.Notes.Add($"The rows' labels, in {layout.Times}, are not a node.");
        }

        Findings.Notes.AddRange(layout.Notes);
        Findings.Notes.AddRange(layout.LeftOut.Select(part => $"Left out {part}."));
        Findings.Warnings.AddRange(layout.Warnings);
    }
}
