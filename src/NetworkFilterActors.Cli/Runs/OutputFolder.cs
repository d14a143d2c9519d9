namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// A folder that one process is writing a result to. An earlier result is replaced only on request, and even then is
/// set aside until the new one is complete, so that bad input loses nothing.
/// </summary>
internal sealed class OutputFolder : IDisposable
{
    public const string Record = "run.json";
    public const string Model = "model.json";
    public const string Summary = "summary.json";
    public const string Failure = "failure.json";
    public const string Details = "details.json";
    public const string Trace = "trace.csv";
    public const string Edges = "edges.csv";
    public const string Nodes = "nodes.csv";
    public const string Outliers = "outliers.csv";
    public const string Forecast = "forecast.csv";
    public const string Quantiles = "qq.csv";
    public const string Events = "events.jsonl";
    public const string ProgramLog = "program.log";
    public const string Report = "report.html";
    public const string Plots = "plots";
    public const string Results = "results.csv";
    public const string Curves = "curves.csv";
    public const string ResultsInLatex = "results.tex";
    public const string Estimates = "estimates.csv";
    public const string Runs = "runs";
    public const string Alarms = "alarms.csv";
    public const string WatchState = "watch.json";
    public const string Fit = "fit";
    public const string Checkpoint = "checkpoint.bin";
    public const string OlderCheckpoint = "checkpoint.previous.bin";

    private const string SetAside = "replaced";

    private static readonly string[] Owned =
    [
        Record,
        Model,
        Summary,
        Failure,
        Details,
        Trace,
        Edges,
        Nodes,
        Outliers,
        Forecast,
        Quantiles,
        Events,
        ProgramLog,
        Report,
        Plots,
        Results,
        Curves,
        ResultsInLatex,
        Estimates,
        Runs,
        Checkpoint,
        OlderCheckpoint,
        Alarms,
        WatchState,
    ];

    private readonly FileStream _lock;
    private readonly bool _wasCreated;
    private string? _aside;

    public OutputFolder(string path)
    {
        Location = path;
        _wasCreated = !Directory.Exists(path);
        string lockFile = Path.Combine(path, ".lock");
        Directory.CreateDirectory(
            path.Length > 0 ? path : throw new InputException("The output folder's name is empty.")
        );
        try
        {
            _lock = new FileStream(
                lockFile,
                FileMode.OpenOrCreate,
                FileAccess.Write,
                FileShare.None,
                1,
                FileOptions.DeleteOnClose
            );
        }
        catch (IOException) when (File.Exists(lockFile))
        {
            throw new InputException($"{path} is in use by another nfa. Wait for it, or choose another --out.");
        }
    }

    public string Location { get; }

    /// <summary>out/NAME, out/NAME-2, out/NAME-3 and so on.</summary>
    public static IEnumerable<string> NamesFor(string name, Shell shell) =>
        Enumerable
            .Range(1, int.MaxValue)
            .Select(number => Path.Combine(shell.PathOf("out"), number == 1 ? name : $"{name}-{number}"));

    /// <summary>A single output file's path, once its folder exists and nothing would be lost unasked.</summary>
    public static string Claim(string path, bool force)
    {
        if (path.Length == 0 || Directory.Exists(path) || (File.Exists(path) && !force))
        {
            throw new InputException(
                File.Exists(path)
                    ? $"{path} already exists. Choose another name, or pass --force to replace it."
                    : $"'{path}' is not a name for a file."
            );
        }

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        return path;
    }

    /// <summary>Makes room for a new result.</summary>
    public void Clear(bool force, IEnumerable<string> inputs)
    {
        if (inputs.FirstOrDefault(IsOwned) is { } victim)
        {
            throw new InputException($"The output would replace the input {victim}. Choose another --out.");
        }

        string[] earlier = [.. Present(Location)];
        if (earlier.Length == 0)
        {
            return;
        }

        RequireReplaceable(earlier, force);
        _aside = Directory.CreateDirectory(Path.Combine(Location, $".{SetAside}-{Guid.NewGuid():N}")).FullName;
        foreach (string name in earlier)
        {
            Directory.Move(Path.Combine(Location, name), Path.Combine(_aside, name));
        }
    }

    /// <summary>The new result is complete: whatever it replaced can go.</summary>
    public void Commit() =>
        Array.ForEach(Directory.GetDirectories(Location, $".{SetAside}-*"), aside =>
            Directory.Delete(aside, recursive: true)
        );

    /// <summary>The input was bad: puts the folder back as <see cref="Clear"/> found it.</summary>
    public void Undo()
    {
        foreach (string path in Present(Location).Select(name => Path.Combine(Location, name)).ToList())
        {
            if (Directory.Exists(path))
            {
                Directory.Delete(path, recursive: true);
            }
            else
            {
                File.Delete(path);
            }
        }

        if (_aside is not null)
        {
            Present(_aside)
                .ToList()
                .ForEach(name => Directory.Move(Path.Combine(_aside, name), Path.Combine(Location, name)));
            Directory.Delete(_aside);
        }
    }

    public void Dispose()
    {
        _lock.Dispose();
        if (_wasCreated && !Directory.EnumerateFileSystemEntries(Location).Any())
        {
            Directory.Delete(Location);
        }
    }

    private static IEnumerable<string> Present(string folder) =>
        Owned.Where(name => Path.Exists(Path.Combine(folder, name)));

    /// <summary>Whether a path is one that a run writes, or lies within one.</summary>
    private bool IsOwned(string path)
    {
        static string AsFolder(string name) => Path.GetFullPath(name) + "/";
        return Owned.Any(name =>
            AsFolder(path).StartsWith(AsFolder(Path.Combine(Location, name)), StringComparison.Ordinal)
        );
    }

    private void RequireReplaceable(string[] earlier, bool force)
    {
        // Without a run.json, folders of these names are the user's own.
        bool wasRun = earlier.Contains(Record) || earlier.Contains(WatchState);
        if (!wasRun && earlier.FirstOrDefault(name => Directory.Exists(Path.Combine(Location, name))) is { } foreign)
        {
            throw new InputException(
                $"{Location} has a folder '{foreign}' that nfa did not write. Choose another --out."
            );
        }

        if (!force)
        {
            string content =
                earlier.Contains(WatchState) ? "a watch, which --resume goes on with"
                : wasRun && !earlier.Contains(Report) ? $"an unfinished run, which 'nfa resume {Location}' finishes"
                : string.Join(", ", earlier.Take(3));
            throw new InputException(
                $"{Location} already holds {content}. Choose another --out, or pass --force to replace it."
            );
        }
    }
}
