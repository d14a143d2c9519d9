using NetworkFilterActors.Reports;
using Serilog;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>
/// What a command shows. Results go to its output, as text for people or in its place JSON for scripts. Progress,
/// warnings and errors go through Serilog to its errors.
/// </summary>
internal sealed class Screen : ILogEventSink
{
    private readonly LoggingLevelSwitch _level = new(LogEventLevel.Debug);
    private readonly MessageTemplateTextFormatter _format = new(
        "{Level:w}: {Message:lj}{NewLine}{Exception}",
        CultureInfo.InvariantCulture
    );

    private Backlog? _backlog;

    public Screen(TextWriter output, TextWriter errors, bool isTerminal = false)
    {
        (Output, Errors, IsTerminal) = (TextWriter.Synchronized(output), TextWriter.Synchronized(errors), isTerminal);
        Log = new LoggerConfiguration().MinimumLevel.ControlledBy(_level).WriteTo.Sink(this).CreateLogger();
    }

    public TextWriter Output { get; }

    public TextWriter Errors { get; }

    public ILogger Log { get; }

    /// <summary>The errors go to a terminal, where a line can be rewritten.</summary>
    public bool IsTerminal { get; }

    public string? LastError { get; private set; }

    public bool IsJson { get; set; }

    /// <summary>Only warnings and errors are logged.</summary>
    public bool IsQuiet
    {
        get => _level.MinimumLevel == LogEventLevel.Warning;
        set => _level.MinimumLevel = value ? LogEventLevel.Warning : LogEventLevel.Debug;
    }

    /// <summary>What it is told is shown only later, so progress would be stale by then.</summary>
    public bool IsHeld => _backlog?.IsHeld == true;

    /// <summary>Erases the progress line, so that a log line can take its place.</summary>
    public string ClearLine => IsTerminal ? "\r\e[K" : "";

    /// <summary>Text that cannot steer the terminal, whatever names it quotes.</summary>
    public static string Safe(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '\uFFFD' : c));

    /// <summary>A screen whose lines reach this one only once it is released.</summary>
    public Screen Held()
    {
        var backlog = new Backlog();
        return new Screen(backlog.WriterTo(Output), backlog.WriterTo(Errors), IsTerminal)
        {
            IsJson = IsJson,
            IsQuiet = IsQuiet,
            _backlog = backlog,
        };
    }

    public void Release() => _backlog?.Release();

    public void Print(params IEnumerable<string> lines)
    {
        if (!IsJson)
        {
            Output.WriteLine(Safe(string.Join('\n', lines)));
        }
    }

    public void Print(Table table)
    {
        string[][] rows = [table.Header, .. table.Rows];
        int[] widths = [.. table.Header.Select((_, column) => rows.Max(row => row[column].Length))];
        string Padded(string cell, int column) => cell.PadRight(widths[column]);
        Print(rows.Select(row => string.Join("  ", row.Select(Padded)).TrimEnd()));
    }

    public void Note(string note) => Log.Information("{Note:l}", Safe(note));

    public void Warn(string warning) => Log.Warning("{Warning:l}", Safe(warning));

    public void Error(string message) => Log.Error("{Message:l}", Safe(LastError = message));

    public void Tell(IEnumerable<string> notes, IEnumerable<string> warnings)
    {
        notes.ToList().ForEach(Note);
        warnings.ToList().ForEach(Warn);
    }

    void ILogEventSink.Emit(LogEvent logEvent)
    {
        using var line = new StringWriter();
        _format.Format(logEvent, line);
        Errors.Write(ClearLine + line);
    }
}
