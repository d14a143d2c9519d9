using NetworkFilterActors.Cli.Terminal;

namespace NetworkFilterActors.Cli;

/// <summary>
/// What a command is run in. A command takes these from here and never from the process, so several can run in one.
/// </summary>
/// <param name="Screen">Its output and its log.</param>
/// <param name="Folder">What relative paths start from; empty for the process's own folder.</param>
/// <param name="Cancellation">Asks for a checkpoint and a clean stop.</param>
internal sealed record Shell(Screen Screen, string Folder = "", CancellationToken Cancellation = default)
{
    public string FullFolder => Path.Combine(Environment.CurrentDirectory, Folder);

    /// <summary>An empty name stays empty, so that it is refused and not taken for the folder.</summary>
    public string PathOf(string name) => name == "" ? "" : Path.Combine(Folder, name);
}
