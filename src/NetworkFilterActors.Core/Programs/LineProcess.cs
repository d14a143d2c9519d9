using System.Buffers;
using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace NetworkFilterActors.Programs;

/// <summary>
/// Another process that answers each line of its standard input with one line. It is started without a shell.
/// </summary>
internal sealed class LineProcess : IDisposable
{
    /// <summary>Ends an answer that never ends before it fills the memory.</summary>
    private const int MostAnswerBytes = 1 << 28;

    private const int ErrorLinesShown = 6;

    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly Thread _errorReader;
    private readonly Queue<string> _lastErrors = new();
    private readonly ArrayBufferWriter<byte> _answer = new();
    private TextWriter? _log;

    /// <param name="command">The program and its arguments.</param>
    /// <param name="folder">Where it runs; empty for the current folder.</param>
    /// <param name="log">Receives its standard error.</param>
    public LineProcess(IReadOnlyList<string> command, string folder, TextWriter? log)
    {
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            throw new InputException(
                $"Cannot start the program '{command[0]}': "
                    + $"{new Win32Exception(failure.NativeErrorCode).Message}. It is run without a shell, "
                    + "so name its interpreter, as in \"python3 mine.py\".",
                failure
            );
        }

        _log = log;
        _errorReader = new Thread(ReadErrors) { IsBackground = true, Name = "nfa program log" };
        _errorReader.Start();
    }

    private Stream Output => _process.StandardOutput.BaseStream;

    public static string Excerpt(ReadOnlySpan<byte> line) =>
        Encoding.UTF8.GetString(line[..Math.Min(line.Length, 160)]).Trim();

    /// <summary>The answer holds until the next question.</summary>
    public ReadOnlyMemory<byte> Ask(ReadOnlySpan<byte> line)
    {
        try
        {
            _process.StandardInput.BaseStream.Write(line);
        }
        catch (IOException)
        {
            throw Ended();
        }

        _answer.ResetWrittenCount();
        int end = ReadLine();
        RequireBlank(_answer.WrittenSpan[end..]);
        return _answer.WrittenMemory[..end];
    }

    /// <summary>
    /// Closes its input. A line that is left over shows that its answers were out of step with the events.
    /// </summary>
    public void Finish()
    {
        _process.StandardInput.Close();
        _answer.ResetWrittenCount();
        Task<int> reading = Output.ReadAsync(_answer.GetMemory(4096)).AsTask();
        if (reading.Wait(TimeToExit))
        {
            _answer.Advance(reading.Result);
            RequireBlank(_answer.WrittenSpan);
            _process.WaitForExit(TimeToExit);
        }
    }

    /// <summary>Any thread may call it, and more than once. A question that is waiting then fails.</summary>
    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(TimeToExit);
        _errorReader.Join(TimeToExit);
        lock (_lastErrors)
        {
            _log = null;
        }
    }

    private static void RequireBlank(ReadOnlySpan<byte> rest)
    {
        if (rest.ContainsAnyExcept(" \t\r\n"u8))
        {
            throw new ProgramException(
                $"it wrote more than one line for an event: '{Excerpt(rest)}'. Write anything else to standard error."
            );
        }
    }

    /// <summary>Returns the line's length.</summary>
    private int ReadLine()
    {
        while (_answer.WrittenCount <= MostAnswerBytes)
        {
            int before = _answer.WrittenCount;
            int read = Output.Read(_answer.GetSpan(4096));
            _answer.Advance(read > 0 ? read : throw Ended());
            if (_answer.WrittenSpan[before..].IndexOf((byte)'\n') is >= 0 and var length)
            {
                return before + length;
            }
        }

        throw new ProgramException($"its answer passed the limit of {Limits.InWords(MostAnswerBytes)}.");
    }

    private ProgramException Ended()
    {
        string how = _process.WaitForExit(TimeToExit)
            ? $"it exited with code {_process.ExitCode}"
            : "it closed its input or output";
        _errorReader.Join(TimeToExit);
        lock (_lastErrors)
        {
            string words = _lastErrors.Count > 0 ? $" Its standard error ends:\n{string.Join('\n', _lastErrors)}" : "";
            return new ProgramException($"{how}, without an answer.{words}");
        }
    }

    private void ReadErrors()
    {
        while (_process.StandardError.ReadLine() is { } line)
        {
            lock (_lastErrors)
            {
                Log(line);
                _lastErrors.Enqueue(line);
                if (_lastErrors.Count > ErrorLinesShown)
                {
                    _lastErrors.Dequeue();
                }
            }
        }
    }

    /// <summary>A log that cannot be written must not stop the program, whose pipe would fill.</summary>
    private void Log(string line)
    {
        try
        {
            _log?.WriteLine(line);
            _log?.Flush();
        }
        catch (IOException)
        {
            _log = null;
        }
    }
}
