using System.Diagnostics;
using NetworkFilterActors.Reports;
using Serilog;
using Serilog.Events;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>One line that is rewritten in place on a terminal; elsewhere, a plain line now and then.</summary>
internal sealed class ProgressLine(string label) : IDisposable
{
    private readonly Stopwatch _running = Stopwatch.StartNew();
    private double _shownAt;
    private double _lowest = double.PositiveInfinity;

    public void Show(IterationRecord row)
    {
        _lowest = Math.Min(_lowest, row.Nmse);
        double now = _running.Elapsed.TotalSeconds;
        if (now - _shownAt < (Screen.IsTerminal ? 0.1 : 2) || !Log.IsEnabled(LogEventLevel.Information))
        {
            return;
        }

        _shownAt = now;
        string line =
            $"{label}{now:0} s  {row.Start}, iteration {row.Iteration}  NMSE {DisplayText.Number(row.Nmse)}  "
            + $"lowest {DisplayText.Number(_lowest)}"
            + (row.Messages > 0 ? $"  {row.Messages:N0} messages" : "");
        if (Screen.IsTerminal)
        {
            Console.Error.Write(
                Screen.ClearLine + line[..Math.Min(line.Length, Math.Max(20, Console.WindowWidth - 1))]
            );
        }
        else
        {
            Log.Information("{Progress:l}", line);
        }
    }

    public void Dispose() => Console.Error.Write(Screen.ClearLine);
}
