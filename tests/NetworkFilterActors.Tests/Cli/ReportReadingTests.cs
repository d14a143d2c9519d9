using NetworkFilterActors.Tests;
using PuppeteerSharp;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>What a new user does with a report.</summary>
public sealed class ReportReadingTests(Browser browser) : IClassFixture<Browser>, IDisposable
{
    private const string Grid =
        "generate: {graph: grid, nodes: 16, samples: 100, order: 1, snr-db: 30}\n"
        + "solver: {order: 1, shift: laplacian, starts: [unit]}\nengine: simulated\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableFact]
    public async Task A_scenario_names_the_run_that_failed_and_its_methods_stay_apart_in_the_dark()
    {
        await using Tab tab = await OpenAsync(
            Grid
                + "cases: [{name: calm}, {name: rough, network: {crashes: 1}}, {name: c}, {name: d}, "
                + "{name: e}, {name: f}]\nexpect: {faults.crashes: 0}",
            code: 4
        );

        Assert.Matches(
            "^The run 'rough, seed 0' failed. faults.crashes: expected 0, got 1[^\n]*$",
            await tab.TextAsync("a.warning")
        );
        await tab.Page.EmulateMediaFeaturesAsync([
            new() { MediaFeature = MediaFeature.PrefersColorScheme, Value = "dark" },
        ]);
        int[][] seen = await tab.AskAsync<int[][]>(
            """
            (() => {
              const plate = document.querySelector(".plate");
              const pen = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
              pen.filter = getComputedStyle(plate).filter;
              const lines = [...plate.querySelectorAll("polyline")].map((line) => getComputedStyle(line));
              const colours = lines.filter((line) => line.strokeWidth === "2px").map((line) => line.stroke);
              return [...new Set(colours)].map((colour) => {
                pen.fillStyle = colour;
                pen.fillRect(0, 0, 1, 1);
                return [...pen.getImageData(0, 0, 1, 1).data.slice(0, 3)];
              });
            })()
            """
        );
        Assert.Equal(6, seen.Length);
        Assert.Single(seen, colour => colour[1] > Math.Max(colour[0], colour[2]));
        Assert.All(seen, colour => Assert.True(0.21 * colour[0] + 0.72 * colour[1] + 0.07 * colour[2] > 100));
    }

    [Fact]
    public void A_curve_ends_at_the_whole_cost_of_its_run()
    {
        _scratch.Write("s.yaml", Grid);
        _scratch.Nfa("run s.yaml --out out").Succeeded();
        Reports.RunSummary run = Runs.JsonFiles.Read(_scratch["out/summary.json"], Runs.JsonFiles.Default.RunSummary);
        var last = new IterationRecord("unit", 3, 0.1, 0.1, 10, 100);

        IterationRecord end = Reports.Curve.ToTheEnd([last], run)[^1];

        Assert.Equal((run.Traffic.Bytes, run.VirtualSeconds, 0.1), (end.Bytes, end.Seconds, end.Nmse));
    }

    [SkippableFact]
    public async Task The_replay_shows_each_fault_for_as_long_as_it_lasts()
    {
        await using Tab tab = await OpenAsync(
            Grid
                + """
                faults:
                  - {kind: crash, nodes: [n5], from: 10ms, duration: 5s}
                  - {kind: partition, nodes: [n0], from: 1s, until: 2s}
                  - {kind: partition, nodes: [n15], one-way: yes, from: 3s, until: 4s}
                """
        );
        async Task<(string Moment, int Down, int Apart)> AtAsync(string words)
        {
            await tab.Page.EvaluateFunctionAsync(
                "w => [...events.querySelectorAll('button')].find(b => b.textContent.includes(w)).click()",
                words
            );
            return (
                await tab.TextAsync("#moment"),
                await tab.CountAsync("#replay .node.fails"),
                await tab.CountAsync("#replay .node.apart")
            );
        }

        Assert.Contains("Cut off from the rest: n0", (await AtAsync("s: partition begins")).Moment);
        Assert.True(await AtAsync("s: partition ends") is (_, 1, 0));
        Assert.Contains("are not heard: n15", (await AtAsync("one-way partition begins")).Moment);
        Assert.True(await AtAsync("5.01 s: back n5") is (_, 0, 0));

        await tab.Page.FocusAsync("#slider");
        await tab.Page.Keyboard.PressAsync("ArrowLeft");
        Assert.Equal(1, await tab.CountAsync("#replay .node.fails"));
    }

