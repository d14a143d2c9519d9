using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Benchmarks;

/// <summary>The generators, graders and baseline in tests/reference, which share no code with the product.</summary>
internal static class Reference
{
    /// <summary>SciPy is fastest on one thread, with a heap that is not given back between its steps.</summary>
    private static readonly Dictionary<string, string> AtItsBest = new()
    {
        ["OPENBLAS_NUM_THREADS"] = "1",
        ["OPENBLAS_CORETYPE"] = null,
        ["OPENBLAS_L2_SIZE"] = null,
        ["MALLOC_TRIM_THRESHOLD_"] = "1000000000",
        ["MALLOC_MMAP_THRESHOLD_"] = "1000000000",
        ["PYTHONDONTWRITEBYTECODE"] = "1",
    };

    /// <summary>Runs a script. The arguments are split at spaces.</summary>
    public static Outcome Script(this Scratch scratch, string name, string arguments)
    {
        string script = Path.Combine(Repository.Root, "tests", "reference", $"{name}.py");
        string[] words = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        using var child = new Child(scratch.Folder, [Python.Path, script, .. words], AtItsBest);
        return child.Wait(3600).Succeeded();
    }

    /// <summary>One figure of those that a script printed; null if it has none.</summary>
    public static double? Figure(this Outcome run, string key) =>
        (double?)JsonNode.Parse(run.Output.Replace("NaN", "null"))[key];

    /// <summary>A row on a power grid needs its files, which are public data and not in the repository.</summary>
    public static bool HasDataFor(this Options options, string row, string flags)
    {
        bool hasData = !flags.Contains("--grid") || options.Optional("--grids") is not null;
        if (!hasData)
        {
            Console.WriteLine($"{row}: skipped. Give its files with --grids DIR; see docs/reference/benchmarks.md.");
        }

        return hasData;
    }

    public static void CopyGrids(this Scratch scratch, Options options)
    {
        if (options.Optional("--grids") is { } folder)
        {
            scratch.CopyIn(folder);
        }
    }
}
