using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Fits cases from an outside generator and has an outside grader score them, beside the paper's method and a baseline.
/// Even seeds are Laplacian and odd ones adjacency. Graphs that the generator lacks come from 'nfa generate'.
/// </summary>
internal sealed class AccuracySweep(Options options)
{
    private const double Exact = 1e-6;

    private enum Goal
    {
        ExactWeights,
        NoiseFloor,
        FalseEdgesVanish,
        TrueModel,
    }

    public void Run()
    {
        Row[] rows =
        [
            new("noise-free", 100, Goal.ExactWeights, ""),
            new("20-dB", 100, Goal.NoiseFloor, "--snr-db 20"),
            new("large", 10, Goal.ExactWeights, "--nodes 1000 --samples 200", Order: 3, Rivals: 2),
            new("trees", 20, Goal.ExactWeights, "--graph tree", IsOwn: true, Rivals: 6),
            new("grids", 20, Goal.ExactWeights, "--graph grid --nodes 36", IsOwn: true, Rivals: 6),
            new("two-decades", 20, Goal.ExactWeights, "--decades 2", IsOwn: true, Rivals: 6),
            new("false-edges", 20, Goal.FalseEdgesVanish, "--false-edges 0.3", IsOwn: true, Rivals: 6),
            new("auto", 100, Goal.TrueModel, "", Rivals: 0),
            new("order-12", 20, Goal.ExactWeights, "", Order: 12, Rivals: 0),
        ];
        Console.WriteLine("| Case | newton | Median seconds | paper | Baseline |\n| --- | --- | --- | --- | --- |");
        foreach (Row row in rows.Where(row => options.Optional("--only")?.Split(',').Contains(row.Name) != false))
        {
            Trial[] trials =
            [
                .. Enumerable
                    .Range(0, Math.Min(row.Seeds, options.Number("--seeds", 100)))
                    .Select(index => Try(row, index)),
            ];
            string Count(Func<Trial, bool?> met) =>
                trials.Count(trial => met(trial) is not null) is > 0 and var ran
                    ? $"{trials.Count(trial => met(trial) == true)} of {ran}"
                    : "-";
            Console.WriteLine(
                $"| {row.Name} | {Count(trial => trial.Newton)} | "
                    + $"{trials.Select(trial => trial.Seconds).Median():0.0} | {Count(trial => trial.Paper)} | "
                    + $"{Count(trial => trial.Baseline)} |"
            );
        }
    }

    private Trial Try(Row row, int index)
    {
        using var scratch = new Scratch();
        int seed = options.Number("--first-seed", 0) + index;
        string family = seed % 2 == 0 ? "laplacian" : "adjacency";
        string model = $"--shift {family} --order {row.Order}";
        string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        scratch
            .Run([
                .. row.IsOwn ? [Repository.Nfa, "generate", "--out"] : options.Command("--make-case"),
                .. Words($"case {model} --seed {seed} {row.Flags}"),
            ])
            .Succeeded();
        Outcome Fit(string flags) =>
            scratch
                .Nfa($"fit --graph case/edges.csv --x case/x.csv --y case/y.csv {flags} --out out --force")
                .Succeeded();
        Outcome Baseline(string flags) =>
            scratch
                .Run([.. options.Command("--baseline"), .. Words($"case baseline.json {model} {flags}")])
                .Succeeded();
        double floor =
            row.Goal == Goal.NoiseFloor ? (double)JsonNode.Parse(Baseline("--from-truth").Output)["nmse"] : 0;

        bool Meets(string file)
        {
            FilterModel found = ModelFile.Read(scratch[file]);
            FilterModel truth = ModelFile.Read(scratch["case/truth.json"]);
            double Grade(string key) =>
                (double?)
                    JsonNode.Parse(
                        scratch
                            .Run([.. options.Command("--grade"), "case", file])
                            .Succeeded()
                            .Output.Replace("NaN", "null")
                    )[key]
                ?? double.NaN;
            return row.Goal switch
            {
                Goal.ExactWeights => Grade("weight_error") <= Exact,
                Goal.NoiseFloor => Grade("nmse") <= 1.001 * floor,
                Goal.FalseEdgesVanish => found.Weights.Where((_, edge) => truth.Weights[edge] == 0).Max()
                    < Exact * found.Weights.Max(),
                _ => (found.Shift, found.Order) == (truth.Shift, truth.Order),
            };
        }

        double seconds = Fit(row.Goal == Goal.TrueModel ? "" : model).Seconds;
        bool newton = Meets("out/model.json");
        if (!newton)
        {
            Console.Error.WriteLine($"{row.Name}: seed {seed} missed");
        }

        if (index >= Math.Min(row.Rivals, options.Number("--rival-seeds", 100)))
        {
            return new Trial(newton, seconds, null, null);
        }

        Fit($"{model} --method paper --engine direct");
        Baseline("");
        return new Trial(newton, seconds, Meets("out/model.json"), Meets("baseline.json"));
    }

    /// <summary>Rivals is how many of the seeds the paper's method and the baseline also get.</summary>
    private sealed record Row(
        string Name,
        int Seeds,
        Goal Goal,
        string Flags,
        int Order = 5,
        bool IsOwn = false,
        int Rivals = 20
    );

    private sealed record Trial(bool Newton, double Seconds, bool? Paper, bool? Baseline);
}
