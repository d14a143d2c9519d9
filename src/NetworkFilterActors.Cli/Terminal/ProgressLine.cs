using System.Diagnostics;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>
/// The phase, the start, its NMSE and the time so far. On a terminal it is one line that is rewritten in place;
/// elsewhere, a plain line now and then.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private readonly Stopwatch _running = Stopwatch.StartNew();
    private readonly Lock _gate = new();
    private readonly Screen _screen;
    private readonly string _label;
    private readonly Timer? _timer;
    private IterationRecord? _row;
    private double _lowest = double.PositiveInfinity;
    private string? _logged;
    private bool _isOver;

    public ProgressLine(Screen screen, string label)
    {
        (_screen, _label) = (screen, label);

        // A run that is over before the first showing never loads the code that draws.
        (double first, double interval) = screen.IsTerminal ? (0.5, 0.1) : (2, 2);
        _timer = screen.IsQuiet
            ? null
            : new Timer(_ => Show(), null, TimeSpan.FromSeconds(first), TimeSpan.FromSeconds(interval));
    }

    public Func<string> Phase { get; set; } = () => "reading the data";

    /// <summary>A program's debugger has the terminal, and the line would overwrite its prompt.</summary>
    public Func<bool> IsPaused { get; set; } = () => false;

    public void Note(IterationRecord row)
    {
        lock (_gate)
        {
            _row = row;
            _lowest = double.MinNumber(_lowest, row.Nmse);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _timer?.Dispose();
            _screen.Errors.Write(_isOver ? "" : _screen.ClearLine);
            _isOver = true;
        }
    }

    private void Show()
    {
        lock (_gate)
        {
            if (_isOver || _screen.IsHeld || IsPaused())
            {
                return;
            }

            string phase = _label + Phase();
            string step = _row is { } row
                ? (
                    double.IsNaN(row.Nmse)
                        ? ""
                        : $"NMSE {DisplayText.Number(row.Nmse)}, lowest {DisplayText.Number(_lowest)}  "
                ) + $"{row.Start}, iteration {row.Iteration}"
                : "";
            if (_screen.IsTerminal)
            {
                StatusLine.Draw(_screen, _running.Elapsed, Screen.Safe(phase), step);
            }
            else if (_logged != phase + step)
            {
                _logged = phase + step;
                _screen.Note($"{_running.Elapsed.TotalSeconds:0} s  {phase}  {step}".TrimEnd());
            }
        }
    }
}
