using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>
/// A file with one number for each node: a row under a header of names, or a name and a number on each line.
/// </summary>
internal static class NodeNumbers
{
    public static double[] Read(string file, IReadOnlyList<string> nodes, ReadOptions options)
    {
        var plain = new ReadOptions { DecimalComma = options.DecimalComma };
        SignalSet read = SignalFile.Read(file, plain).Signals(Expected.These(nodes));
        if (read.Samples != 1)
        {
            throw new InputException($"{file} has {read.Samples} numbers for each node, and must have one.");
        }

        double[] numbers = [.. Join.ValuesOn(nodes, read.Names, read.Values, file).Select(values => values[0])];
        return Array.FindIndex(numbers, double.IsNaN) is >= 0 and var node
            ? throw new InputException($"{file} has no number for the node {NodeNames.Quote(nodes[node])}.")
            : numbers;
    }
}
