using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class TrustOutputTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_verdict_comes_first_and_outliers_and_intervals_have_their_files()
    {
        _scratch.Nfa("generate --nodes 12 --samples 200 --order 1 --snr-db 30 --out case").Succeeded();
        string[] lines = _scratch.Read("case/y.csv").Split('\n');
        lines[7] = "500" + lines[7][lines[7].IndexOf(',')..];
        _scratch.Write("case/y.csv", string.Join('\n', lines));

        Outcome fit = _scratch.Nfa("fit --graph case/edges.csv --x case/x.csv --y case/y.csv --out out").Succeeded();
        Assert.Matches(@"^Verdict: the model holds. The weights are good to about [\d.]+%.\r?\n", fit.Output);
        Assert.InRange((double)_scratch.Json("out/summary.json")["weightUncertainty"], 0.001, 0.05);
        Assert.Contains("a free regression", _scratch.Read("out/report.html"));
        Assert.Contains("Discounted 1 outlier, at 'n0' (1)", fit.Errors);
        Assert.Equal("holds", (string)_scratch.Json("out/summary.json")["verdict"]);
        Assert.StartsWith("node,row,time,value,predicted\nn0,7,,500,", _scratch.Read("out/outliers.csv"));
        Assert.Matches(
            @"^source,target,weight,low,high,determined\n(n\d+,){2}([\d.E-]+,){3}yes\n",
            _scratch.Read("out/edges.csv")
        );
        Assert.Contains("Verdict: the model holds", _scratch.Read("out/report.html"));
    }
}
