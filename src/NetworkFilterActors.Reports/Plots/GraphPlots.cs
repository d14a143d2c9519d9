using NetworkFilterActors.Graphs;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// The weights as a drawing and as a heatmap. A large graph is shown by one connected part, which keeps it readable and
/// small.
/// </summary>
internal sealed class GraphPlots
{
    private const int Shades = 12;
    private const int MostEdges = 4000;

    private readonly Graph _graph;
    private readonly Dictionary<int, int> _place;
    private readonly int[] _edges;
    private readonly double[][] _points;
    private readonly bool _isLaidOut;

    public GraphPlots(Topology topology, double[][]? positions)
    {
        _graph = topology.Graph;
        _isLaidOut = positions is null;
        int most = positions is null ? 300 : 1000;
        int largest = topology.Component.CountBy(component => component).MaxBy(entry => entry.Value).Key;
        int[] shown =
            topology.Count <= most
                ? [.. Enumerable.Range(0, topology.Count)]
                : [.. new BreadthFirst(topology).From(Array.IndexOf(topology.Component, largest)).ToArray().Take(most)];
        _place = shown.Index().ToDictionary(entry => topology.GraphIndex[entry.Item], entry => entry.Index);
        _edges =
        [
            .. Enumerable
                .Range(0, _graph.Edges.Count)
                .Where(edge =>
                    _place.ContainsKey(_graph.Edges[edge].Source) && _place.ContainsKey(_graph.Edges[edge].Target)
                ),
        ];
        _points = positions is null
            ? StressLayout.Of(topology, shown)
            : [.. shown.Select(node => positions[topology.GraphIndex[node]])];
    }

    private string Part =>
        _place.Count < _graph.Nodes.Count
            ? $" Shown: a connected part, {_place.Count:N0} of {_graph.Nodes.Count:N0} nodes."
            : "";

    public Figure Drawing(string name, string title, FilterModel model)
    {
        var chart = new Chart(title);
        chart.Model.PlotAreaBorderThickness = new OxyThickness(0);
        foreach (AxisPosition position in new[] { AxisPosition.Bottom, AxisPosition.Left })
        {
            chart.Model.Axes.Add(
                new LinearAxis
                {
                    Position = position,
                    IsAxisVisible = false,
                    MinimumPadding = 0.03,
                    MaximumPadding = 0.03,
                }
            );
        }

        int[] edges = Strongest(model);
        double top = Top(edges.Select(edge => model.Weights[edge]));
        double width = edges.Length > 600 ? 1.2 : 2.6;
        foreach (
            IGrouping<int, int> shade in edges
                .GroupBy(edge => (int)Math.Round(Shades * Math.Clamp(model.Weights[edge] / top, -1, 1)))
                .OrderBy(shade => Math.Abs(shade.Key))
        )
        {
            (double, double)[] Segment(int edge) =>
                [Point(_graph.Edges[edge].Source), Point(_graph.Edges[edge].Target), (double.NaN, double.NaN)];
            double strength = Math.Abs(shade.Key) / (double)Shades;
            chart.Line(
                shade.SelectMany(Segment),
                Shade(Math.CopySign(0.12 + 0.88 * strength, shade.Key)),
                thickness: 0.6 + width * strength
            );
        }

        return chart
            .Dots(_place.Keys.Select(Point), OxyColor.Parse("#333333"), _place.Count > 100 ? 1.3 : 3.2)
            .Draw(
                name,
                "Darker and thicker edges weigh more"
                    + (edges.Any(edge => model.Weights[edge] < 0) ? "; red ones are negative." : ".")
                    + (_isLaidOut ? " The positions are only a layout." : "")
                    + Part,
                420
            );
    }

    /// <summary>The scale's end is shared, so that truth and estimate can be compared by eye.</summary>
    public Figure Heatmap(string name, string title, FilterModel model, FilterModel scaleOf)
    {
        const int MostNodes = 80;
        int size = Math.Min(_place.Count, MostNodes);
        IEnumerable<(int Row, int Column, double Value)> Cells(FilterModel of) =>
            _edges
                .Select(edge =>
                    (
                        Row: _place[_graph.Edges[edge].Source],
                        Column: _place[_graph.Edges[edge].Target],
                        Value: of.ShiftEntry(edge)
                    )
                )
                .SelectMany(cell => new[] { cell, (cell.Column, cell.Row, cell.Value) })
                .Concat(
                    of.ShiftDiagonal()
                        .Index()
                        .Where(entry => _place.ContainsKey(entry.Index))
                        .Select(entry => (_place[entry.Index], _place[entry.Index], entry.Item))
                )
                .Where(cell => cell.Item1 < size && cell.Item2 < size && cell.Item3 != 0);

        double top = Top(Cells(scaleOf).Select(cell => cell.Value));
        var chart = new Chart(title);
        OxyColor[] colours =
        [
            .. Enumerable.Range(-20, 41).Select(i => Shade(Math.CopySign(Math.Sqrt(Math.Abs(i) / 20.0), i))),
        ];
        chart.Model.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Minimum = -top,
                Maximum = top,
                Palette = new OxyPalette(colours),
                LowColor = colours[0],
                HighColor = colours[^1],
                MinorTickSize = 0,
            }
        );
        chart.Model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Bottom,
                Minimum = 0.5,
                Maximum = size + 0.5,
                MinorTickSize = 0,
                MinimumMajorStep = 1,
            }
        );
        chart.Model.Axes.Add(
            new LinearAxis
            {
                Position = AxisPosition.Left,
                Minimum = 0.5,
                Maximum = size + 0.5,
                StartPosition = 1,
                EndPosition = 0,
                MinorTickSize = 0,
                MinimumMajorStep = 1,
            }
        );
        var series = new RectangleBarSeries { StrokeThickness = 0, LabelFormatString = null };
        foreach ((int row, int column, double value) in Cells(model))
        {
            series.Items.Add(
                new RectangleBarItem(column + 0.5, row + 0.5, column + 1.5, row + 1.5)
                {
                    Color = Shade(Math.CopySign(Math.Sqrt(Math.Min(1, Math.Abs(value) / top)), value)),
                }
            );
        }

        chart.Model.Series.Add(series);
        return chart.Draw(
            name,
            "Nodes are ordered so that neighbours are close."
                + (size < _graph.Nodes.Count ? $" Shown: {size} of {_graph.Nodes.Count:N0} nodes." : ""),
            470
        );
    }

    /// <summary>A high quantile of the magnitudes, so that one outlier does not bleach the rest.</summary>
    private static double Top(IEnumerable<double> values) =>
        values.Select(Math.Abs).Order().ToArray() is { Length: > 0 } sorted
        && sorted[(int)(0.98 * (sorted.Length - 1))] is > 0 and var top
            ? top
            : 1;

    private static OxyColor Shade(double strength) =>
        OxyColor.Interpolate(OxyColors.White, OxyColor.Parse(strength < 0 ? "#B2182B" : "#08306B"), Math.Abs(strength));

    private int[] Strongest(FilterModel model) =>
        [.. _edges.OrderByDescending(edge => Math.Abs(model.Weights[edge])).Take(MostEdges)];

    private (double, double) Point(int node) => (_points[_place[node]][0], _points[_place[node]][1]);
}
