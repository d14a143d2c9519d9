using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ArgumentTests : IDisposable
{
    private const string Small =
        "generate: {nodes: 8, samples: 40, order: 1}\nsolver: {order: 1, shift: laplacian}\nengine: simulated\n";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_flag_is_not_taken_for_a_value()
    {
        Outcome outcome = _scratch.Nfa("fit --graph g.csv --series s.csv --out --force");
        Assert.Equal(2, outcome.Code);
        Assert.Contains("--out needs a value", outcome.Errors);
        Assert.Empty(Directory.GetFileSystemEntries(_scratch.Folder));
    }

    [Theory]
    [InlineData("--events s.yaml", true)]
    [InlineData("--events no s.yaml", false)]
    public void A_switch_may_stand_before_the_scenario(string words, bool hasEvents)
    {
        _scratch.Write("s.yaml", Small);
        _scratch.Nfa($"run {words} --out out").Succeeded();
        Assert.Equal(hasEvents, File.Exists(_scratch["out/events.jsonl"]));
    }

    [Fact]
    public void One_run_of_a_sweep_gets_its_report_again()
    {
        _scratch.Write("s.yaml", Small);
        _scratch.Nfa("run s.yaml --repeats 2 --out out").Succeeded();
        string run = Directory.GetDirectories(_scratch["out/runs"])[0];
        string page = File.ReadAllText($"{run}/report.html");
        File.Delete($"{run}/report.html");
        _scratch.Nfa($"report {Path.GetRelativePath(_scratch.Folder, run)}").Succeeded();
        Assert.Equal(page, File.ReadAllText($"{run}/report.html"));
    }

    [Fact]
    public void A_season_that_is_too_long_is_called_so()
    {
        _scratch.Write("s.yaml", Small);
        Assert.Contains("from 2 to 10000000", _scratch.Nfa("run s.yaml --season 1e9 --out out").Errors);
    }
}
