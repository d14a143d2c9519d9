using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Reads an outside input of a series: a column for each node that has it, or one column for all.</summary>
internal static class DriveFile
{
    /// <param name="name">The file.</param>
    /// <param name="nodes">The series' nodes.</param>
    /// <param name="times">The series' times, if it has any.</param>
    /// <param name="options">How to read it.</param>
    /// <param name="findings">Gets what was assumed.</param>
    public static Drive Read(
        string name,
        IReadOnlyList<string> nodes,
        SampleTimes? times,
        ReadOptions options,
        Findings findings
    )
    {
        SignalSet signals = SignalsOf(
            SignalFile.Read(name, options with { Layout = null, Value = null, Where = [] }, "drive"),
            nodes
        );
        return InputFile.Read(name, _ =>
        {
            signals = InStepWith(times, signals, options);
            string file = Path.GetFileName(name);
            findings.Warnings.AddRange(signals.Findings.Warnings.Select(line => $"the drive {file}: {line}"));
            double[][] values = OnNodes(signals, nodes);
            string reach =
                values.Length == 1
                    ? "one column for all nodes"
                    : $"a column for {signals.Values.Count} of the {nodes.Count} nodes";
            findings.Notes.Add($"The drive {file} has {reach}.");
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

    /// <summary>Pairs the rows by their labels where both files have some, and else by position.</summary>
    private static SignalSet InStepWith(SampleTimes? times, SignalSet signals, ReadOptions options)
    {
        if (options.KeepOrder || times is null || signals.Times is null)
        {
            return signals;
        }

        signals = signals.Times.Labels.AsSpan().StartsWith(times.Labels)
            ? signals
            : SeriesOrder.Apply(signals, options).Series;
        string[] labels = signals.Times!.Labels;
        bool AreAlike(string a, string b) =>
            a == b
            || (
                TimeLabels.Parse([a], options.Dates, least: 1) is { Question: null, Instants: var own }
                && TimeLabels.Parse([b], options.Dates, least: 1)?.Instants[0] == own[0]
            );
        int first = Math.Max(0, Array.FindIndex(labels, label => AreAlike(label, times.Labels[0])));
        return
            times.Labels.Zip(labels.Skip(first)).FirstOrDefault(pair => !AreAlike(pair.First, pair.Second))
                is ({ } wanted, { } found)
            ? throw new InputException(
                $"it has the time {NodeNames.Quote(found)} where the series has "
                    + $"{NodeNames.Quote(wanted)}. Give both the same times, or pair the rows by position "
                    + "with --keep-order."
            )
            : signals.Pick([.. Enumerable.Range(first, labels.Length - first)]);
    }
}
