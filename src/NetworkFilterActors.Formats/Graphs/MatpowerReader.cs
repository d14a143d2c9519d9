using System.Text.RegularExpressions;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Graphs;

/// <summary>
/// A MATPOWER case. The buses are the nodes, and the branches in service the edges, weighted by their DC susceptance.
/// No code is run.
/// </summary>
internal static partial class MatpowerReader
{
    private const int TypeColumn = 1;
    private const int Isolated = 4;
    private const int ReactanceColumn = 3;
    private const int TapColumn = 8;
    private const int StatusColumn = 10;

    public static GraphData Read(InputFile file)
    {
        var builder = new GraphBuilder(new Findings("MATPOWER case", file));
        List<Row> buses = Matrix(file, "bus");
        buses.ForEach(bus => builder.Declare(bus.Text(0)));
        int Bus(Row branch, int column)
        {
            int node = builder.Node(branch.Text(column));
            return node < buses.Count
                ? node
                : throw branch.Error(column, $"there is no bus {NodeNames.Quote(branch.Text(column))}.");
        }

        List<Row> branches = Matrix(file, "branch");
        int outOfService = branches.RemoveAll(branch => Number(branch, StatusColumn) == 0);
        if (outOfService > 0)
        {
            file.Notes.Add(
                $"Left out {Plural.Of(outOfService, "branch that is", "branches that are")} out of service."
            );
        }

        HashSet<int> isolated =
        [
            .. buses.Index().Where(bus => Number(bus.Item, TypeColumn) == Isolated).Select(bus => bus.Index),
        ];
        if (branches.RemoveAll(branch => isolated.Overlaps([Bus(branch, 0), Bus(branch, 1)])) is > 0 and var cutOff)
        {
            file.Notes.Add($"Left out {Plural.Of(cutOff, "branch", "branches")} at isolated buses, which have type 4.");
        }

        WarnOfWeights(file, branches);

        // Parallel branches add up.

        var susceptances = new Dictionary<(int, int), double>();
        foreach (Row branch in branches)
        {
            (int from, int to) = (Bus(branch, 0), Bus(branch, 1));
            (int, int) pair = (Math.Min(from, to), Math.Max(from, to));
            susceptances[pair] = susceptances.GetValueOrDefault(pair) + Susceptance(branch);
        }

        bool areKnown = susceptances.Values.All(value => double.IsFinite(value) && value != 0);
        foreach (((int from, int to), double susceptance) in susceptances)
        {
            builder.Edge(from, to, areKnown ? susceptance : null);
        }

        return builder.Build(Naming.Listed);
    }

    private static void WarnOfWeights(InputFile file, List<Row> branches)
    {
        if (branches.Find(branch => !double.IsFinite(Susceptance(branch))) is { } shorted)
        {
            file.Warnings.Add(
                $"The branch {shorted.Text(0)}-{shorted.Text(1)} in line {shorted.Line} has no reactance, so the "
                    + "file's weights are not used."
            );
        }

        if (
            TextLines.Read(file).FirstOrDefault(line => ChangeOfBranches().IsMatch(line.Text.Split('%')[0])) is
            { Number: > 0 } code
        )
        {
            file.Warnings.Add(
                $"Line {code.Number} changes mpc.branch, and no code is run. So the weights are those of the "
                    + "table, which may be in ohms and not per unit. "
                    + "To get the changed ones, save the case with savecase."
            );
        }
    }

    /// <summary>A tap ratio of 0 stands for a line without a transformer.</summary>
    private static double Susceptance(Row branch)
    {
        double tap = Number(branch, TapColumn);
        return 1 / (Number(branch, ReactanceColumn) * (tap > 0 ? tap : 1));
    }

    private static double Number(Row row, int column) =>
        NumberReader.TryPlain(row[column], out double value) ? value : double.NaN;

    /// <summary>
    /// The rows of the matrix that is assigned to a field. A semicolon or the end of a line ends a row.
    /// </summary>
    private static List<Row> Matrix(InputFile file, string field)
    {
        List<Row>? rows = null;
        foreach ((long number, string line) in TextLines.Read(file))
        {
            string code = line.Split('%')[0];
            if (rows is null && Assignment().Match(code) is { Success: true } start && start.Groups[1].Value == field)
            {
                rows = [];
                code = code[start.Length..];
            }

            string[] parts = code.Replace(',', ' ').Split(']');
            rows?.AddRange(
                parts[0]
                    .Split(';')
                    .Select(row => DelimitedText.Split(number, row, DelimitedText.Spaces))
                    .Where(row => !row.IsBlank)
            );
            if (rows is not null && parts.Length > 1)
            {
                return rows;
            }
        }

        throw new InputException(
            $"this is MATLAB code without a whole matrix 'mpc.{field}', so it is no MATPOWER case. "
                + "Save the graph as a .mat file or an edge list."
        );
    }

    [GeneratedRegex(@"^\s*(?:\w+\.)?branch\s*\(.*\)\s*=")]
    private static partial Regex ChangeOfBranches();

    [GeneratedRegex(@"^\s*(?:\w+\.)?(\w+)\s*=\s*\[")]
    private static partial Regex Assignment();
}
