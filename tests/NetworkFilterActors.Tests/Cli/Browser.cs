using System.Collections.Concurrent;
using PuppeteerSharp;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>One headless Chromium, found on the path, for a class of tests.</summary>
public sealed class Browser : IAsyncLifetime
{
    private IBrowser _browser;

    public async Task InitializeAsync()
    {
        IEnumerable<string> places =
            from name in (string[])["chromium", "chromium-browser", "google-chrome", "chrome.exe"]
            from folder in Environment.GetEnvironmentVariable("PATH").Split(Path.PathSeparator)
            select Path.Combine(folder, name);
        string path = places.FirstOrDefault(File.Exists, "");
        string[] flags =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-component-update",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        _browser =
            path.Length == 0
                ? null
                : await Puppeteer.LaunchAsync(
                    new LaunchOptions
                    {
                        ExecutablePath = path,
                        Args = flags,
                        Timeout = 120_000,
                    }
                );
    }

    public Task DisposeAsync() => _browser?.CloseAsync() ?? Task.CompletedTask;

    internal async Task<Tab> OpenAsync(string file, int width = 1150, bool hasScripts = true)
    {
        Skip.If(_browser is null && Environment.GetEnvironmentVariable("CI") is null, "Needs Chromium.");
        var tab = new Tab(await _browser.NewPageAsync());
        await tab.Page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });
        await tab.Page.SetJavaScriptEnabledAsync(hasScripts);
        await tab.Page.GoToAsync(new Uri(file).AbsoluteUri);
        return tab;
    }
}

/// <summary>A page that must load nothing but itself, and report no error.</summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _complaints = [];
    private readonly ConcurrentQueue<string> _requests = [];

    public Tab(IPage page)
    {
        Page = page;
        page.Console += (_, console) => _complaints.Enqueue(console.Message.Text);
        page.PageError += (_, error) => _complaints.Enqueue(error.Message);
        page.Request += (_, request) => _requests.Enqueue(request.Request.Url);
    }

    public IPage Page { get; }

    /// <summary>The most pages that the test itself loads.</summary>
    public int PagesVisited { get; set; } = 1;

    public Task<T> AskAsync<T>(string expression) => Page.EvaluateExpressionAsync<T>(expression);

    /// <summary>The texts of the elements that are shown.</summary>
    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateFunctionAsync<string[]>(
            "s => [...document.querySelectorAll(s)].filter(e => e.checkVisibility()).map(e => e.textContent)",
            selector
        );

    public async Task<string> TextAsync(string selector) => string.Join('\n', await TextsAsync(selector));

    public async Task<int> CountAsync(string selector) => (await TextsAsync(selector)).Length;

    /// <summary>Moves the mouse to the middle of an element.</summary>
    public async Task PointAtAsync(string selector)
    {
        decimal[] middle = await Page.EvaluateFunctionAsync<decimal[]>(
            """
            s => {
                const element = document.querySelector(s);
                element.closest("section").scrollIntoView();
                const box = element.getBoundingClientRect();
                return [box.x + box.width / 2, box.y + box.height / 2];
            }
            """,
            selector
        );
        await Page.Mouse.MoveAsync(middle[0], middle[1]);
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(_complaints);
        Assert.InRange(_requests.Count(url => !url.StartsWith("data:", StringComparison.Ordinal)), 1, PagesVisited);
    }
}
