using System.Globalization;
using System.Xml.Linq;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Tests;
using PuppeteerSharp;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ReportTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Grid =
        "generate: {graph: grid, nodes: 16, samples: 100, order: 1, snr-db: 30}\n"
        + "solver: {order: 1, shift: laplacian, starts: [unit]}\nengine: simulated\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task The_diagram_opens_at_the_failed_expectation_and_follows_a_resend()
    {
        _scratch.Write(
            "s.yaml",
            Grid + "faults: [{kind: crash, nodes: [n5], from-round: 9, duration: 50ms}]\nexpect: {faults.crashes: 0}"
        );
        Assert.Equal(4, _scratch.Nfa("run s.yaml --out out").Code);
        await using Tab tab = await browser.OpenAsync(_scratch["out/report.html"]);
        Assert.Contains("faults.crashes: expected 0, got 1", await tab.TextAsync(".warning"));
        Assert.Equal("n5", (await tab.TextsAsync("#diagram .head"))[0]);
        Assert.Contains("crash n5", await tab.TextsAsync("#diagram .happening"));
        Assert.Matches(@"#\d+ Resend .* → n5, lost", await tab.TextAsync("#diagram .label"));

        await tab.Page.EvaluateExpressionAsync(
            "const box = document.getElementById('diagram-nodes'); box.value = 'n5, n6'; "
                + "box.dispatchEvent(new Event('change'))"
        );
        Assert.Equal(["n5", "n6"], await tab.TextsAsync("#diagram .head"));
        Assert.All(await tab.TextsAsync("#diagram .label"), label => Assert.Matches("n5 → n6|n6 → n5", label));
    }

    [SkippableFact]
    public async Task Search_pointing_picking_zoom_and_sorting_change_what_they_should()
    {
        await using Tab tab = await browser.OpenAsync(Run(Grid));
        string[][] edges = [.. File.ReadLines(_scratch["out/edges.csv"]).Skip(1).Select(line => line.Split(','))];
        string[] weakest = edges.MinBy(edge => Number(edge[2]));
        Assert.StartsWith("Verdict: the model holds", await tab.TextAsync("h1 + *"));
        Assert.Equal(16, await tab.CountAsync("#explorer .name"));

        await tab.PointAtAsync("#explorer .edge");
        string tip = await tab.TextAsync("#explorer .tip");
        Assert.Matches(
            $@"^{weakest[0]} – {weakest[1]}\nweight {Number(weakest[2]):G4}\n95% interval {Number(weakest[4]):G4} to",
            tip
        );

        await tab.Page.ClickAsync("#explorer .node");
        Assert.Equal((2, 22), (await tab.CountAsync("#picked tbody tr"), await tab.CountAsync("#explorer .dimmed")));

        const string Scale = "document.querySelector('#explorer svg g').transform.baseVal[1].matrix.a";
        double before = await tab.AskAsync<double>(Scale);
        await tab.Page.ClickAsync("#explorer [aria-label='Zoom in']");
        Assert.Equal(1.6, await tab.AskAsync<double>(Scale) / before, 3);

        await tab.Page.ClickAsync("#edges th:nth-child(3)");
        Assert.Equal(
            edges.Select(edge => Number(edge[2])).Order().Select(weight => $"{weight:G4}"),
            await tab.TextsAsync("#edges td:nth-child(3)")
        );

        await tab.Page.TypeAsync("#search", "N5");
        Assert.Equal(("1 of 16 nodes", "n5"), (await tab.TextAsync("#found"), await tab.TextAsync("#picked h3")));
        Assert.Equal((1, 4), (await tab.CountAsync("#explorer .found"), await tab.CountAsync("#edges tbody tr")));
    }

    [SkippableFact]
    public async Task The_slider_moves_the_weights_and_shows_the_tree_the_leader_and_the_faults()
    {
        await using Tab tab = await browser.OpenAsync(
            Run(
                Grid
                    + "network: {coordinator: elected, survive: yes}\nfaults:\n"
                    + "  - {kind: partition, nodes: [n0, n1], from-round: 20, to-round: 30}\n"
                    + "  - {kind: death, nodes: [n15], from-round: 50}\n"
            )
        );
        const string Widths =
            "[...document.querySelectorAll('#replay .edge')].map(edge => edge.style.strokeWidth).join()";
        Task<int> SegmentsAsync(string kind) =>
            tab.AskAsync<int>(
                $"document.querySelector('#replay .over.{kind}').getAttribute('d').split('M').length - 1"
            );
        Task SlideToAsync(int value) =>
            tab.Page.EvaluateExpressionAsync($"slider.value = {value}; slider.dispatchEvent(new Event('input'))");

        string atTheEnd = await tab.AskAsync<string>(Widths);
        Assert.Equal(
            (1, 1, 1),
            (
                await tab.CountAsync("#replay .node.leader"),
                await tab.CountAsync("#replay .node.lost"),
                await tab.CountAsync("#explorer .node.lost")
            )
        );
        Assert.Equal(14, await SegmentsAsync("tree"));
        Assert.True(await tab.CountAsync("#explorer .edge.open") >= 2);

        HashSet<int> cuts = [];
        for (int value = 0; value <= 1000; value += 20)
        {
            await SlideToAsync(value);
            cuts.Add(await SegmentsAsync("cut"));
        }

        Assert.Contains(3, cuts);
        await SlideToAsync(0);
        Assert.StartsWith("Round 1,", await tab.TextAsync("#moment h3"));
        Assert.NotEqual(atTheEnd, await tab.AskAsync<string>(Widths));
        Assert.Equal(0, await tab.CountAsync("#replay .node.lost"));

        await SlideToAsync(1000);
        await tab.Page.SelectAsync("#layer", "load");
        Assert.Equal(24, await tab.CountAsync("#replay .edge.load"));
    }

    [SkippableFact]
    public async Task Names_stay_text_and_a_forecast_fits_a_phone_in_dark_mode()
    {
        var random = new SeededRandom(0);
        string[] names = ["</script><b>", "=1+1", "a,\"b\" x_{", "<script>document.title='run'</script>"];
        string[] days =
        [
            .. Enumerable
                .Range(0, 80)
                .Select(day => new DateOnly(2024, 1, 1).AddDays(day).ToString("O", CultureInfo.InvariantCulture)),
        ];
        Csv.WriteSignals(
            _scratch["series.csv"],
            names,
            [.. names.Select(_ => random.Gaussians(80, 1))],
            ("date", days)
        );
        Csv.WriteEdges(_scratch["edges.csv"], names, [(0, 1), (1, 2), (2, 3)]);
        _scratch
            .Nfa(
                "forecast --graph edges.csv --series series.csv --shift directed --horizon 3 --holdout 0.2 "
                    + "--engine simulated --crashes 1 --out out"
            )
            .Succeeded();

        await using Tab tab = await browser.OpenAsync(_scratch["out/report.html"], width: 380);
        await tab.Page.EmulateMediaFeaturesAsync([
            new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = "dark" },
        ]);
        await tab.Page.TypeAsync("#search", "</script><");

        Assert.Equal("</script><b>", await tab.TextAsync("#picked h3"));
        Assert.Equal(1, await tab.CountAsync("#picked canvas"));
        Assert.Equal(
            ["from =1+1", "to =1+1"],
            (await tab.TextsAsync("#picked tbody td:first-child")).Where(text => text.Contains('=')).Order()
        );
        Assert.Equal(
            (0, 2),
            (
                await tab.AskAsync<int>("document.querySelectorAll('b').length"),
                await tab.AskAsync<int>("document.scripts.length")
            )
        );
        Assert.InRange(await tab.AskAsync<int>("document.documentElement.scrollWidth"), 0, 380);
        Assert.Equal("rgb(20, 20, 20)", await tab.AskAsync<string>("getComputedStyle(document.body).backgroundColor"));
        Assert.Contains("2024-0", _scratch.Read("out/plots/forecast-1.svg"));
        Assert.All(Directory.GetFiles(_scratch["out/plots"]), plot =>
            Assert.Equal("svg", XDocument.Load(plot).Root.Name.LocalName)
        );
    }

    [SkippableFact]
    public async Task Without_scripts_every_plot_and_table_is_there()
    {
        await using Tab tab = await browser.OpenAsync(Run(Grid), hasScripts: false);

        Assert.Equal(Directory.GetFiles(_scratch["out/plots"]).Length, await tab.CountAsync("svg"));
        Assert.Equal((24, 0), (await tab.CountAsync("#edges tbody tr"), await tab.CountAsync("input")));
        Assert.Contains(">n15<", _scratch.Read("out/plots/graph.svg"));
        Assert.Contains(">n15<", _scratch.Read("out/plots/heatmap.svg"));
    }

    [Fact]
    public void Latitudes_and_longitudes_keep_their_shape_across_the_date_line()
    {
        double[][] map = Formats.Graphs.MapProjection.Of([
            [179, 59.5],
            [-179, 59.5],
            [179, 60.5],
            [-179, 60.5],
        ]);
        Assert.Equal(map[2][1] - map[0][1], map[1][0] - map[0][0], 1e-9);
    }

    [Fact]
    public void A_start_has_one_look_whatever_ran_beside_it()
    {
        Assert.Equal(
            Reports.Plots.Palette.OfStart("random 2"),
            Reports.Plots.Palette.OfStart("random 2 [bias] (refit 2)")
        );
        string[] starts = ["A", "L", "S1", "S2", "random 1", "random 2", "unit", "raise", "commutation", "validated"];
        Assert.Distinct(starts.Select(Reports.Plots.Palette.OfStart));
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private string Run(string scenario)
    {
        _scratch.Write("run.yaml", scenario);
        _scratch.Nfa("run run.yaml --out out").Succeeded();
        return _scratch["out/report.html"];
    }
}
