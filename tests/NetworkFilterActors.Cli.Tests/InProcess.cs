using System.Diagnostics;
using NetworkFilterActors.Cli.Commands;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Tests;

// One more than a small machine has cores, since a test often waits for a child.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]

namespace NetworkFilterActors.Cli.Tests;

internal static class InProcess
{
    /// <summary>Runs a command of nfa without starting a process, which takes most of a small job's time.</summary>
    public static Outcome NfaInProcess(this Scratch scratch, string arguments, params string[] wholeWords)
    {
        using var output = new StringWriter();
        using var errors = new StringWriter();
        var watch = Stopwatch.StartNew();
        int code = CommandTree.Run(
            [.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. wholeWords],
            new Shell(new Screen(output, errors), scratch.Folder)
        );

        // A process that runs in the folder itself shows paths as they were given.
        string Shown(StringWriter text) => $"{text}".Replace(scratch.Folder + Path.DirectorySeparatorChar, "");
        return new Outcome(code, Shown(output), Shown(errors), watch.Elapsed.TotalSeconds);
    }
}
