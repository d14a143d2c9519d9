using System.Text;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>A plot, with the file name it is saved under and the words that go beneath it.</summary>
internal sealed record Figure(string Name, string Caption, string Svg);

/// <summary>One look for every plot.</summary>
internal sealed class Chart
{
    public Chart(string title) =>
        Model = new PlotModel
        {
            Title = title,
            TitleFontSize = 14,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 12,
            Background = OxyColors.White,
            PlotAreaBorderColor = OxyColor.Parse("#BBBBBB"),
            Padding = new OxyThickness(10, 10, 20, 10),
            Culture = CultureInfo.InvariantCulture,
        };

    public PlotModel Model { get; }

    /// <summary>A name as a plot can hold it: short, valid in XML, and not taken for a formula.</summary>
    public static string Label(string name, int most = 14)
    {
        string plain = string.Concat(
            name.EnumerateRunes()
                .Take(most)
                .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? "?" : $"{rune}")
        );
        return plain.Replace("_{", "_ {").Replace("^{", "^ {") + (plain.Length < name.Length ? "…" : "");
    }

    /// <summary>At most about so many items, evenly spaced, with the last one kept.</summary>
    public static IEnumerable<T> Thin<T>(IReadOnlyList<T> items, int most) =>
        items.Where((_, i) => i % ((items.Count + most - 1) / most) == 0 || i == items.Count - 1);

    /// <summary>A value that a log axis can show: exact fits reach zero.</summary>
    public static double Positive(double value) => Math.Max(value, 1e-32);

    public Chart X(string title, bool whole = false) =>
        Add(
            new LinearAxis
            {
                MinimumMajorStep = whole ? 1 : 0,
                MinimumPadding = 0.03,
                MaximumPadding = 0.03,
            },
            AxisPosition.Bottom,
            title
        );

    public Chart Y(string title, bool fromZero = false) =>
        Add(
            new LinearAxis
            {
                Minimum = fromZero ? 0 : double.NaN,
                MinimumPadding = 0.05,
                MaximumPadding = 0.05,
            },
            AxisPosition.Left,
            title
        );

    public Chart LogX(string title) =>
        Add(new LogarithmicAxis { MinimumPadding = 0.03, MaximumPadding = 0.03 }, AxisPosition.Bottom, title);

    /// <summary>A log axis, unless the values span too little for one to help.</summary>
    public Chart LogY(string title, IEnumerable<double> values)
    {
        double[] shown = [.. values.Where(double.IsFinite).Select(Positive)];
        return shown.Length == 0 || shown.Max() < 20 * shown.Min()
            ? Y(title)
            : Add(new LogarithmicAxis { MinimumPadding = 0.05, MaximumPadding = 0.05 }, AxisPosition.Left, title);
    }

    /// <summary>An axis of evenly spaced labels at 0, 1, 2 and so on.</summary>
    public Chart Labels(AxisPosition position, string title, IReadOnlyList<string> labels)
    {
        Add(
            new LinearAxis
            {
                Minimum = -0.5,
                Maximum = labels.Count - 0.5,
                MajorStep = 1,
            },
            position,
            title
        );
        Model.Axes[^1].LabelFormatter = value => labels.ElementAtOrDefault((int)Math.Round(value)) ?? "";
        return this;
    }

    /// <summary>An axis of rows, labelled with their times if they have any.</summary>
    public Chart Rows(int first, IReadOnlyList<string>? times)
    {
        X("", whole: true);

        // A bare row number such as 2010 would read as a year.
        string Name(double row) =>
            times is null ? $"row {row:N0}" : Label(times.ElementAtOrDefault((int)row - first) ?? "", most: 26);
        Model.Axes[^1].IntervalLength = 9 * (times?[0].Length ?? 8) + 30;
        Model.Axes[^1].LabelFormatter = Name;
        return this;
    }

    /// <summary>A line from top to bottom.</summary>
    public Chart Divide(double x, OxyColor colour, LineStyle style = LineStyle.Dash)
    {
        Model.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Vertical,
                X = x,
                Color = colour,
                LineStyle = style,
            }
        );
        return this;
    }

    public Chart Line(
        IEnumerable<(double X, double Y)> points,
        OxyColor colour,
        string? title = null,
        double thickness = 1.6,
        bool marks = false,
        LineStyle style = LineStyle.Solid
    )
    {
        var series = new LineSeries
        {
            Color = colour,
            Title = title,
            StrokeThickness = thickness,
            LineStyle = style,
            MarkerFill = colour,
            MarkerSize = 3,
            MinimumSegmentLength = 1,
        };
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        series.MarkerType = marks || series.Points.Count == 1 ? MarkerType.Circle : MarkerType.None;
        Model.Series.Add(series);
        return this;
    }

    public Chart Band(IEnumerable<(double X, double Y)> low, IEnumerable<(double X, double Y)> high, OxyColor colour)
    {
        var band = new AreaSeries
        {
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(80, colour),
        };
        band.Points.AddRange(low.Select(point => new DataPoint(point.X, point.Y)));
        band.Points2.AddRange(high.Select(point => new DataPoint(point.X, point.Y)));
        Model.Series.Add(band);
        return this;
    }

    public Chart Dots(IEnumerable<(double X, double Y)> points, OxyColor colour, double size = 3, string? title = null)
    {
        var series = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = size,
            MarkerFill = colour,
            Title = title,
        };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        Model.Series.Add(series);
        return this;
    }

    /// <summary>One of several sets of bars that stand side by side.</summary>
    public Chart Bars(
        IEnumerable<double> heights,
        OxyColor colour,
        string? title = null,
        (int Index, int Count)? among = null
    )
    {
        (int place, int places) = among ?? (0, 1);
        double width = 0.7 / places;
        double left = place * width - 0.35;
        var series = new RectangleBarSeries
        {
            FillColor = colour,
            Title = title,
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach ((int index, double height) in heights.Index())
        {
            series.Items.Add(new RectangleBarItem(index + left, 0, index + left + width, height));
        }

        Model.Series.Add(series);
        return this;
    }

    public Figure Draw(string name, string caption, int height = 340)
    {
        if (Model.Series.Any(series => series.Title is not null))
        {
            Model.Legends.Add(
                new Legend
                {
                    LegendPlacement = LegendPlacement.Outside,
                    LegendPosition = LegendPosition.RightTop,
                    LegendFontSize = 11,
                    LegendSymbolLength = 14,
                }
            );
        }

        // Clip paths are numbered from 1 in every plot, and plots share one page.

        string svg = SvgExporter.ExportToString(Model, 520, height, isDocument: false, new TextRuler());
        svg = svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]
            .Replace("\"clipPath", $"\"{name}-clip")
            .Replace("#clipPath", $"#{name}-clip");
        return new Figure(name, caption, svg.Insert(4, $" viewBox=\"0 0 520 {height}\" role=\"img\""));
    }

    private Chart Add(Axis axis, AxisPosition position, string title)
    {
        axis.Position = position;
        axis.Title = title;
        axis.AxisTitleDistance = 10;
        axis.MinorTickSize = 0;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = OxyColor.Parse("#EEEEEE");
        axis.TicklineColor = OxyColor.Parse("#BBBBBB");
        axis.IntervalLength = position == AxisPosition.Left ? 40 : 70;
        axis.LabelFormatter = value =>
            value.ToString(
                value == 0 || Math.Abs(value) is >= 1e-3 and < 1e6 ? "0.######" : "0.###e0",
                CultureInfo.InvariantCulture
            );
        Model.Axes.Add(axis);
        return this;
    }
}
