using System.Text.Json.Nodes;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>The report as a new user meets it: by keyboard, on a phone, and from page to page.</summary>
public sealed class ReportReadingTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Grid =
        "generate: {graph: grid, nodes: 16, samples: 100, order: 1, snr-db: 30}\nsolver: {order: 1, shift: "
        + "laplacian, starts: [unit]}\nengine: simulated\n";

    private readonly Fixture _own = new("trend-rising");

    public void Dispose() => _own.Dispose();

    [SkippableFact]
    public async Task A_forecast_can_be_read_by_keyboard_on_a_phone()
    {
        _own.Files.Write("edges.csv", _own.Files.Read("edges.csv").Replace("c", "Łódź"));
        _own.Files.Write("series.csv", _own.Files.Read("series.csv").Replace(",c,", ",Łódź,"));
        _own.Run($"forecast {Fixture.Series} --horizon 12 --holdout 0.2 --out out").Succeeded();
        await using Tab tab = await browser.OpenAsync(_own.Files["out/report.html"], width: 360);
        async Task TabToAsync(string selector)
        {
            for (
                int presses = 0;
                !await tab.AskAsync<bool>($"document.activeElement.matches(\"{selector}\")");
                presses++
            )
            {
                Assert.InRange(presses, 0, 60);
                await tab.Page.Keyboard.PressAsync("Tab");
            }
        }

        async Task AssertForecastAsync(string node)
        {
            await TabToAsync("[aria-label=Forecast]");
            string[] Shown(string[] row) => [row[1], .. row[3..].Select(cell => $"{Fixture.Number(cell):G4}")];
            Assert.Equal(
                _own.Forecasts.Where(row => row[2] == node).SelectMany(Shown),
                await tab.TextsAsync("[aria-label=Forecast] td")
            );
            Assert.True(
                await tab.AskAsync<bool>("document.activeElement.scrollWidth <= document.activeElement.clientWidth")
            );
        }

        await TabToAsync("#search");
        await tab.Page.Keyboard.TypeAsync("lodz");
        await AssertForecastAsync("Łódź");
        Assert.Contains("12 rows; scroll for the rest.", await tab.TextsAsync("#picked .note"));

        await TabToAsync("#picked .action");
        await tab.Page.Keyboard.PressAsync("Enter");
        await AssertForecastAsync(Assert.Single(await tab.TextsAsync("#picked h3"), name => name != "Łódź"));
        Assert.InRange(await tab.AskAsync<int>("document.documentElement.scrollWidth"), 0, 360);
        Assert.Contains(
            $"It ends at the training NMSE, {(double)_own.Files.Json("out/summary.json")["nmse"]:G4}.",
            await tab.TextAsync("figcaption")
        );
    }

    [SkippableFact]
    public async Task The_replay_names_who_is_cut_off_or_dead_and_goes_to_any_event()
    {
        await using Tab tab = await OpenAsync(
            Grid
                + "network: {survive: yes}\nfaults:\n  - {kind: partition, nodes: [n0, n1], from-round: "
                + "4, to-round: 6}\n"
                + "  - {kind: crash, count: 8, from-round: 8, to-round: 12}\n  - {kind: death, nodes: "
                + "[n15], from-round: 16}\n"
        );
        string[] events = await tab.TextsAsync("#events li");
        Task GoToAsync(string words) =>
            tab.Page.ClickAsync(
                $"#events li:nth-child({1 + Array.FindIndex(events, text => text.Contains(words))}) button"
            );
        Assert.InRange(events.Length, 12, 50);
        Assert.InRange(await tab.CountAsync("#marks span"), 3, events.Length);

        await GoToAsync("partition begins");
        Assert.Matches(@"Cut off from the rest: n[01], n[01]\.", await tab.TextAsync("#moment"));
        Assert.Equal((2, 0), (await tab.CountAsync("#replay .node.apart"), await tab.CountAsync("#replay .node.lost")));

        await GoToAsync("death n15");
        Assert.Equal((0, 1), (await tab.CountAsync("#replay .node.apart"), await tab.CountAsync("#replay .node.lost")));
        Assert.Equal("not determined", (await tab.TextsAsync("#edges td:nth-child(4)"))[^1]);
        Assert.NotEqual("not determined", (await tab.TextsAsync("#edges td:nth-child(4)"))[0]);
    }

    [SkippableFact]
    public async Task A_tap_beside_a_node_picks_it_and_ends_the_search_and_every_number_has_one_spelling()
    {
        await using Tab tab = await OpenAsync(Grid.Replace("nodes: 16", "nodes: 100"));
        await tab.Page.TypeAsync("#search", "n55");
        decimal[] at = await tab.AskAsync<decimal[]>(
            "(explorer.scrollIntoView(), (box => [box.x + box.width / 2, box.y + box.height / "
                + "2])(document.querySelector('.node.picked').getBoundingClientRect()))"
        );
        await tab.Page.Mouse.ClickAsync(at[0] + 12, at[1] + 10);
        Assert.Equal(
            ("n55", "", 180),
            (
                await tab.TextAsync("#picked h3"),
                await tab.AskAsync<string>("search.value"),
                await tab.CountAsync("#edges tbody tr")
            )
        );

        JsonNode data = JsonNode.Parse(await tab.AskAsync<string>("data.textContent"));
        Assert.Equal(
            (await tab.TextsAsync("#edges td:nth-child(3)")).Select(Fixture.Number).Order(),
            data["edges"].AsArray().Select(edge => (double)edge[2]).Order()
        );
    }

    [SkippableFact]
    public async Task A_sweep_sorts_by_units_gives_verdicts_and_is_linked_from_its_runs()
    {
        await using Tab tab = await OpenAsync(Grid + "sweep: {network.latency: [1s, 5ms, 50ms, 500us]}");
        await tab.Page.ClickAsync("th");
        Assert.Equal(["500us", "5ms", "50ms", "1s"], await tab.TextsAsync("td:first-child"));
        Assert.Equal(4, (await tab.TextsAsync("td")).Count(cell => cell == "holds"));

        string run = Directory.GetDirectories(_own.Files["out/runs"]).Order().First();
        await using Tab page = await browser.OpenAsync(Path.Combine(run, "report.html"));
        Assert.EndsWith(": 1s, seed 0", await page.TextAsync("h1"));
        Assert.Equal(tab.Page.Url, await page.AskAsync<string>("document.querySelector('a').href"));
    }

    [SkippableFact]
    public async Task After_going_back_the_controls_agree_with_the_view()
    {
        await using Tab tab = await OpenAsync(Grid, pages: 3);
        await tab.Page.TypeAsync("#search", "n5");
        await tab.Page.SelectAsync("#layer", "load");
        await tab.Page.GoToAsync(new Uri(_own.Files["out/plots/taps.svg"]).AbsoluteUri);
        await tab.Page.GoBackAsync();

        Assert.Equal(await tab.AskAsync<string>("search.value"), await tab.TextAsync("#picked h3"));
        Assert.Equal(
            await tab.AskAsync<string>("layer.value") == "load",
            await tab.CountAsync("#replay .edge.load") > 0
        );
    }

    [Fact]
    public void What_a_large_graph_leaves_out_is_said()
    {
        _own.Run("generate --graph ring --nodes 2100 --samples 30 --order 1 --series --out c").Succeeded();
        _own.Run(
                "fit --graph c/edges.csv --series c/series.csv --order 1 --shift laplacian --validation 0 "
                    + "--max-iterations 1 --checks no --engine direct --out out"
            )
            .Succeeded();
        string page = _own.Files.Read("out/report.html");
        Assert.Equal(2, System.Text.RegularExpressions.Regex.Count(page, "1 more edge is not on this page"));
        Assert.Contains("\"nodesLeftOut\":100", page);
    }

    private async Task<Tab> OpenAsync(string scenario, int pages = 1)
    {
        _own.Files.Write("run.yaml", scenario);
        _own.Run("run run.yaml --out out").Succeeded();
        Tab tab = await browser.OpenAsync(_own.Files["out/report.html"]);
        tab.PagesVisited = pages;
        return tab;
    }
}
