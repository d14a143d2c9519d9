using System.Diagnostics;
using NetworkFilterActors.Reports;
using Serilog;
using Serilog.Events;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>
/// The phase, the start, its NMSE and the time so far. On a terminal it is one line that is rewritten in place;
/// elsewhere, a plain line now and then.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    /// <summary>A run that is over by then shows nothing, and never loads the code that draws.</summary>
    private static readonly TimeSpan FirstAfter = TimeSpan.FromSeconds(Screen.IsTerminal ? 0.5 : 2);

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(Screen.IsTerminal ? 0.1 : 2);

    private readonly Stopwatch _running = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private readonly string _label;
    private readonly Timer? _timer;
    private IterationRecord? _row;
    private double _lowest = double.PositiveInfinity;
    private string? _logged;
    private bool _isOver;

    public ProgressLine(string label)
    {
        _label = label;
        _timer = Log.IsEnabled(LogEventLevel.Information) ? new Timer(_ => Show(), null, FirstAfter, Interval) : null;
    }

    public Func<string> Phase { get; set; } = () => "reading the data";

    public void Note(IterationRecord row)
    {
        lock (_gate)
        {
            _row = row;
            _lowest = Math.Min(_lowest, row.Nmse);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _timer?.Dispose();
            Console.Error.Write(_isOver ? "" : Screen.ClearLine);
            _isOver = true;
        }
    }

    private void Show()
    {
        lock (_gate)
        {
            if (_isOver)
            {
                return;
            }

            string phase = _label + Phase();
            string step = _row is { } row
                ? $"NMSE {DisplayText.Number(row.Nmse)}, lowest {DisplayText.Number(_lowest)}  "
                    + $"{row.Start}, iteration {row.Iteration}"
                : "";
            if (Screen.IsTerminal)
            {
                StatusLine.Draw(_running.Elapsed, Screen.Safe(phase), step);
            }
            else if (_logged != phase + step)
            {
                _logged = phase + step;
                Log.Information(
                    "{Progress:l}",
                    Screen.Safe($"{_running.Elapsed.TotalSeconds:0} s  {phase}  {step}".TrimEnd())
                );
            }
        }
    }
}
