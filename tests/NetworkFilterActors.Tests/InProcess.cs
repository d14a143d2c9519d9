using System.Diagnostics;
using System.Text;
using NetworkFilterActors.Cli;
using NetworkFilterActors.Cli.Commands;
using NetworkFilterActors.Cli.Terminal;

namespace NetworkFilterActors.Tests;

/// <summary>Runs nfa without starting a process, which takes most of a small job's time.</summary>
internal static class InProcess
{
    /// <summary>The arguments are split at spaces, and the whole words follow them.</summary>
    public static Outcome Nfa(this Scratch scratch, string arguments, params string[] wholeWords)
    {
        using Running command = scratch.Begin(arguments, wholeWords);
        return command.Wait();
    }

    public static Running Begin(this Scratch scratch, string arguments, params string[] wholeWords) =>
        new(scratch.Folder, [.. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries), .. wholeWords]);
}

/// <summary>A command on a thread of its own. It is stopped, as by a signal, if it still runs when disposed.</summary>
internal sealed class Running : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    private readonly CancellationTokenSource _stop = new();
    private readonly Stopwatch _watch = Stopwatch.StartNew();
    private readonly Transcript _output;
    private readonly Transcript _errors;
    private readonly Task<int> _code;

    public Running(string folder, string[] words)
    {
        (_output, _errors) = (new Transcript(folder), new Transcript(folder));
        var shell = new Shell(new Screen(_output, _errors), folder, _stop.Token);
        _code = Task.Factory.StartNew(
            () => CommandTree.Run(words, shell),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    public string Errors => $"{_errors}";

    public bool HasExited => _code.IsCompleted;

    public Outcome Wait() =>
        _code.Wait(Patience)
            ? new Outcome(_code.Result, $"{_output}", Errors, _watch.Elapsed.TotalSeconds)
            : throw new TimeoutException($"Still running:\n{Errors}");

    public void WaitUntil(Func<bool> condition)
    {
        while (!condition() && !_code.Wait(5) && _watch.Elapsed < Patience) { }

        Assert.True(condition(), $"The command ended, or took too long, first:\n{Errors}");
    }

    public Outcome Stop()
    {
        _stop.Cancel();
        return Wait();
    }

    public void Dispose() => Stop();

    /// <summary>It can be read while it is written, and has paths as a process in the folder shows them.</summary>
    private sealed class Transcript(string folder) : TextWriter
    {
        private readonly StringBuilder _text = new();

        public override Encoding Encoding => Encoding.Unicode;

        public override void Write(char value) => Write($"{value}");

        public override void Write(string value)
        {
            lock (_text)
            {
                _text.Append(value);
            }
        }

        public override string ToString()
        {
            lock (_text)
            {
                return $"{_text}".Replace(folder + Path.DirectorySeparatorChar, "");
            }
        }
    }
}
