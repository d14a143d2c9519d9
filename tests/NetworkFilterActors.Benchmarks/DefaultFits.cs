using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Large fits with no options, as whole processes. With --against, another build of nfa gets each case next.
/// </summary>
internal static class DefaultFits
{
    /// <summary>A fit that is stopped here counts with this time, and with the bytes of its trace so far.</summary>
    private const int MostSeconds = 40;

    public static void Run(Options options)
    {
        string[] programs =
        [
            Repository.Nfa,
            .. options.Optional("--against") is { } other ? [other] : Array.Empty<string>(),
        ];
        Result[][] cases =
        [
            .. from seed in options.Seeds(first: 1000, count: 20)
            from family in new[] { "laplacian", "adjacency" }
            select Compare(programs, family, seed),
        ];
        foreach ((int side, string program) in programs.Index())
        {
            Result[] runs = [.. cases.Select(results => results[side])];
            Console.WriteLine(
                $"{program}: right in {runs.Count(run => run.IsRight)} of {runs.Length}, "
                    + $"{runs.Count(run => run.IsUnderstated)} understated; medians "
                    + $"{runs.Select(run => run.Seconds).Median():0.0} s, "
                    + $"{runs.Select(run => run.Megabytes).Median():0} MB and an error of "
                    + $"{runs.Select(run => run.Error).Median():0.0000}; "
                    + $"at most {runs.Max(run => run.Megabytes):0} MB"
            );
        }
    }

    private static Result[] Compare(string[] programs, string family, int seed)
    {
        using var scratch = new Scratch();
        scratch.Script("make_case", $"c --nodes 1000 --order 3 --snr-db 40 --shift {family} --seed {seed}");
        Result[] results = Array.ConvertAll(programs, program => Fit(scratch, program, family));
        Console.WriteLine($"{family} {seed}: {string.Join(" | ", results.AsEnumerable())}");
        return results;
    }

    private static Result Fit(Scratch scratch, string program, string family)
    {
        const string Flags = "fit --graph c/edges.csv --x c/x.csv --y c/y.csv --truth c/truth.json --force --out out";
        Outcome run = scratch.Run(["timeout", $"{MostSeconds}", program, .. Flags.Split(' ')]);
        if (run.Code != 0)
        {
            double bytes = double.Parse(File.ReadLines(scratch["out/trace.csv"]).Last().Split(',')[5], null);
            return new Result(IsRight: false, IsUnderstated: false, MostSeconds, bytes / 1e6, Error: 1);
        }

        JsonNode summary = scratch.Json("out/summary.json");
        (double error, bool holds) = ((double)summary["truth"]["weightError"], (string)summary["verdict"] == "holds");
        return new Result(
            holds && (string)summary["shift"] == family && (int)summary["order"] == 3,
            holds && summary["warnings"].AsArray().Count == 0 && error > 2.5 * (double?)summary["weightUncertainty"],
            Math.Round(run.Seconds, 1),
            Math.Round((double)summary["traffic"]["bytes"] / 1e6),
            Math.Round(error, 4)
        );
    }

    private sealed record Result(bool IsRight, bool IsUnderstated, double Seconds, double Megabytes, double Error);
}
