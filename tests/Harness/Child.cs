using System.Diagnostics;
using System.Reflection;
using System.Text;

namespace NetworkFilterActors.Tests;

internal static class Repository
{
    public static string Root { get; } =
        typeof(Repository)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == "RepositoryRoot")
            .Value;

    public static string Configuration { get; } =
        typeof(Repository).Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>().Configuration;

    /// <summary>
    /// The program that was built with the tests, unless NFA_PROGRAM names another, such as an installed one.
    /// </summary>
    public static string Nfa { get; } =
        Environment.GetEnvironmentVariable("NFA_PROGRAM")
        ?? Path.Combine(
            Root,
            "src",
            "NetworkFilterActors.Cli",
            "bin",
            Configuration,
            "net10.0",
            OperatingSystem.IsWindows() ? "nfa.exe" : "nfa"
        );

    public static string Fixture(string name) => Path.Combine(Root, "tests", "Fixtures", name);
}

internal sealed record Outcome(int Code, string Output, string Errors, double Seconds)
{
    public string Output { get; } = Output.ReplaceLineEndings("\n");

    public string Errors { get; } = Errors.ReplaceLineEndings("\n");

    public Outcome Succeeded() =>
        Code == 0 ? this : throw new InvalidOperationException($"Exit code {Code}:\n{Errors}\n{Output}");
}

/// <summary>A real process. It is killed, by its own id, if it is still running when disposed.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _output;
    private readonly Task _reading;
    private readonly StringBuilder _errors = new();
    private readonly Stopwatch _watch = Stopwatch.StartNew();

    public Child(string folder, IEnumerable<string> command, IDictionary<string, string> environment = null)
    {
        var start = new ProcessStartInfo(command.First(), command.Skip(1))
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _output = Task.Factory.StartNew(
            _process.StandardOutput.ReadToEnd,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        _reading = Task.Factory.StartNew(
            ReadErrors,
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public string Errors
    {
        get
        {
            lock (_errors)
            {
                return _errors.ToString();
            }
        }
    }

    public static void Signal(int id, string signal) =>
        Process.Start("sh", ["-c", $"kill -{signal} {id}"]).WaitForExit();

    public Outcome Wait(int seconds = 240)
    {
        if (!_process.WaitForExit(seconds * 1000))
        {
            throw new TimeoutException($"Still running after {seconds} s:\n{Errors}");
        }

        double elapsed = _watch.Elapsed.TotalSeconds;

        // Children that outlive the process keep its pipes open.
        Task.WaitAll([_output, _reading], 20_000);
        return new Outcome(_process.ExitCode, _output.IsCompleted ? _output.Result : "", Errors, elapsed);
    }

    public void WaitUntil(Func<bool> condition)
    {
        if (
            !SpinWait.SpinUntil(() => condition() || _process.WaitForExit(5), TimeSpan.FromSeconds(120)) || !condition()
        )
        {
            throw new InvalidOperationException($"The process ended, or two minutes passed, first:\n{Errors}");
        }
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    private void ReadErrors()
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            lock (_errors)
            {
                _errors.AppendLine(line);
            }
        }
    }
}
