namespace NetworkFilterActors.Tests;

/// <summary>The Python that tests and benchmarks run.</summary>
internal static class Python
{
    public const string Needs = "Needs Python 3 with NumPy, SciPy and pandas.";

    private const string Probe =
        "import importlib.util as u, sys; assert all(map(u.find_spec, ['numpy', 'scipy', 'pandas'])); "
        + "print(sys.executable)";

    private static readonly Lazy<string> Found = new(() =>
        new[] { "/usr/bin/python3", "python3", "python" }.Select(WithPackages).FirstOrDefault(path => path is not null)
    );

    /// <summary>In CI a missing Python fails the tests that need it, and does not skip them.</summary>
    public static bool IsMissing => Found.Value is null && Environment.GetEnvironmentVariable("CI") is null;

    public static string Path => Found.Value ?? throw new InvalidOperationException(Needs);

    private static string WithPackages(string command)
    {
        try
        {
            using var probe = new Child(Repository.Root, [command, "-c", Probe]);
            return probe.Wait() is { Code: 0 } found ? found.Output.Trim() : null;
        }
        catch (System.ComponentModel.Win32Exception)
        {
            return null;
        }
    }
}
