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
    public const string Details = "details.json";
    public const string Trace = "trace.csv";
    public const string Edges = "edges.csv";
    public const string Quantiles = "qq.csv";
    public const string Events = "events.jsonl";
    public const string Report = "report.html";
    public const string Plots = "plots";
    public const string Results = "results.csv";
    public const string Runs = "runs";
    public const string Checkpoint = "checkpoint.bin";
    public const string OlderCheckpoint = "checkpoint.previous.bin";

    private const string SetAside = "replaced";

    private static readonly string[] Owned =
    [
        Record,
        Model,
        Summary,
        Details,
        Trace,
        Edges,
        Quantiles,
        Events,
        Report,
        Plots,
        Results,
        Runs,
        Checkpoint,
        OlderCheckpoint,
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

    /// <summary>out/NAME, or the first of out/NAME-2, out/NAME-3 and so on that is unused.</summary>
    public static string FreeName(string name) =>
        Enumerable
            .Range(1, int.MaxValue - 1)
            .Select(number => Path.Combine("out", number == 1 ? name : $"{name}-{number}"))
            .First(path => !Path.Exists(path));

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
        string[] earlier = [.. Present(Location)];
        bool IsWithin(string input, string name) =>
            (Path.GetFullPath(input) + "/").StartsWith(
                Path.GetFullPath(Path.Combine(Location, name)) + "/",
                StringComparison.Ordinal
            );
        if (inputs.FirstOrDefault(input => Owned.Any(name => IsWithin(input, name))) is { } victim)
        {
            throw new InputException($"The output would replace the input {victim}. Choose another --out.");
        }

        // Without a run.json, folders of these names are the user's own.
        string? foreign = earlier.Contains(Record)
            ? null
            : earlier.FirstOrDefault(name => Directory.Exists(Path.Combine(Location, name)));
        if (earlier.Length > 0 && (!force || foreign is not null))
        {
            bool unfinished = earlier.Contains(Record) && !earlier.Contains(Report);
            throw new InputException(
                foreign is not null
                    ? $"{Location} has a folder '{foreign}' that nfa did not write. Choose another --out."
                    : $"{Location} already holds "
                        + $"{(unfinished ? $"an unfinished run, which 'nfa resume {Location}' finishes" : string.Join(", ", earlier.Take(3)))}. Choose another --out, or pass --force to replace it."
            );
        }

        if (earlier.Length > 0)
        {
            _aside = Directory.CreateDirectory(Path.Combine(Location, $".{SetAside}-{Guid.NewGuid():N}")).FullName;
            Array.ForEach(earlier, name => Directory.Move(Path.Combine(Location, name), Path.Combine(_aside, name)));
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
}
