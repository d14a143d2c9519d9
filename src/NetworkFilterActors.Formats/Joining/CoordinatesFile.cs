using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Node positions: planar x and y with any z, or longitude and latitude in degrees.</summary>
internal sealed record CoordinatesFile(string[]? Names, double[][] Positions, bool IsGeographic, Findings Findings)
{
    public static CoordinatesFile Read(string name, ReadOptions options, NodeNames? known)
    {
        SignalFile file = SignalFile.Read(name, options with { Missing = [] }, "xy", "coords", "coordinates", "pos");
        return InputFile.Read(name, _ => Read(file.Grid, CoordinateColumns.Find(file.Grid, known), file.Findings));
    }

    /// <summary>Joins each node to its nearest others; on the sphere, if the positions are geographic.</summary>
    public GraphData NearestNeighbourGraph(int neighbours)
    {
        int most = Positions.Length - 1;
        InputException.Require(
            neighbours >= 1 && neighbours <= most,
            "neighbours",
            neighbours,
            $"from 1 to {most}, one less than the nodes"
        );
        Limits.RequireMemory(100.0 * neighbours * Positions.Length, "The nearest-neighbour graph");

        var tree = new NearestNeighbours(IsGeographic ? Array.ConvertAll(Positions, OnSphere) : Positions);
        IEnumerable<int> nodes = Enumerable.Range(0, Positions.Length);
        var graph = new Graph(
            Names ?? nodes.Select(node => $"{node}"),
            nodes.SelectMany(node => tree.Of(node, neighbours).Select(found => (node, found.Index)))
        );
        string measure = IsGeographic ? "latitude and longitude" : "planar coordinates";
        Findings findings = Findings with
        {
            Format = $"{neighbours} nearest neighbours by {measure}, {Findings.Format}",
        };
        return new GraphData(graph, Names is null ? Naming.None : Naming.Listed, null, findings)
        {
            Positions = Positions,
            IsGeographic = IsGeographic,
        };
    }

    /// <summary>Only the places of these nodes, so that neighbours are sought among them.</summary>
    public CoordinatesFile Among(NodeNames measured)
    {
        int[] kept = [.. Enumerable.Range(0, Positions.Length).Where(node => measured.Contains(Names![node]))];
        if (kept.Length == Positions.Length || kept.Length < 2)
        {
            return this;
        }

        string[] others = [.. Names!.Where(name => !measured.Contains(name))];
        Findings.Notes.Add($"Left out {Plural.Of(others.Length, "place")} without a signal: {NodeNames.List(others)}.");
        return this with
        {
            Names = Array.ConvertAll(kept, node => Names![node]),
            Positions = Array.ConvertAll(kept, node => Positions[node]),
        };
    }

    private static CoordinatesFile Read(Grid grid, CoordinateColumns columns, Findings findings)
    {
        double Coordinate(int row, int column, double limit)
        {
            double value =
                columns.AreGeographic && Degrees.Parse(grid.Text(row, column)) is { } degrees
                    ? degrees
                    : grid.Number(row, column);
            return Math.Abs(value) <= limit
                ? value
                : throw grid.Error(
                    row,
                    column,
                    double.IsNaN(value)
                        ? "the coordinate is missing. Fill it in."
                        : $"the coordinate is beyond {limit:G3}."
                );
        }

        Array.ForEach(columns.Rows, grid.RequireWhole);
        double limitOfY = columns.AreGeographic ? 90 : Limits.Magnitude;
        double[][] positions = Array.ConvertAll(columns.Rows, row =>
            (double[])
                [
                    Coordinate(row, columns.X, Limits.Magnitude),
                    Coordinate(row, columns.Y, limitOfY),
                    .. columns.Z < 0 ? [] : new[] { Coordinate(row, columns.Z, Limits.Magnitude) },
                ]
        );
        string[]? names = columns.Names < 0 ? null : grid.ColumnTexts(columns.Names, columns.Rows);
        if (names is null)
        {
            return new CoordinatesFile(null, positions, columns.AreGeographic, findings);
        }

        // A long table repeats a place in each of its rows.
        IGrouping<string, int>[] places =
        [
            .. Enumerable.Range(0, names.Length).GroupBy(row => NodeNames.WithPlainSpaces(names[row])),
        ];
        foreach (IGrouping<string, int> rows in places)
        {
            if (
                rows.FirstOrDefault(row => !positions[row].SequenceEqual(positions[rows.First()]), -1)
                is >= 0
                    and var moved
            )
            {
                throw grid.Error(
                    columns.Rows[moved],
                    columns.X,
                    $"{NodeNames.Quote(rows.Key)} has another position in "
                        + $"{grid.Place(columns.Rows[rows.First()])}. Give each node one."
                );
            }
        }

        return new CoordinatesFile(
            Array.ConvertAll(places, rows => rows.Key),
            Array.ConvertAll(places, rows => positions[rows.First()]),
            columns.AreGeographic,
            findings
        );
    }

    private static double[] OnSphere(double[] degrees)
    {
        (double sine, double cosine) = double.SinCosPi(degrees[1] / 180);
        return [cosine * double.CosPi(degrees[0] / 180), cosine * double.SinPi(degrees[0] / 180), sine];
    }
}
