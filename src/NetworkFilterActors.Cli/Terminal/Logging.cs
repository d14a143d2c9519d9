using System.Globalization;
using Serilog;
using Serilog.Events;
using Serilog.Sinks.SystemConsole.Themes;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>Progress, warnings and errors go to standard error, through Serilog, as do Akka's logs.</summary>
internal static class Logging
{
    public static void Start(bool quiet) =>
        Log.Logger = new LoggerConfiguration()
            .MinimumLevel.Is(quiet ? LogEventLevel.Warning : LogEventLevel.Debug)
            .WriteTo.Console(
                outputTemplate: Screen.ClearLine + "{Level:w}: {Message:lj}{NewLine}{Exception}",
                formatProvider: CultureInfo.InvariantCulture,
                standardErrorFromLevel: LogEventLevel.Verbose,
                theme: ConsoleTheme.None
            )
            .CreateLogger();

    public static void Error(string message) => Log.Error("{Message:l}", Screen.Safe(message));

    public static void Tell(IEnumerable<string> notes, IEnumerable<string> warnings)
    {
        notes.ToList().ForEach(note => Log.Information("{Note:l}", Screen.Safe(note)));
        warnings.ToList().ForEach(warning => Log.Warning("{Warning:l}", Screen.Safe(warning)));
    }
}
