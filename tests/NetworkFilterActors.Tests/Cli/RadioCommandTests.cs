using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class RadioCommandTests : IDisposable
{
    private const string Fit = "fit --graph c/edges.csv --x c/x.csv --y c/y.csv --order 2 --shift laplacian";

    private readonly Scratch _scratch = new();

    public RadioCommandTests() =>
        _scratch.Nfa("generate --graph ring --nodes 8 --order 2 --snr-db 30 --out c").Succeeded();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Poor_links_cost_energy_and_leave_the_model_as_it_is()
    {
        _scratch.Write("links.csv", "source,target,delivery\nn0,n1,0.15\nn1,n0,0.3\n");
        Outcome clean = _scratch.Nfa($"{Fit} --radio 802.15.4 --out clean").Succeeded();
        _scratch.Nfa($"{Fit} --radio 802.15.4 --links links.csv --survive --out poor").Succeeded();
        double Joules(string run) => (double)_scratch.Json($"{run}/summary.json")["traffic"]["joules"];
        Assert.Equal(_scratch.Read("clean/model.json"), _scratch.Read("poor/model.json"));
        Assert.True(Joules("poor") > Joules("clean"));
        Assert.Matches(@"(?s)By stage: flooding.*The radios sent [\d,]+ frames", clean.Output);
        Assert.Contains("Energy of each node", _scratch.Read("clean/report.html"));
    }

    [Theory]
    [InlineData("--radio lora", "must be 802.15.4 or none")]
    [InlineData("--radio 802.15.4 --engine actors", "must be simulated with a radio")]
    [InlineData("--radio-tries 2", "802.15.4 if any of its constants is set")]
    [InlineData("--precision 8", "64, 32 or 16")]
    public void Bad_options_are_refused(string flags, string expected) =>
        Assert.Contains(expected, _scratch.Nfa($"{Fit} {flags} --out out").Errors);
}
