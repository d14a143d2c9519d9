using System.ComponentModel;
using System.Diagnostics;
using System.Text;

namespace NetworkFilterActors.Programs;

/// <summary>Another process that answers what it reads on its standard input. It is started without a shell.</summary>
internal sealed class LineProcess : IDisposable
{
    /// <summary>Ends an answer that never ends before it fills the memory.</summary>
    private const int MostAnswerBytes = 1 << 28;

    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(2);

    private readonly Process _process;
    private readonly Thread _errorReader;
    private readonly Descendants _descendants = new();
    private readonly PythonModule _module = new();

    /// <summary>
    /// What has been read; the part from <see cref="_taken"/> to <see cref="_filled"/> is not used yet.
    /// </summary>
    private byte[] _buffer = new byte[1 << 16];
    private int _taken;
    private int _filled;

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
        _descendants.Mark(start);
        _module.OfferTo(start);
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception failure)
        {
            _module.Dispose();
            throw new InputException(
                $"Cannot start the program '{command[0]}': "
                    + $"{new Win32Exception(failure.NativeErrorCode).Message}. It is run without a shell, "
                    + "so name its interpreter, as in \"python3 mine.py\".",
                failure
            );
        }

        Log = new ProgramLog(log);
        _errorReader = new Thread(() => Log.Read(_process.StandardError))
        {
            IsBackground = true,
            Name = "nfa program log",
        };
        _errorReader.Start();
    }

    public ProgramLog Log { get; }

    private Stream Output => _process.StandardOutput.BaseStream;

    private Span<byte> Unused => _buffer.AsSpan(_taken.._filled);

    public static string Excerpt(ReadOnlySpan<byte> line) =>
        Encoding.UTF8.GetString(line[..Math.Min(line.Length, 160)]).Trim();

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            // Windows buffers the pipe.
            _process.StandardInput.BaseStream.Write(bytes);
            _process.StandardInput.BaseStream.Flush();
        }
        catch (IOException)
        {
            throw Ended();
        }
    }

    /// <summary>The line holds until anything else is read.</summary>
    public ReadOnlyMemory<byte> ReadLine()
    {
        int length = 0;
        while (Unused[length..].IndexOf((byte)'\n') < 0)
        {
            length = Unused.Length;
            Fill();
        }

        length += Unused[length..].IndexOf((byte)'\n');
        _taken += length + 1;
        return _buffer.AsMemory(_taken - length - 1, length);
    }

    public void Read(Span<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            if (Unused.IsEmpty)
            {
                Fill();
            }

            int count = Math.Min(bytes.Length, Unused.Length);
            Unused[..count].CopyTo(bytes);
            bytes = bytes[count..];
            _taken += count;
        }
    }

    /// <summary>Whether it writes anything more soon. If it does not, nothing more may be read.</summary>
    public bool WritesMore()
    {
        if (!Unused.IsEmpty)
        {
            return true;
        }

        (_taken, _filled) = (0, 0);
        Task<int> reading = Output.ReadAsync(_buffer).AsTask();
        return reading.Wait(TimeToExit) && (_filled = reading.Result) > 0;
    }

    /// <summary>A line that is left over shows that its answers are out of step with the events.</summary>
    public void RequireNothingMore()
    {
        if (Unused.ContainsAnyExcept(" \t\r\n"u8))
        {
            throw new ProgramException(
                $"it wrote more than one line for an event: '{Excerpt(Unused)}'. Write anything else to standard error."
            );
        }

        _taken = _filled;
    }

    /// <summary>Closes its input, and gives it a moment to end.</summary>
    public void Finish()
    {
        _process.StandardInput.Close();
        var waited = Stopwatch.StartNew();
        WritesMore();
        RequireNothingMore();
        _process.WaitForExit(waited.Elapsed < TimeToExit ? TimeToExit : TimeSpan.Zero);
    }

    /// <summary>Any thread may call it, and more than once. A question that is waiting then fails.</summary>
    public void Dispose()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit(TimeToExit);
        _descendants.End();
        _errorReader.Join(TimeToExit);
        Log.Close();
        _module.Dispose();
    }

    private void Fill()
    {
        byte[] target =
            Unused.Length < _buffer.Length ? _buffer
            : _buffer.Length < MostAnswerBytes ? new byte[2 * _buffer.Length]
            : throw new ProgramException($"its answer passed the limit of {Limits.InWords(MostAnswerBytes)}.");
        if (_taken > 0 || target != _buffer)
        {
            Unused.CopyTo(target);
            (_buffer, _taken, _filled) = (target, 0, _filled - _taken);
        }

        _filled += Output.Read(_buffer.AsSpan(_filled)) is > 0 and var read ? read : throw Ended();
    }

    private ProgramException Ended()
    {
        string how = _process.WaitForExit(TimeToExit)
            ? $"it exited with code {_process.ExitCode}"
            : "it closed its input or output";
        _errorReader.Join(TimeToExit);
        string words = Log.Ending is { Length: > 0 } ending ? $" Its standard error ends:\n{ending}" : "";
        return new ProgramException($"{how}, without an answer.{words}");
    }
}
