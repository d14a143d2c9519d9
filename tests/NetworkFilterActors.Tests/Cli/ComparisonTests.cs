using System.Globalization;
using System.Text.RegularExpressions;
using NetworkFilterActors.Reports.Plots;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ComparisonTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Each_method_has_a_curve_that_ends_at_its_result()
    {
        _scratch
            .Nfa(
                "run methods --set generate.nodes=10 --set generate.samples=160 --repeats 2 "
                    + "--max-iterations 20 --out out"
            )
            .Succeeded();
        ILookup<string, Dictionary<string, string>> curves = Rows("curves.csv")
            .ToLookup(row => row["case"] + row["run_seed"]);
        Assert.Equal(10, curves.Count);
        Assert.All(Rows("results.csv"), run =>
            Assert.Equal(
                Number(run["weight_error"]),
                Number(curves[run["case"] + run["run_seed"]].Last()["weight_error"]),
                1e-6
            )
        );
        Assert.All("bytes rounds time".Split(' '), cost =>
            Assert.Matches(
                "(?s)paper.*newton.*elected.*diffusion.*tracking",
                _scratch.Read($"out/plots/error-by-{cost}.svg")
            )
        );
        Assert.Contains("collecting", _scratch.Read("out/plots/error-by-bytes.svg"));

        // The totals of different methods are joined by no line: each stroke is upright or level.
        Assert.All(Regex.Matches(_scratch.Read("out/plots/bytes.svg"), "<polyline points=\"([^\"]*)\""), stroke =>
        {
            string[][] points = [.. stroke.Groups[1].Value.Trim().Split(' ').Select(point => point.Split(','))];
            Assert.True(
                points.DistinctBy(point => point[0]).Count() == 1 || points.DistinctBy(point => point[1]).Count() == 1
            );
        });
    }

    [Fact]
    public void A_spread_begins_where_every_seed_has_an_estimate_and_keeps_the_last_of_one_that_has_ended()
    {
        var spread = CurvePlots.Spread([
            [(1, 0.9), (10, 0.2)],
            [(4, 0.8), (100, 0.1)],
        ]);
        Assert.Equal([4, 0.9, 0.8], spread[0].Errors.Prepend(spread[0].Cost));
        Assert.Equal([100, 0.2, 0.1], spread[^1].Errors.Prepend(spread[^1].Cost));
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private IEnumerable<Dictionary<string, string>> Rows(string file)
    {
        string[][] lines = [.. File.ReadLines(_scratch[$"out/{file}"]).Select(line => line.Split(','))];
        return lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary());
    }
}
