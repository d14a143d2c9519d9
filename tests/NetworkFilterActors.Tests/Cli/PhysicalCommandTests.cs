using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class PhysicalCommandTests : IDisposable
{
    private const string Files =
        "--graph c/edges.csv --series c/series.csv --drive c/push.csv --boundary n0 --engine direct";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("first-order", "--leak", 2)]
    [InlineData("second-order", "", 3)]
    public void A_generated_network_comes_back_in_its_units(string dynamics, string leak, int frictionColumn)
    {
        _scratch
            .Nfa($"generate --dynamics {dynamics} --nodes 8 --degree 3 --samples 2000 --snr-db 50 --out c")
            .Succeeded();
        _scratch.Write("some.csv", string.Join('\n', _scratch.Read("c/capacities.csv").Split('\n')[..3]));

        Outcome fit = _scratch
            .Nfa($"fit {Files} --dynamics {dynamics} {leak} --step 50ms --capacities some.csv --out out")
            .Succeeded();

        (FilterModel truth, FilterModel found) = (
            ModelFile.Read(_scratch["c/truth.json"]),
            ModelFile.Read(_scratch["out/model.json"])
        );
        string[][] nodes = [.. File.ReadLines(_scratch["out/nodes.csv"]).Select(line => line.Split(','))];
        Assert.Equal(truth.Weights, found.Weights, (a, b) => Math.Abs(a - b) < 0.02);
        Assert.Equal(
            [
                ["node", "capacity", "leak", "damping"],
                ["n0", "", "", ""],
            ],
            nodes[..2]
        );
        Assert.Equal(truth.Dynamics.Capacities[7], Fixture.Number(nodes[8][1]), 0.03);
        Assert.Equal(truth.Dynamics.Friction[7], Fixture.Number(nodes[8][frictionColumn]), 0.03);
        Assert.Contains("the capacities' unit per second", fit.Output);
        Assert.Equal(5, (int)_scratch.Json("out/model.json")["format"]);
    }

    [Fact]
    public void A_forecast_beats_the_last_value_and_predict_does_better_with_the_boundary()
    {
        _scratch
            .Nfa("generate --dynamics second-order --nodes 6 --degree 3 --samples 1510 --snr-db 50 --out c")
            .Succeeded();
        File.WriteAllLines(_scratch["c/series.csv"], File.ReadAllLines(_scratch["c/series.csv"])[..1501]);

        _scratch.Nfa($"forecast {Files} --dynamics second-order --horizon 10 --holdout 0.2 --out out").Succeeded();
        _scratch
            .Nfa("predict --model out/model.json --x c/series.csv --drive c/push.csv --horizon 10 --out p.csv")
            .Succeeded();

        var last = _scratch.Json("out/summary.json")["steps"][9];
        Assert.InRange((double)last["coverage"], 0.8, 0.98);
        Assert.True((double)last["model"] < (double)last["lastValue"]);
        double Cell(string file, int row) =>
            Fixture.Number(File.ReadLines(_scratch[file]).ElementAt(row).Split(',')[^1]);
        Assert.Equal(Cell("c/series.csv", 1410), Cell("p.csv", 1400), 0.1 * (double)last["lastValue"]);
    }

    [Theory]
    [InlineData("node,capacity\nn1,0", "line 2, column 2: a capacity must be one number above 0")]
    [InlineData("n1,2\nn11,1", "the graph has no node 'n11'")]
    [InlineData("n1,2\nn1,3", "listed before")]
    [InlineData("node,capacity\nn1,", "it has no capacity")]
    public void A_bad_file_of_capacities_is_refused(string text, string says)
    {
        _scratch.Nfa("generate --dynamics first-order --nodes 4 --samples 100 --out c").Succeeded();
        _scratch.Write("k.csv", text);
        Outcome fit = _scratch.Nfa($"fit {Files} --dynamics first-order --capacities k.csv --out out");
        Assert.Equal(2, fit.Code);
        Assert.Contains(says, fit.Errors);
    }
}
