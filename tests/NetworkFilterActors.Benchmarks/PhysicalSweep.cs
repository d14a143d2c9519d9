using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>Heat and springs from the reference generator, which shares no code with the product.</summary>
internal sealed class PhysicalSweep(Options options)
{
    private const string Stream = "--series c/series.csv --drive c/push.csv";
    private const string Given = "--capacities c/capacities.csv";

    private static readonly string[] Processes = ["heat", "springs"];

    public void Accuracy()
    {
        foreach (
            (string process, string flaws) in Processes.SelectMany(
                _ => new[] { "", "--missing 0.02" },
                (a, b) => (a, b)
            )
        )
        {
            double[][][] runs =
            [
                .. options
                    .Seeds(first: 1000, 10)
                    .AsParallel()
                    .Select(seed => BothWays(process, $"{flaws} --seed {seed}")),
            ];
            foreach ((int way, string name) in new[] { (0, "given"), (1, "learnt") })
            {
                double Median(int figure) => runs.Select(run => run[way][figure]).Median();
                Console.WriteLine(
                    $"{process} {flaws}, {name}: error {Median(0):0.0000} (stated {Median(1):0.0000}), coverage "
                        + $"{Median(2):P1}, "
                        + $"scale {Median(3):0.000}, capacities off by {Median(4):P1}, at most {Median(5):P1}; "
                        + $"{runs.Sum(run => run[way][6])} of {runs.Length} hold"
                );
            }
        }
    }

    /// <summary>The first 6,000 rows are fitted, and the next 6,000 watched.</summary>
    public void Watch()
    {
        foreach (
            (string process, string change) in Processes.SelectMany(
                _ => new[] { "--halve-at 10000", "" },
                (a, b) => (a, b)
            )
        )
        {
            (int Alarms, double Delay)[] runs =
            [
                .. options
                    .Seeds(first: 1000, 20)
                    .AsParallel()
                    .Select(seed => Watched(process, $"{change} --seed {seed}")),
            ];
            Console.WriteLine(
                $"{process} {change}: named first in {runs.Count(run => run.Delay >= 0)} of {runs.Length}, "
                    + "after a median of "
                    + $"{runs.Select(run => run.Delay).Median()} rows; {runs.Count(run => run.Alarms > 0)} with "
                    + $"an alarm, {runs.Count(run => run.Alarms > 1)} with several"
            );
        }
    }

    public static void Speed()
    {
        using var scratch = new Scratch();
        scratch.Script("make_physical_case", "c");
        double[] times = PassRatios.Compare(
            () =>
                scratch
                    .Script("window_fit", $"c --boundary {Boundary(scratch)} --capacities --leak --step 0.05")
                    .Seconds,
            () => Fit(scratch, "heat", Given).Seconds
        );
        Console.WriteLine($"N=30: window_fit.py {times[0]:0.00} s, nfa {times[1]:0.00} s");
        foreach (int rows in new[] { 10_000, 100_000 })
        {
            scratch
                .NfaProcess(
                    $"generate --dynamics first-order --nodes 1000 --samples {rows} --snr-db 34 --force --out c"
                )
                .Succeeded();
            Outcome fit = scratch
                .NfaProcess(
                    $"fit --graph c/edges.csv {Stream} --dynamics first-order --leak --boundary n0 --truth "
                        + "c/truth.json --force --out out"
                )
                .Succeeded();
            JsonNode summary = scratch.Json("out/summary.json");
            double flood = (double)summary["traffic"]["stages"]["flooding"];
            Console.WriteLine(
                $"N=1000, {rows} rows: {fit.Seconds:0.0} s, error "
                    + $"{(double)summary["truth"]["weightError"]:0.0000}, flood {flood / 1e6:0} MB, "
                    + $"the rest {((double)summary["traffic"]["bytes"] - flood) / 1e6:0} MB"
            );
        }
    }

    private static string Boundary(Scratch scratch) => (string)scratch.Json("c/truth.json")["boundary"];

    private static string Ends(JsonNode edge) =>
        string.Join(' ', new[] { (string)edge["source"], (string)edge["target"] }.Order());

    private static Outcome Fit(Scratch scratch, string process, string flags) =>
        scratch
            .NfaProcess(
                $"fit --graph c/edges.csv {Stream} --boundary {Boundary(scratch)} --step 50ms {flags} --force "
                    + "--out out --dynamics "
                    + (process == "heat" ? "first-order --leak" : "second-order")
            )
            .Succeeded();

    private static double[][] BothWays(string process, string flags)
    {
        using var scratch = new Scratch();
        scratch.Script("make_physical_case", $"c --process {process} {flags}");
        string[][] Cells(string file) => [.. File.ReadLines(scratch[file]).Skip(1).Select(line => line.Split(','))];
        double Number(string cell) => double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture);
        var truth = scratch.Json("c/truth.json")["edges"].AsArray().ToDictionary(Ends, edge => (double)edge["weight"]);
        double[] Figures(string capacities)
        {
            Fit(scratch, process, capacities);
            (string[][] edges, JsonNode summary) = (Cells("out/edges.csv"), scratch.Json("out/summary.json"));
            double unit = capacities == "" ? truth.Values.Average() : 1;
            double[] wanted = [.. edges.Select(edge => truth[string.Join(' ', edge[..2].Order())] / unit)];
            var compared = new WeightComparison([.. edges.Select(edge => Number(edge[2]))], wanted);
            double[] ratios =
            [
                .. Cells("c/capacities.csv")
                    .Join(
                        Cells("out/nodes.csv"),
                        row => row[0],
                        row => row[0],
                        (given, found) => Number(found[1]) / Number(given[1])
                    ),
            ];
            return
            [
                compared.WeightError,
                (double)summary["weightUncertainty"],
                edges
                    .Zip(wanted, (edge, weight) => Number(edge[3]) <= weight && weight <= Number(edge[4]) ? 1.0 : 0)
                    .Average(),
                1 / compared.Scale,
                ratios.PopulationStandardDeviation() / ratios.Average(),
                ratios.Max(ratio => Math.Abs(ratio / ratios.Average() - 1)),
                (string)summary["verdict"] == "holds" ? 1 : 0,
            ];
        }

        return [Figures(Given), Figures("")];
    }

    private static (int Alarms, double Delay) Watched(string process, string flags)
    {
        using var scratch = new Scratch();
        scratch.Script("make_physical_case", $"c --process {process} --rows 12000 {flags}");
        Dictionary<string, string[]> files = new[] { "c/series.csv", "c/push.csv" }.ToDictionary(
            name => scratch[name],
            name => File.ReadAllLines(scratch[name])
        );
        files.ToList().ForEach(file => File.WriteAllLines(file.Key, file.Value[..6001]));
        Fit(scratch, process, "");
        files.ToList().ForEach(file => File.WriteAllLines(file.Key, [file.Value[0], .. file.Value[6001..]]));
        scratch.NfaProcess($"watch --model out/model.json {Stream} --out watch").Succeeded();
        JsonArray alarms = scratch.Json("watch/summary.json")["alarms"].AsArray();
        bool isNamed = alarms.Count > 0 && Ends(alarms[0]) == Ends(scratch.Json("c/truth.json")["change"]);
        return (alarms.Count, isNamed ? (int)alarms[0]["row"] - 4000 : -1);
    }
}
