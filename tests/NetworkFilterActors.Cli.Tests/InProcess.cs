using System.Diagnostics;
using NetworkFilterActors.Cli.Commands;
using NetworkFilterActors.Tests;

// One more than a small machine has cores, since a test often waits for its turn in this process, or for a child.
[assembly: CollectionBehavior(MaxParallelThreads = 3)]

namespace NetworkFilterActors.Cli.Tests;

internal static class InProcess
{
    /// <summary>The console, the logger and the current folder belong to the whole process.</summary>
    private static readonly Lock OneAtATime = new();

    /// <summary>Runs a command of nfa without starting a process, which takes most of a small job's time.</summary>
    public static Outcome NfaInProcess(this Scratch scratch, string arguments)
    {
        lock (OneAtATime)
        {
            (string folder, TextWriter output, TextWriter errors) before = (
                Environment.CurrentDirectory,
                Console.Out,
                Console.Error
            );
            using var output = new StringWriter();
            using var errors = new StringWriter();
            var watch = Stopwatch.StartNew();
            Redirect(scratch.Folder, output, errors);
            try
            {
                int code = CommandTree.Run(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));
                return new Outcome(code, output.ToString(), errors.ToString(), watch.Elapsed.TotalSeconds);
            }
            finally
            {
                Redirect(before.folder, before.output, before.errors);
            }
        }
    }

    private static void Redirect(string folder, TextWriter output, TextWriter errors)
    {
        Environment.CurrentDirectory = folder;
        Console.SetOut(output);
        Console.SetError(errors);
    }
}
