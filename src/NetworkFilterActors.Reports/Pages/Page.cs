using System.Net;
using System.Security.Cryptography;
using System.Text;
using NetworkFilterActors.Reports.Plots;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>
/// One offline HTML file. All text passes through here to be escaped, so a node's name is never markup.
/// </summary>
internal sealed class Page(string title)
{
    private readonly StringBuilder _body = new();
    private bool _inGrid;

    public List<Figure> Figures { get; } = [];

    /// <summary>The page's own script is the only one that may run, and nothing may be fetched.</summary>
    public string Html
    {
        get
        {
            string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Assets.Script)));
            return $"""
                <!DOCTYPE html>
                <html lang="en"><head><meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy"
                  content="default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{hash}'">
                <link rel="icon" href="data:,">
                <title>{Escape(title)}</title><style>{Assets.Style}</style></head><body>
                <h1>{Escape(title)}</h1>
                {_body}{(_inGrid ? "</div>" : "")}<script>{Assets.Script}</script></body></html>

                """;
        }
    }

    public void Section(string heading)
    {
        _body.Append(_inGrid ? "</div>" : "");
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

    public void Verdict(VerdictKind kind, string headline, string reason)
    {
        _body.Append(CultureInfo.InvariantCulture, $"<div class=\"verdict {DisplayText.Word(kind)}\">");
        Element("strong", headline);
        Element("p", reason).Append("</div>");
    }

    public void Add(IEnumerable<KeyFigure> figures)
    {
        _body.Append("<dl class=\"figures\">");
        foreach (KeyFigure figure in figures)
        {
            _body.Append("<div>");
            Element("dt", figure.Name);
            Element("dd", figure.Value, " class=\"value\"");
            Array.ForEach(figure.Beside, line => Element("dd", line));
            _body.Append("</div>");
        }

        _body.Append("</dl>");
    }

    /// <param name="figure">The plot.</param>
    /// <param name="style">"still" if the script puts something in its place.</param>
    public void Add(Figure figure, string style = "")
    {
        Figures.Add(figure);
        _body.Append(
            CultureInfo.InvariantCulture,
            $"<figure class=\"{style}\"><div class=\"plate\">{figure.Svg}</div>"
        );
        Element("figcaption", figure.Caption).Append("</figure>");
    }

    public void Add(string title, Table table, bool wide = false, string? id = null)
    {
        _body.Append(wide ? "<figure class=\"wide\">" : "<figure>");
        Element("h3", title)
            .Append(
                CultureInfo.InvariantCulture,
                $"<div class=\"rows\" tabindex=\"0\"><table{(id is null ? "" : $" id=\"{id}\"")}><thead><tr>"
            );
        Array.ForEach(table.Header, cell => Element("th", cell));
        _body.Append("</tr></thead><tbody>");
        foreach (string[] row in table.Rows)
        {
            _body.Append("<tr>");
            Array.ForEach(row, cell => Element("td", cell));
            _body.Append("</tr>");
        }

        _body.Append("</tbody></table></div></figure>");
    }

    /// <summary>A panel that the script fills and shows, from a template of that name.</summary>
    public void Panel(string name, string caption) =>
        _body.Append(Assets.Template(name).Replace("{caption}", Escape(caption)));

    /// <summary>JSON whose writer has escaped every angle bracket.</summary>
    public void Data(string json) =>
        _body.Append("<script type=\"application/json\" id=\"data\">").Append(json).Append("</script>");

    public void Link(string text, string target, string style = "") =>
        Element("a", text, $" href=\"{Escape(target)}\" class=\"{style}\"");

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private StringBuilder Element(string tag, string text, string attributes = "") =>
        _body.Append(CultureInfo.InvariantCulture, $"<{tag}{attributes}>{Escape(text)}</{tag}>\n");
}
