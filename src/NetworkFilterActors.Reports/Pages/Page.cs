using System.Globalization;
using System.Net;
using System.Text;
using NetworkFilterActors.Reports.Plots;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>
/// One offline HTML file. All text passes through here to be escaped, so a node's name is never markup.
/// </summary>
internal sealed class Page
{
    private readonly StringBuilder _html = new();
    private bool _inGrid;

    public Page(string title)
    {
        using var style = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("report.css")!);
        _html
            .Append(
                "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
                    + "content=\"width=device-width, initial-scale=1\">"
            )
            .Append(
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                    + "style-src 'unsafe-inline'; img-src data:\">"
            );
        Element("title", title).Append("<style>").Append(style.ReadToEnd()).Append("</style></head><body>\n");
        Element("h1", title);
    }

    public List<Figure> Figures { get; } = [];

    public string Html => $"{_html}{(_inGrid ? "</div>" : "")}</body></html>\n";

    public void Section(string heading)
    {
        _html.Append(_inGrid ? "</div>" : "");
        Element("h2", heading).Append("<div class=\"grid\">");
        _inGrid = true;
    }

    public void Paragraphs(IEnumerable<string> lines, string style = "")
    {
        foreach (string line in lines)
        {
            Element("p", line, $" class=\"{style}\"");
        }
    }

    public void Add(Figure figure)
    {
        Figures.Add(figure);
        _html.Append("<figure>").Append(figure.Svg);
        Element("figcaption", figure.Caption).Append("</figure>");
    }

    public void Add(string title, Table table, bool wide = false)
    {
        _html.Append(wide ? "<figure class=\"wide\">" : "<figure>");
        Element("h3", title).Append("<table><tr>");
        Array.ForEach(table.Header, cell => Element("th", cell));
        foreach (string[] row in table.Rows)
        {
            _html.Append("</tr><tr>");
            Array.ForEach(row, cell => Element("td", cell));
        }

        _html.Append("</tr></table></figure>");
    }

    public void Link(string text, string target) => Element("a", text, $" href=\"{WebUtility.HtmlEncode(target)}\"");

    private StringBuilder Element(string tag, string text, string attributes = "") =>
        _html.Append(CultureInfo.InvariantCulture, $"<{tag}{attributes}>{WebUtility.HtmlEncode(text)}</{tag}>\n");
}
