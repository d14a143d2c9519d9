using System.Text.RegularExpressions;
using System.Xml.Linq;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ReportTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public void A_browser_shows_the_plots_and_keeps_node_names_as_text()
    {
        string browser = _scratch
            .Run("sh", "-c", "command -v chromium || command -v chromium-browser || command -v google-chrome")
            .Output.Trim();
        Skip.If(browser.Length == 0 && Environment.GetEnvironmentVariable("CI") is null, "Needs Chromium.");
        var random = new SeededRandom(0);
        string[] names = ["<b>x</b>", "=1+1", "a,\"b\"", "<script>document.title='run'</script>"];
        Csv.WriteSignals(
            _scratch["series.csv"],
            names,
            [.. names.Select(_ => Enumerable.Range(0, 80).Select(_ => random.NextGaussian()).ToArray())]
        );
        Csv.WriteEdges(
            _scratch["edges.csv"],
            new Graph(names, [(0, 1), (1, 2), (2, 3)]).Nodes,
            new Graph(names, [(0, 1), (1, 2), (2, 3)]).Edges,
            ("weight", edge => $"{edge + 1}")
        );
        _scratch
            .Nfa("fit --graph edges.csv --truth edges.csv --series series.csv --engine simulated --crashes 1 --out out")
            .Succeeded();

        // The report forbids scripts, so a page that frames it does the measuring.
        _scratch.Write(
            "probe.html",
            """
            <body><iframe src="out/report.html" width="1100" height="800" onload="
              const page = this.contentDocument;
              document.body.textContent = JSON.stringify({
                drawn: [...page.querySelectorAll('svg')]
                  .filter(plot => plot.getBoundingClientRect().width > 300 && plot.getBBox().height > 100).length,
                markup: page.querySelectorAll('b, script').length,
                overflows: page.documentElement.scrollWidth > 1100,
                names: [...page.querySelectorAll('td')].some(cell => cell.textContent == '\x3cb>x\x3c/b>')
              })"></iframe></body>
            """
        );
        string dom = _scratch
            .Run([
                browser,
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--allow-file-access-from-files",
                $"--user-data-dir={_scratch["profile"]}",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                "--dump-dom",
                $"file://{_scratch["probe.html"]}",
            ])
            .Succeeded()
            .Output;

        string[] plots = Directory.GetFiles(_scratch["out/plots"]);
        Assert.Contains($$"""{"drawn":{{plots.Length}},"markup":0,"overflows":false,"names":true}""", dom);
        Assert.InRange(plots.Length, 15, 20);
        Assert.All(plots, plot =>
            Assert.Equal("{http://www.w3.org/2000/svg}svg", XDocument.Load(plot).Root.Name.ToString())
        );
        Assert.DoesNotMatch(new Regex("(src|href)=\"http"), _scratch.Read("out/report.html"));
    }
}
