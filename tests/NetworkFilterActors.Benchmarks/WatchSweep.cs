using System.Diagnostics;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>How well and how cheaply a stream is watched.</summary>
internal sealed class WatchSweep(Options options)
{
    private static readonly (string Name, int Seeds, string Case, int Within, string Flags)[] Rows =
    [
        ("cut", 100, "--change cut", 50, ""),
        ("halved", 100, "--change halved", 50, ""),
        ("stuck", 20, "--change stuck", 50, ""),
        ("none", 20, "--change none", 0, ""),
        ("drift", 20, "--change drift", 0, ""),
        ("bus14", 20, "--grid bus14", 10, ""),
        ("bus36", 20, "--grid bus36", 10, ""),
        ("lossy-cut", 100, "--change cut", 100, "--loss 0.1 --engine simulated"),
    ];

    /// <summary>Cases from the reference generator. Even seeds have order 2, and odd ones order 3.</summary>
    public void Accuracy()
    {
        foreach (
            var row in Rows.Where(row =>
                options.Optional("--only")?.Split(',').Contains(row.Name) != false
                && options.HasDataFor(row.Name, row.Case)
            )
        )
        {
            Result[] results =
            [
                .. options
                    .Seeds(first: 1000, row.Seeds)
                    .Take(row.Seeds)
                    .AsParallel()
                    .Select(seed => Watch(row.Case, row.Flags, seed)),
            ];
            Console.WriteLine(
                $"{row.Name}: named in time in {results.Count(result => result.Delay <= row.Within)} of "
                    + $"{results.Length}; median delay {results.Select(result => result.Delay).Median()} rows; "
                    + $"{results.Count(result => result.Alarms > 0)} with an alarm, "
                    + $"{results.Count(result => result.Alarms > 1)} with several; median error "
                    + $"{results.Select(result => result.ErrorRatio).Median():0.00} of the unchanged model's"
            );
        }
    }

    public static void Cost()
    {
        const int Block = 8;
        var shape = new CaseOptions
        {
            Nodes = 1000,
            Order = 2,
            Samples = Block,
            SnrDb = 30,
            Change = ChangeKind.Cut,
        };
        SyntheticCase made = SyntheticCase.Generate(shape, 0);
        StreamRow[] rows = [.. ChangingStream.After(made.Truth, shape, 0).Rows];
        Traffic Watch(Engine engine, int count)
        {
            var watch = new NetworkWatch(made.Truth, engine);
            watch.AlarmsAsync(rows.Take(count).ToAsyncEnumerable()).ToArrayAsync().AsTask().Wait();
            return watch.Statistics.Traffic;
        }

        double Passes() =>
            OnNetwork
                .Ask(new ActorEngine(), made.Problem, async (network, topology) =>
                {
                    Pass pass = PassRatios.GradientPass(topology, Block, shape.Order);
                    for (int block = 0; block < rows.Length / Block; block++)
                    {
                        await network.RunAsync(pass);
                    }

                    return 0;
                })
                .Answer;

        double[] times = PassRatios.Compare(
            () => Seconds(() => Passes()),
            () => Seconds(() => Watch(new ActorEngine(), rows.Length))
        );
        Console.WriteLine(
            $"N=1000, K=2, {rows.Length} rows: passes {times[0]:0.00} s, watching {times[1]:0.00} s, "
                + $"ratio {times[1] / times[0]:0.00}"
        );
        Traffic radio = Watch(new SimulatedEngine(new() { Radio = new() }), 1000);
        Console.WriteLine(
            $"On the radio: {(double)radio.Bytes / radio.CollectBytes:0.00} of collecting's bytes, and "
                + $"{radio.Joules / radio.CollectJoules:0.00} of its energy"
        );
        Console.WriteLine($"Peak memory at 1,000 and 10,000 rows: {PeakMiB(1000):0} and {PeakMiB(10_000):0} MiB");
    }

    private static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static double PeakMiB(int rows)
    {
        using var scratch = new Scratch();
        scratch
            .NfaProcess(
                $"generate --nodes 1000 --order 2 --samples 1 --snr-db 30 --change cut --stream-rows {rows} --out c"
            )
            .Succeeded();
        scratch.NfaProcess("watch --model c/truth.json --x c/stream-x.csv --y c/stream-y.csv --out out").Succeeded();
        return (double)scratch.Json("out/summary.json")["peakMemoryBytes"] / (1 << 20);
    }

    private Result Watch(string kind, string flags, int seed)
    {
        using var scratch = new Scratch();
        string model = kind.Contains("grid") ? "--inverse --order 1" : $"--order {2 + seed % 2}";
        scratch.CopyGrids(options);
        scratch.Script("make_changing_case", $"c {kind} --order {2 + seed % 2} --seed {seed}");
        scratch
            .NfaProcess(
                $"fit --graph c/edges.csv --x c/x.csv --y c/y.csv --shift laplacian {model} --engine direct --out fit"
            )
            .Succeeded();
        scratch
            .NfaProcess($"watch --model fit/model.json --x c/stream-x.csv --y c/stream-y.csv {flags} --out out")
            .Succeeded();

        static string Ends(JsonNode entry) =>
            string.Join(' ', new[] { (string)entry["source"], (string)entry["target"] }.Order());
        double[] Weights(string file) =>
            [.. scratch.Json(file)["edges"].AsArray().OrderBy(Ends).Select(edge => (double)edge["weight"])];
        double Error(string file) => new WeightComparison(Weights(file), Weights("c/truth.json")).WeightError;
        (JsonNode change, JsonArray alarms) = (
            scratch.Json("c/change.json"),
            scratch.Json("out/summary.json")["alarms"].AsArray()
        );
        double delay =
            alarms.Count > 0 && Ends(alarms[0]) == Ends(change) ? (int)alarms[0]["row"] - (int)change["row"] : -1;
        return new Result(
            alarms.Count,
            delay >= 0 ? delay : double.PositiveInfinity,
            Error("out/model.json") / Error("fit/model.json")
        );
    }

    private sealed record Result(int Alarms, double Delay, double ErrorRatio);
}
