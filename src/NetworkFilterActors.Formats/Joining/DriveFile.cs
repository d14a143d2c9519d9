using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Reads an outside input of a series: a column for each node that has it, or one column for all.</summary>
internal static class DriveFile
{
    /// <param name="name">The file.</param>
    /// <param name="nodes">The series' nodes.</param>
    /// <param name="series">The series on those nodes, with its times if it has any. Its findings get what was
    /// assumed.</param>
    /// <param name="options">How to read it.</param>
    public static Drive Read(string name, IReadOnlyList<string> nodes, SignalSet series, ReadOptions options)
    {
        SignalSet signals = SignalsOf(
            SignalFile.Read(name, options with { Layout = null, Value = null, Where = [] }, "drive"),
            nodes
        );
        return InputFile.Read(name, _ =>
        {
            if (signals.Values.All(column => column.All(double.IsNaN)))
            {
                throw new InputException("this drive has no values. Leave it out, or give a file that has some.");
            }

            string file = Path.GetFileName(name);
            (double[][] values, string? resampling) = new DriveTimes(series, signals, nodes, options).OnSeries();
            (List<string> notes, List<string> warnings) = (series.Findings.Notes, series.Findings.Warnings);
            notes.AddRange(
                resampling is null
                    ? []
                    : [$"The drive {file} has another step, so its rows are {resampling} onto the series' times."]
            );
            warnings.AddRange(signals.Findings.Warnings.Select(line => $"the drive {file}: {line}"));
            string reach =
                values.Length == 1
                    ? "one column for all nodes"
                    : $"a column for {signals.Values.Count} of the {nodes.Count} nodes";
            notes.Add($"The drive {file} has {reach}.");
            return new Drive(Path.GetFileNameWithoutExtension(name), values);
        });
    }

    public static SignalSet SignalsOf(SignalFile file, IReadOnlyList<string> nodes)
    {
        try
        {
            return file.Signals(Expected.These(nodes));
        }
        catch (InputException) when (!file.PossibleNames.Intersect(nodes).Skip(1).Any())
        {
            return file.Signals(new Expected(null, 1));
        }
    }

    /// <summary>A node that the file does not name is not driven.</summary>
    public static double[][] OnNodes(SignalSet signals, IReadOnlyList<string> nodes)
    {
        var known = new NodeNames(nodes);
        if (signals.Names is null || (signals.Names is [var only] && !known.Contains(only)))
        {
            return [.. signals.Values];
        }
        double[] none = new double[signals.Samples];
        double[][] values = [.. nodes.Select(_ => none)];
        foreach ((string node, double[] column) in signals.Names.Zip(signals.Values))
        {
            values[
                known.Contains(node)
                    ? known.IndexOf(node)
                    : throw new InputException(
                        $"its column {NodeNames.Quote(node)} is no node of the series. A drive has a "
                            + "column for each node, or one for all."
                    )
            ] = column;
        }

        return values;
    }
}
