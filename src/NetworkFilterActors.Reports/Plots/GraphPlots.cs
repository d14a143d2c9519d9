using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>The weights as a drawing and as a heatmap.</summary>
internal sealed class GraphPlots(ShownGraph shown)
{
    private const int Shades = 12;
    private const int MostEdges = 2000;
    private const int MostNamedNodes = 40;

    /// <param name="name">The file's name.</param>
    /// <param name="title">The plot's title.</param>
    /// <param name="model">The weights.</param>
    /// <param name="isOpen">Whether the data leaves an edge's weight open.</param>
    /// <param name="marked">The nodes that are lost, or where the model fails.</param>
    public Figure Drawing(
        string name,
        string title,
        FilterModel model,
        Func<int, bool> isOpen,
        IReadOnlySet<string> marked
    )
    {
        int[] edges = [.. shown.Edges.Take(MostEdges).Where(edge => !isOpen(edge))];
        double top = ShownGraph.Top(edges.Select(edge => model.Weights[edge]));
        double width = edges.Length > 600 ? 1.2 : 2.6;
        int ShadeOf(int edge) => (int)Math.Round(Shades * Math.Clamp(model.Weights[edge] / top, -1, 1));

        Chart chart = Canvas(title);
        chart.Line(
            shown.Edges.Take(MostEdges).Where(isOpen).SelectMany(edge => Segment(model, edge)),
            Palette.Baseline,
            thickness: 0.8,
            style: LineStyle.Dash
        );
        foreach (IGrouping<int, int> shade in edges.GroupBy(ShadeOf).OrderBy(shade => Math.Abs(shade.Key)))
        {
            double strength = Math.Abs(shade.Key) / (double)Shades;
            OxyColor colour = Palette.Weight(Math.CopySign(0.15 + 0.85 * strength, shade.Key));
            chart.Line(shade.SelectMany(edge => Segment(model, edge)), colour, thickness: 0.6 + width * strength);
        }

        double size = shown.Nodes.Length > 100 ? 1.3 : 3.2;
        chart.Dots(shown.Nodes.Select(Point), Palette.Truth, size);
        chart.Dots(
            shown.Nodes.Where(node => marked.Contains(shown.Graph.Nodes[node])).Select(Point),
            Palette.Fault,
            size + 2
        );
        foreach (int node in shown.Nodes.Length <= MostNamedNodes ? shown.Nodes : [])
        {
            chart.Model.Annotations.Add(NameOf(node));
        }

        string?[] legend =
        [
            "Stronger and thicker edges weigh more",
            edges.Any(edge => model.Weights[edge] < 0) ? "amber ones are negative" : null,
            shown.Edges.Any(isOpen) ? "dashed ones are not determined" : null,
            model.Shift == ShiftFamily.Directed ? "each half of an edge is the weight into its node" : null,
            marked.Count > 0 ? "red nodes are lost, or where the model fails" : null,
        ];
        return chart.Draw(name, $"{string.Join("; ", legend.OfType<string>())}.{shown.Caption}", 480);
    }

    public Figure Alarms(FilterModel model, int[] edges, HashSet<string> sensors)
    {
        Chart chart = Canvas("Where the alarms were");
        int[] marked = [.. shown.Edges.Intersect(edges)];
        int[] failed = [.. shown.Nodes.Where(node => sensors.Contains(shown.Graph.Nodes[node]))];
        chart.Line(
            shown.Edges.Take(MostEdges).SelectMany(edge => Segment(model, edge)),
            Palette.Baseline,
            thickness: 0.5
        );
        chart.Line(marked.SelectMany(edge => Segment(model, edge)), Palette.Fault, thickness: 3.5);
        chart.Dots(shown.Nodes.Select(Point), Palette.Truth, 1.6).Dots(failed.Select(Point), Palette.Fault, 5);
        foreach (
            int node in marked
                .SelectMany(edge => new[] { model.Edges[edge].Source, model.Edges[edge].Target })
                .Union(failed)
                .Take(MostNamedNodes)
        )
        {
            chart.Model.Annotations.Add(NameOf(node));
        }

        return chart.Draw("alarms", $"Red edges changed, and red nodes had a failed sensor.{shown.Caption}", 480);
    }

    public Figure Energy(FilterModel model, IReadOnlyList<double> joules)
    {
        double most = joules.Max();
        double largest = shown.Nodes.Length > 100 ? 6 : 13;
        int SizeOf(int node) => most > 0 ? (int)Math.Ceiling(Shades * Math.Sqrt(joules[node] / most)) : 0;

        Chart chart = Canvas("Energy of each node");
        chart.Line(
            shown.Edges.Take(MostEdges).SelectMany(edge => Segment(model, edge)),
            Palette.Baseline,
            thickness: 0.5
        );
        foreach (IGrouping<int, int> size in shown.Nodes.GroupBy(SizeOf))
        {
            chart.Dots(size.Select(Point), Palette.Traffic, largest * size.Key / Shades);
        }

        return chart.Draw(
            "energy",
            $"A dot's area is the energy that its radio spent, up to {DisplayText.Energy(most)}.{shown.Caption}",
            480
        );
    }

