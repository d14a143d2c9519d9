using NetworkFilterActors.Leaderless;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Streams;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors;

/// <summary>Where a <see cref="NodeProgram"/> comes from. Give one as <see cref="FitOptions.Program"/>.</summary>
public sealed class UserProgram
{
    private readonly Func<IProgramSource> _open;
    private volatile IProgramSource? _latest;

    private UserProgram(string identity, Func<IProgramSource> open)
    {
        Identity = identity;
        _open = open;
    }

    /// <summary>Tells a worker's program from another, or from another build of it.</summary>
    internal string Identity { get; }

    /// <summary>Whether its latest run stands at a breakpoint.</summary>
    internal bool IsPaused => _latest?.IsPaused == true;

    /// <summary>Whether a cluster's workers can run it.</summary>
    internal bool CanMove { get; private init; }

    /// <summary>What their --program must be, if anything.</summary>
    internal string? WorkerArgument { get; private init; }

    /// <summary>A program in C#. A cluster's workers load it from its assembly's file.</summary>
    /// <typeparam name="T">The program.</typeparam>
    public static UserProgram Of<T>()
        where T : NodeProgram, new() => Of(typeof(T));

    /// <summary>A program in C# that needs arguments. It cannot run on a cluster.</summary>
    /// <param name="create">Makes one node's instance.</param>
    public static UserProgram Of(Func<NodeProgram> create) => new("a function", () => new InProcessSource(create));

    /// <summary>
    /// A program in any language, which speaks the line protocol. It is started for each run, without a shell, and
    /// cannot run on a cluster.
    /// </summary>
    /// <param name="command">The executable and its arguments.</param>
    /// <param name="log">Receives its standard error.</param>
    public static UserProgram FromCommand(IReadOnlyList<string> command, TextWriter? log = null) =>
        FromCommand(command, folder: "", log);

    /// <summary>A program in C#, from a file.</summary>
    /// <param name="path">The assembly.</param>
    /// <param name="type">
    /// The program's name, with or without its namespace. It may be left out if the file has only one.
    /// </param>
    /// <exception cref="InputException">The file cannot be loaded, or has no such program.</exception>
    public static UserProgram FromAssembly(string path, string? type = null) => Of(ProgramAssembly.Find(path, type));

    internal static UserProgram FromCommand(IReadOnlyList<string> command, string folder, TextWriter? log) =>
        command is [{ Length: > 0 }, ..]
            ? new(command[0], () => new LineSource(command, folder, log))
            : throw new InputException("The program's command is empty.");

    /// <summary>One of the programs that every worker has; null for any other name.</summary>
    internal static UserProgram? BuiltIn(string name)
    {
        Func<NodeProgram>? create = name switch
        {
            nameof(Diffusion) => () => new Diffusion(),
            nameof(Tracking) => () => new Tracking(),
            nameof(Watcher) => () => new Watcher(new WatchedParts()),
            _ => null,
        };
        return create is null ? null : new(name, () => new InProcessSource(create)) { CanMove = true };
    }

    private static UserProgram Of(Type type) =>
        new($"{type.FullName} (build {type.Module.ModuleVersionId.ToString()[..8]})", () =>
            new InProcessSource(() => (NodeProgram)Activator.CreateInstance(type)!)
        )
        {
            CanMove = true,
            WorkerArgument = $"{type.Assembly.Location}:{type.FullName}",
        };

    internal IProgramSource Open() => _latest = _open();
}
