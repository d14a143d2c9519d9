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
    private const int MostHeatmapNodes = 80;

    private readonly Graph _graph;
    private readonly IReadOnlyList<(int Source, int Target)> _links;

    /// <summary>Each shown node's position among the shown ones.</summary>
    private readonly Dictionary<int, int> _place;
    private readonly int[] _edges;
    private readonly double[][] _points;
    private readonly bool _isLaidOut;

    public GraphPlots(Topology topology, ShiftFamily family, double[][]? positions)
    {
        _graph = topology.Graph;
        _links = _graph.LinksOf(family);
        _isLaidOut = positions is null;
        int[] shown = ShownNodes(topology, most: _isLaidOut ? 300 : 1000);
        int[] inGraph = Array.ConvertAll(shown, node => topology.GraphIndex[node]);
        _place = inGraph.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        _edges = [.. Enumerable.Range(0, _links.Count).Where(IsShown)];
        _points = positions is null
            ? StressLayout.Of(topology, shown)
            : Array.ConvertAll(inGraph, node => positions[node]);
    }

    public Figure Drawing(string name, string title, FilterModel model)
    {
        int[] edges = [.. _edges.OrderByDescending(edge => Math.Abs(model.Weights[edge])).Take(MostEdges)];
        double top = Top(edges.Select(edge => model.Weights[edge]));
        double width = edges.Length > 600 ? 1.2 : 2.6;
        int ShadeOf(int edge) => (int)Math.Round(Shades * Math.Clamp(model.Weights[edge] / top, -1, 1));

        Chart chart = Canvas(title);
        foreach (IGrouping<int, int> shade in edges.GroupBy(ShadeOf).OrderBy(shade => Math.Abs(shade.Key)))
        {
            double strength = Math.Abs(shade.Key) / (double)Shades;
            OxyColor colour = Shade(Math.CopySign(0.12 + 0.88 * strength, shade.Key));
            chart.Line(shade.SelectMany(Segment), colour, thickness: 0.6 + width * strength);
        }

        chart.Dots(_place.Keys.Select(Point), OxyColor.Parse("#333333"), _place.Count > 100 ? 1.3 : 3.2);
        return chart.Draw(name, DrawingCaption(hasNegatives: edges.Any(edge => model.Weights[edge] < 0)), 420);
    }

    /// <summary>The scale's end is shared, so that truth and estimate can be compared by eye.</summary>
    public Figure Heatmap(string name, string title, FilterModel model, FilterModel scaleOf)
    {
        int size = Math.Min(_place.Count, MostHeatmapNodes);
        double top = Top(Cells(scaleOf, size).Select(cell => cell.Value));
        var series = new RectangleBarSeries { StrokeThickness = 0, LabelFormatString = null };
        foreach ((int row, int column, double value) in Cells(model, size))
        {
            series.Items.Add(
                new RectangleBarItem(column + 0.5, row + 0.5, column + 1.5, row + 1.5)
                {
                    Color = HeatColour(value / top),
                }
            );
        }

        var chart = new Chart(title);
        chart.Model.Axes.Add(ColourAxis(top));
        chart.Model.Axes.Add(NodeAxis(AxisPosition.Bottom, size));
        chart.Model.Axes.Add(NodeAxis(AxisPosition.Left, size));
        chart.Model.Series.Add(series);
        string part = size < _graph.Nodes.Count ? $" Shown: {size} of {_graph.Nodes.Count:N0} nodes." : "";
        return chart.Draw(name, $"Nodes are ordered so that neighbours are close.{part}", 470);
    }

    private static int[] ShownNodes(Topology topology, int most)
    {
        if (topology.Count <= most)
        {
            return [.. Enumerable.Range(0, topology.Count)];
        }

        int largest = topology.Component.CountBy(component => component).MaxBy(entry => entry.Value).Key;
        ReadOnlySpan<int> reached = new BreadthFirst(topology).From(Array.IndexOf(topology.Component, largest));
        return [.. reached[..Math.Min(most, reached.Length)]];
    }

    private static Chart Canvas(string title)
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

        return chart;
    }

    private static LinearColorAxis ColourAxis(double top)
    {
        OxyColor[] colours = [.. Enumerable.Range(-20, 41).Select(i => HeatColour(i / 20.0))];
        return new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Minimum = -top,
            Maximum = top,
            Palette = new OxyPalette(colours),
            LowColor = colours[0],
            HighColor = colours[^1],
            MinorTickSize = 0,
        };
    }

    /// <summary>Rows count downward, as in a matrix.</summary>
    private static LinearAxis NodeAxis(AxisPosition position, int size) =>
        new()
        {
            Position = position,
            Minimum = 0.5,
            Maximum = size + 0.5,
            StartPosition = position == AxisPosition.Left ? 1 : 0,
            EndPosition = position == AxisPosition.Left ? 0 : 1,
            MinorTickSize = 0,
            MinimumMajorStep = 1,
        };

    /// <summary>A high quantile of the magnitudes, so that one outlier does not bleach the rest.</summary>
    private static double Top(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Select(Math.Abs).Order()];
        double top = sorted.ElementAtOrDefault((int)(0.98 * (sorted.Length - 1)));
        return top > 0 ? top : 1;
    }

    private static OxyColor HeatColour(double share) =>
        Shade(Math.CopySign(Math.Sqrt(Math.Min(1, Math.Abs(share))), share));

    private static OxyColor Shade(double strength) =>
        OxyColor.Interpolate(OxyColors.White, OxyColor.Parse(strength < 0 ? "#B2182B" : "#08306B"), Math.Abs(strength));

    private string DrawingCaption(bool hasNegatives)
    {
        string signs = hasNegatives ? "; red ones are negative." : ".";
        string layout = _isLaidOut ? " The positions are only a layout." : "";
        string part =
            _place.Count < _graph.Nodes.Count
                ? $" Shown: a connected part, {_place.Count:N0} of {_graph.Nodes.Count:N0} nodes."
                : "";
        return $"Darker and thicker edges weigh more{signs}{layout}{part}";
    }

    /// <summary>The nonzero entries of S among the first shown nodes.</summary>
    private List<(int Row, int Column, double Value)> Cells(FilterModel model, int size)
    {
        List<(int Row, int Column, double Value)> cells = [];
        foreach (int edge in _edges)
        {
            (int source, int target) = _links[edge];
            cells.Add((_place[target], _place[source], model.ShiftEntry(edge)));
            if (model.Shift != ShiftFamily.Directed)
            {
                cells.Add((_place[source], _place[target], model.ShiftEntry(edge)));
            }
        }

        foreach ((int node, double value) in model.ShiftDiagonal().Index())
        {
            if (_place.TryGetValue(node, out int place))
            {
                cells.Add((place, place, value));
            }
        }

        return cells.FindAll(cell => cell.Row < size && cell.Column < size && cell.Value != 0);
    }

    private bool IsShown(int edge) =>
        _place.ContainsKey(_links[edge].Source) && _place.ContainsKey(_links[edge].Target);

    /// <summary>NaN lifts the pen between edges.</summary>
    private (double, double)[] Segment(int edge) =>
        [Point(_links[edge].Source), Point(_links[edge].Target), (double.NaN, double.NaN)];

    private (double, double) Point(int node) => (_points[_place[node]][0], _points[_place[node]][1]);
}