    /// <summary>The scale's end is shared, so that truth and estimate can be compared by eye.</summary>
    public Figure Heatmap(string name, string title, FilterModel model, FilterModel scaleOf)
    {
        int size = Math.Min(shown.Nodes.Length, MostNamedNodes);
        double top = ShownGraph.Top(Cells(scaleOf, size).Select(cell => cell.Value));
        var series = new RectangleBarSeries { StrokeThickness = 0, LabelFormatString = null };
        foreach ((int row, int column, double value) in Cells(model, size))
        {
            series.Items.Add(
                new RectangleBarItem(column - 0.5, row - 0.5, column + 0.5, row + 0.5)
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
        string part = size < shown.Graph.Nodes.Count ? $" Shown: {size} of {shown.Graph.Nodes.Count:N0} nodes." : "";
        return chart.Draw(name, $"A column acts on a row. Nodes are ordered so that neighbours are close.{part}", 490);
    }

    private static Chart Canvas(string title)
    {
        var chart = new Chart(title);
        chart.Model.PlotType = PlotType.Cartesian;
        chart.Model.PlotAreaBorderThickness = new OxyThickness(0);
        foreach (AxisPosition position in new[] { AxisPosition.Bottom, AxisPosition.Left })
        {
            chart.Model.Axes.Add(
                new LinearAxis
                {
                    Position = position,
                    IsAxisVisible = false,
                    MinimumPadding = 0.07,
                    MaximumPadding = 0.07,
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

    private static OxyColor HeatColour(double share) =>
        Palette.Weight(Math.CopySign(Math.Sqrt(Math.Min(1, Math.Abs(share))), share));

    /// <summary>Rows count downward, as in a matrix.</summary>
    private LinearAxis NodeAxis(AxisPosition position, int size) =>
        new()
        {
            Position = position,
            Minimum = -0.5,
            Maximum = size - 0.5,
            StartPosition = position == AxisPosition.Left ? 1 : 0,
            EndPosition = position == AxisPosition.Left ? 0 : 1,
            MinorTickSize = 0,
            MajorTickSize = 2,
            MajorStep = 1,
            MinorStep = 1,
            FontSize = 9,
            Angle = position == AxisPosition.Left ? 0 : -90,
            LabelFormatter = place =>
                Chart.Label(shown.Graph.Nodes[shown.Nodes[Math.Clamp((int)Math.Round(place), 0, size - 1)]]),
        };

    private TextAnnotation NameOf(int node) =>
        new()
        {
            Text = Chart.Label(shown.Graph.Nodes[node]),
            TextPosition = new DataPoint(Point(node).X, Point(node).Y),
            Offset = new ScreenVector(0, -2),
            FontSize = 10,
            StrokeThickness = 0,
            ClipByXAxis = false,
            ClipByYAxis = false,
        };

    /// <summary>The nonzero entries of S among the first shown nodes.</summary>
    private List<(int Row, int Column, double Value)> Cells(FilterModel model, int size)
    {
        List<(int Row, int Column, double Value)> cells = [];
        foreach (int edge in shown.Edges)
        {
            (int source, int target) = model.Edges[edge];
            cells.Add((shown.Place[target], shown.Place[source], model.ShiftEntry(edge)));
            if (model.Shift != ShiftFamily.Directed)
            {
                cells.Add((shown.Place[source], shown.Place[target], model.ShiftEntry(edge)));
            }
        }

        double[] diagonal = model.ShiftDiagonal();
        cells.AddRange(shown.Nodes.Select((node, place) => (place, place, diagonal[node])));
        return cells.FindAll(cell => cell.Row < size && cell.Column < size && cell.Value != 0);
    }

    /// <summary>NaN lifts the pen between edges. A direction is drawn as the half at its target.</summary>
    private (double, double)[] Segment(FilterModel model, int edge)
    {
        (double X, double Y) from = Point(model.Edges[edge].Source);
        (double X, double Y) to = Point(model.Edges[edge].Target);
        (double, double) middle = ((from.X + to.X) / 2, (from.Y + to.Y) / 2);
        return [model.Shift == ShiftFamily.Directed ? middle : from, to, (double.NaN, double.NaN)];
    }

    private (double X, double Y) Point(int node) =>
        (shown.Points[shown.Place[node]][0], shown.Points[shown.Place[node]][1]);
}
