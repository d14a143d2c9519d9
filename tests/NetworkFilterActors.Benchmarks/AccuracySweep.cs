using MathNet.Numerics.Statistics;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Fits cases from the reference generator and has its grader score them, beside the paper's method and SciPy.
/// Even seeds are Laplacian and odd ones adjacency. Graphs that the generator lacks come from 'nfa generate'.
/// </summary>
internal sealed class AccuracySweep(Options options)
{
    private const double Exact = 1e-6;

    /// <summary>Every solver stops when it makes no more progress, or after the default 500 steps.</summary>
    private const int MostIterations = 500;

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
        Console.WriteLine("| Case | newton | Median seconds | newton, on the rivals' cases | paper | SciPy |");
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
                    + $"{trials.Select(trial => trial.Seconds).Median():0.0} | "
                    + $"{Count(trial => trial.Paper is null ? null : trial.Newton)} | {Count(trial => trial.Paper)} | "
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
        string shape = $"case {model} --seed {seed} {row.Flags}";
        (row.IsOwn ? scratch.NfaProcess($"generate --out {shape}") : scratch.Script("make_case", shape)).Succeeded();
        Outcome Fit(string flags) =>
            scratch
                .NfaProcess($"fit --graph case/edges.csv --x case/x.csv --y case/y.csv {flags} --out out --force")
                .Succeeded();
        Outcome Baseline(string flags) =>
            scratch.Script("scipy_fit", $"case baseline.json {model} --iterations {MostIterations} {flags}");
        double floor = row.Goal == Goal.NoiseFloor ? Baseline("--from-truth").Figure("nmse").Value : 0;

        bool Meets(string file)
        {
            FilterModel found = ModelFile.Read(scratch[file]);
            FilterModel truth = ModelFile.Read(scratch["case/truth.json"]);
            double Grade(string key) => scratch.Script("grade", $"case {file}").Figure(key) ?? double.NaN;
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

        Fit($"{model} --method paper --engine direct --max-iterations {MostIterations}");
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