    [SkippableFact]
    public async Task Each_event_opens_its_own_messages_also_on_a_phone()
    {
        await using Tab tab = await OpenAsync(
            Grid
                + "network: {coordinator: elected, survive: yes}\nfaults: "
                + "[{kind: death, nodes: [n3, n12], from: 200ms}]",
            width: 380
        );
        Assert.Matches(@"Vote for n\d+ in term 1", await tab.TextAsync("#diagram .label"));

        string[] events = await tab.AskAsync<string[]>(
            "[...document.getElementById('diagram-event').options].map(o => o.text)"
        );
        Assert.Equal(4, events.Count(text => text.Contains("death") || text.Contains("node lost")));
        foreach (string text in events.Skip(1))
        {
            await tab.Page.SelectAsync("#diagram-event", text);
            Assert.Contains(text.Split(' ')[^1], await tab.TextsAsync("#diagram .head"));
            Assert.NotEqual(0, await tab.CountAsync("#diagram .label"));
            Assert.True(
                await tab.AskAsync<bool>(
                    "[...document.querySelectorAll('#diagram text')].every(t => t.getBoundingClientRect().right <= 380)"
                )
            );
        }
    }

    [SkippableFact]
    public async Task Open_edges_sort_last_and_a_name_picks_only_its_own()
    {
        await using Tab tab = await OpenAsync(
            Grid + "network: {survive: yes}\nfaults: [{kind: death, nodes: [n15], from-round: 2}]"
        );
        for (int direction = 0; direction < 2; direction++)
        {
            await tab.Page.ClickAsync("#edges th:nth-child(3) button");
            bool[] isOpen =
            [
                .. (await tab.TextsAsync("#edges tbody tr")).Select(row => row.Contains("not determined")),
            ];
            Assert.True(isOpen[^1] && isOpen.SequenceEqual(isOpen.Order()));
        }

        await tab.Page.TypeAsync("#search", "n1");
        Assert.Equal(3, await tab.CountAsync("#edges tbody tr"));
    }

    [SkippableFact]
    public async Task A_watch_leads_to_its_fit()
    {
        await using Tab tab = await OpenAsync(Grid.Replace("snr-db", "change: none, stream-rows: 300, snr-db"));

        Assert.True(File.Exists(new Uri(await tab.AskAsync<string>("document.querySelector('a').href")).LocalPath));
    }

    [SkippableFact]
    public async Task A_forecast_follows_a_phone_that_is_turned()
    {
        await using Tab tab = await OpenAsync(
            "generate: {nodes: 8, order: 1, series: yes}\nsolver: {horizon: 2, order: 1, shift: laplacian}",
            width: 700
        );
        await tab.Page.TypeAsync("#search", "n1");

        await tab.Page.SetViewportAsync(new ViewPortOptions { Width = 380, Height = 700 });

        await tab.Page.WaitForFunctionAsync("() => document.querySelector('#picked canvas').clientWidth < 380");
        Assert.InRange(await tab.AskAsync<int>("document.documentElement.scrollWidth"), 0, 380);
    }

    private Task<Tab> OpenAsync(string scenario, int code = 0, int width = 1150)
    {
        _scratch.Write("s.yaml", scenario);
        Outcome run = _scratch.Nfa("run s.yaml --out out");
        Assert.True(run.Code == code, run.Errors);
        return browser.OpenAsync(_scratch["out/report.html"], width);
    }
}
