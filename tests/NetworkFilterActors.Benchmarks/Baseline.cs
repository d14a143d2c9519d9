using MathNet.Numerics.Statistics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>
/// Whole processes from files to a model, against a central SciPy fit. Both get the same files, family and order, and
/// both stop at the same NMSE: 1% above where SciPy ends when nothing stops it.
/// </summary>
internal static class Baseline
{
    private static readonly string[] Columns =
    [
        "SciPy to the target",
        "actors to the target",
        "direct to the target",
        "SciPy to its end",
        "actors to its end, with its checks",
    ];

    public static void Run(Options options)
    {
        if (!HasFastBlas())
        {
            Console.WriteLine("NumPy has no optimized BLAS here, so SciPy is not at its best. Install OpenBLAS.");
        }

        double[][] rows = [.. options.Seeds(first: 0, count: 6).Select(Seconds)];
        foreach ((int column, string name) in Columns.Index())
        {
            Console.WriteLine($"Median of {name}: {rows.Select(row => row[column]).Median():0.0} s");
        }

        double Faster(int column, int than) => rows.Select(row => row[than] / row[column]).Median();
        Console.WriteLine(
            $"To the target, actors is {Faster(1, than: 0):0.0} times faster, and direct {Faster(2, than: 0):0.0}. "
                + $"Each to its own end, actors is {Faster(4, than: 3):0.0} times faster."
        );
    }

    /// <summary>Debian's NumPy falls back on the reference BLAS, which is slower.</summary>
    private static bool HasFastBlas()
    {
        using var scratch = new Scratch();
        string loaded = scratch.Run(Python.Path, "-c", "import numpy; print(open('/proc/self/maps').read())").Output;
        return !OperatingSystem.IsLinux() || loaded.Contains("openblas") || loaded.Contains("mkl");
    }

    private static double[] Seconds(int seed)
    {
        using var scratch = new Scratch();
        string model = $"--shift {(seed % 2 == 0 ? "laplacian" : "adjacency")} --order 3";
        scratch.Script("make_case", $"case --nodes 1000 --samples 500 --snr-db 40 {model} --seed {seed}");
        Outcome whole = scratch.Script("scipy_fit", $"case scipy.json {model}");
        double target = 1.01 * whole.Figure("nmse").Value;
        string stop = $"--target-nmse {target:R}";

        double Nfa(string flags)
        {
            Outcome run = scratch
                .NfaProcess(
                    $"fit --graph case/edges.csv --x case/x.csv --y case/y.csv {model} {flags} --out out --force"
                )
                .Succeeded();
            bool hasReached = scratch.Script("grade", "case out/model.json").Figure("nmse") <= target;
            return hasReached ? run.Seconds : double.PositiveInfinity;
        }

        double[] seconds =
        [
            scratch.Script("scipy_fit", $"case scipy.json {model} {stop}").Seconds,
            Nfa(stop),
            Nfa($"{stop} --engine direct"),
            whole.Seconds,
            Nfa(""),
        ];
        Console.WriteLine($"Seed {seed}: {string.Join(", ", Columns.Zip(seconds, (name, s) => $"{name} {s:0.00} s"))}");
        return seconds;
    }
}
