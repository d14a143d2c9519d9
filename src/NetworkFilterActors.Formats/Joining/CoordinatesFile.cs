using System.Globalization;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Formats.Joining;

/// <summary>Node positions: planar x and y, or longitude and latitude in degrees.</summary>
internal sealed record CoordinatesFile(string[]? Names, double[][] Positions, bool IsGeographic, Findings Findings)
{
    public static CoordinatesFile Read(string name, ReadOptions options) => InputFile.Read(name, file =>
        {
            NumberTable table = SignalFile.ReadTable(
                file,
                options with
                {
                    Layout = SignalLayout.Columns,
                },
                ["xy", "coords", "coordinates", "pos"]
            );
            string[] words = Array.ConvertAll(table.Header ?? [], NodeNames.Word);
            int Column(params string[] names) => Array.FindIndex(words, names.Contains);
            int latitude = Column("lat", "latitude");
            int longitude = Column("lon", "lng", "long", "longitude");
            bool isGeographic = latitude >= 0 && longitude >= 0;
            int ids = Column("sensorid", "nodeid", "id", "node", "name", "sensor", "station");
            ids =
                ids < 0
                && table.LabelsAreNumbers
                && table.Width == 3
                && table.RowLabels.TrueForAll(label => NumberReader.IsInteger(label))
                    ? 0
                    : ids;
            (int x, int y) =
                isGeographic ? (longitude, latitude)
                : Column("x") >= 0 && Column("y") >= 0 ? (Column("x"), Column("y"))
                : table.Width == (ids == 0 ? 3 : 2) ? (table.Width - 2, table.Width - 1)
                : throw new InputException("name the coordinate columns 'x' and 'y', or 'latitude' and 'longitude'.");

            double[][] positions = [.. table.Rows.Select(row => new[] { row[x], row[y] })];
            int bad = Array.FindIndex(positions, point =>
                !point.All(value => Math.Abs(value) <= Limits.Magnitude) || (isGeographic && Math.Abs(point[1]) > 90)
            );
            string[]? names =
                ids > 0 ? [.. table.Rows.Select(row => row[ids].ToString("R", CultureInfo.InvariantCulture))]
                : table.RowLabels.Count > 0 && (ids == 0 || !table.LabelsAreNumbers) ? [.. table.RowLabels]
                : null;
            return bad >= 0
                ? throw new InputException(
                    $"row {bad + 1} of the coordinates has a missing value, or a latitude beyond 90 degrees."
                )
                : new CoordinatesFile(names, positions, isGeographic, table.Findings);
        });

    /// <summary>Joins each node to its nearest others; on the sphere, if the positions are geographic.</summary>
    public GraphData NearestNeighbourGraph(int neighbours)
    {
        InputException.Require(
            neighbours >= 1 && neighbours < Positions.Length,
            "neighbours",
            neighbours,
            $"from 1 to {Positions.Length - 1}, one less than the nodes"
        );
        Limits.RequireMemory(100.0 * neighbours * Positions.Length, "The nearest-neighbour graph");
        static double[] OnSphere(double[] degrees) =>
            [
                double.CosPi(degrees[1] / 180) * double.CosPi(degrees[0] / 180),
                double.CosPi(degrees[1] / 180) * double.SinPi(degrees[0] / 180),
                double.SinPi(degrees[1] / 180),
            ];
        var tree = new NearestNeighbours(IsGeographic ? Array.ConvertAll(Positions, OnSphere) : Positions);
        IEnumerable<int> nodes = Enumerable.Range(0, Positions.Length);
        var graph = new Graph(
            Names ?? nodes.Select(i => $"{i}"),
            nodes.SelectMany(i => tree.Of(i, neighbours).Select(found => (i, found.Index)))
        );
        string format =
            $"{neighbours} nearest neighbours by {(IsGeographic ? "latitude and longitude" : "planar coordinates")}, "
            + $"{Findings.Format}";
        return new GraphData(
            graph,
            Names is null ? Naming.None : Naming.Listed,
            null,
            Findings with
            {
                Format = format,
            }
        )
        {
            Positions = Positions,
        };
    }
}
