using System.Diagnostics;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Formats.Streams;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;
using NetworkFilterActors.Streams;

namespace NetworkFilterActors.Cli.Watches;

/// <summary>What is watched.</summary>
/// <param name="ModelFile">The model's file.</param>
/// <param name="Model">The model.</param>
/// <param name="Rows">Reads the stream from a place, or from its start.</param>
internal sealed record WatchInputs(
    string ModelFile,
    FilterModel Model,
    Func<StreamPlace?, CancellationToken, IEnumerable<ReadRow>> Rows
)
{
    /// <summary>Names the file whose next row is being waited for.</summary>
    public Func<string> Awaited { get; init; } = () => "the stream";

    public double[][]? Positions { get; init; }

    public TrueChange? Truth { get; init; }
}

/// <summary>One watch into one folder, from its watch.json if it has one.</summary>
internal sealed class WatchRun : IWatchClient
{
    private const string AlarmHeader = "row,time,kind,source,target,before,after,since_row\n";

    /// <summary>After so many bad rows, only the 2^n-th are told of.</summary>
    private const int MostBadRows = 20;

    /// <summary>
    /// A wait for a row is told of after so many seconds, and then only one that is three times as long.
    /// </summary>
    private const double LeastSilence = 20;

    private readonly RunSettings _settings;
    private readonly WatchInputs _inputs;
    private readonly string _folder;
    private readonly Screen _screen;
    private readonly WatchFeed _feed;
    private readonly WatchFile _saved;
    private readonly Stopwatch _running = Stopwatch.StartNew();
    private readonly Pacer _saving = new(leastSeconds: 1);
    private readonly Pacer _reporting = new(leastSeconds: 10);

    /// <summary>The engine's thread may still be in a block when a signal ends the watch.</summary>
    private readonly Lock _gate = new();

    private StreamPlace? _place;
    private RowQueue? _rows;
    private CancellationToken _stopping;
    private long _badRows;
    private string? _firstProblem;
    private string _unsavedAlarms = "";
    private double _patience = LeastSilence;
    private bool _isBlocked;
    private bool _isClosed;

    public WatchRun(RunSettings settings, WatchInputs inputs, string folder, Screen screen)
    {
        (_settings, _inputs, _folder, _screen) = (settings, inputs, folder, screen);
        WatchOptions options = settings.Watch.Options with { Seed = settings.Fit.Seed };
        string model = RunRecord.Checksum(inputs.ModelFile);
        WatchFile? earlier = WatchFile.Read(folder);
        if (earlier is not null && (earlier.Model != model || earlier.Options with { Seed = options.Seed } != options))
        {
            throw new InputException(
                $"{folder} holds a watch with another model, --calibrate, --false-alarm-rows or --block. "
                    + "Give the same ones, or choose another --out."
            );
        }

        _feed = new WatchFeed(inputs.Model, options, this, earlier?.State);
        _saved = earlier ?? new WatchFile(model, options, _feed.State, null, 0, AlarmHeader);
        _place = _saved.Place;
    }

    /// <summary>A signal or a failure leaves the results as they were after the last whole block.</summary>
    public WatchSummary Run(CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using TextWriter? events = _settings.LogsEvents
            ? new StreamWriter(Path.Combine(_folder, OutputFolder.Events), append: true, OutputFile.Utf8)
            : null;
        _screen.Log.Information(
            "Watching {Nodes} nodes on the {Engine:l} engine, from row {Row}",
            _feed.Topology.Count,
            DisplayText.Word(_settings.Engine),
            _feed.State.Rows + 1
        );
        _stopping = stop.Token;
        _rows = new RowQueue(_inputs.Rows(_place, stop.Token), stop.Token);
        try
        {
            _saved.Write(_folder);
            (LinkQuality[] links, string[] unlisted) = RunInputs.LinksOf(_settings, _inputs.Model.Graph);
            Array.ForEach(unlisted, _feed.Warn);
            _feed.Run(_settings.CreateEngine(events, links, _screen.Log), cancellation);
            return _feed.State.WatchedRows > 0
                ? Close()
                : throw new InputException(
                    $"The stream has no row that could be read. {_firstProblem ?? $"{_inputs.Awaited()} has none."}"
                );
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new RunInterruptedException(
                $"Cannot write to {_folder}: {failure.Message.TrimEnd('.')}. Free some disk space, close its "
                    + "files, or check its permissions. Then give the same command with --resume.",
                failure
            );
        }
        catch (Exception failure) when (failure is OperationCanceledException or RunInterruptedException)
        {
            Close();
            string cause = failure is RunInterruptedException ? failure.Message : "Stopped by a signal.";
            throw new RunInterruptedException(
                $"{cause} To go on after row {_feed.State.Rows}, give the same command with --resume.",
                failure
            );
        }
        finally
        {
            stop.Cancel();
        }
    }

    public StreamRow? NextRow(CancellationToken cancellation)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, _stopping);
        long began = Stopwatch.GetTimestamp();
        void WhileIdle()
        {
            double waited = Stopwatch.GetElapsedTime(began).TotalSeconds;
            if (waited > _patience)
            {
                _patience = 3 * waited;
                _feed.Warn(
                    $"No row has come from {_inputs.Awaited()} for {waited:N0} s. Check that it is still "
                        + "written, and under that name."
                );
            }

            SaveIfDue();
        }

        while (_rows!.Take(() => InTurn(WhileIdle), either.Token) is { } next)
        {
            if (next.Problems is [_, ..] && (next.Row is null || ++_badRows <= MostBadRows || long.IsPow2(_badRows)))
            {
                string problems = string.Join(' ', next.Problems);
                string count =
                    next.Row is null || _badRows < MostBadRows
                        ? ""
                        : $" That makes {_badRows:N0} such rows, and not all are listed.";
                _firstProblem ??= problems;
                InTurn(() => _feed.Warn(problems + count));
            }

            if (next.Row is not null)
            {
                return next.Row;
            }
        }

        return null;
    }

    public void InTurn(Action change)
    {
        lock (_gate)
        {
            if (!_isClosed)
            {
                change();
            }
        }
    }

    public void BlockEnded(StreamRow? last, IReadOnlyList<WatchAlarm> alarms)
    {
        _place = (StreamPlace?)last?.Bookmark ?? _place;
        _saving.IsBehind = _reporting.IsBehind = true;
        if (alarms.Count > 0)
        {
            _unsavedAlarms += string.Concat(alarms.Select(Line));
            IsWritten(Save);
            _screen.Print(alarms.Select(WatchSummary.InWords));
        }

        SaveIfDue();
    }

    public void Warn(string warning)
    {
        _saving.IsBehind = _reporting.IsBehind = true;
        _screen.Tell([], _settings.PrintsWarnings ? [warning] : []);
    }

    private static string Line(WatchAlarm alarm)
    {
        string[] cells =
        [
            $"{alarm.Row}",
            Csv.Text(alarm.Time ?? ""),
            DisplayText.Word(alarm.Kind),
            Csv.Text(alarm.Source),
            Csv.Text(alarm.Target ?? ""),
            Csv.Optional(alarm.Before),
            Csv.Optional(alarm.After),
            $"{alarm.SinceRow}",
        ];
        return string.Join(',', cells) + "\n";
    }

    private void SaveIfDue()
    {
        _saving.RunIfDue(() => IsWritten(Save));
        _reporting.RunIfDue(() => WriteResults(Summary()));
    }

    /// <summary>
    /// On Windows a file cannot be replaced while a reader has it open. The watch goes on, and tries later.
    /// </summary>
    private bool IsWritten(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception failure) when (OutputFile.IsInUse(failure))
        {
            string warning =
                $"A file in {_folder} cannot be replaced, and is out of date until it can. Close it if it "
                + "is open, or check its permissions.";
            _screen.Tell([], _isBlocked && !_isClosed ? [] : [warning]);
            _isBlocked = true;
            return false;
        }
    }

    private void Save()
    {
        _feed.Count(_settings.Network.Precision);
        long written = new FileInfo(Path.Combine(_folder, OutputFolder.Alarms)).Length;
        (_saved with { Place = _place, AlarmBytes = written, NewAlarms = _unsavedAlarms }).Write(_folder);
        _unsavedAlarms = "";
    }

    private WatchSummary Close()
    {
        lock (_gate)
        {
            _isClosed = true;
            WatchSummary summary = Summary();
            WriteResults(summary);
            Save();
            return summary;
        }
    }

    private WatchSummary Summary()
    {
        (FilterModel model, WatchState state) = (_feed.Model, _feed.State);
        RunStatistics stretch = _feed.Count(_settings.Network.Precision);
        using Process self = Process.GetCurrentProcess();
        return new WatchSummary(
            state.Rows,
            model.Graph.Nodes.Count,
            model.Edges.Count,
            DisplayText.Word(_settings.Engine),
            state.Traffic,
            state.Faults
        )
        {
            FitsModel = state.Fits,
            SkippedRows = state.SkippedRows,
            EdgeAlarms = state.EdgeAlarms,
            SensorAlarms = state.SensorAlarms,
            Alarms = state.Alarms,
            FailedSensors = state.Outages,
            Truth = _inputs.Truth,
            Seconds = _running.Elapsed.TotalSeconds,
            VirtualSeconds = stretch.VirtualSeconds,
            PeakMemoryBytes = self.PeakWorkingSet64,
            Warnings = state.Warnings,
            IdleFaults = _feed.IdleFaults,
            Timeline = stretch.Timeline,
        };
    }

    /// <summary>Whether every file could be written. One that cannot holds no other back.</summary>
    private bool WriteResults(WatchSummary summary)
    {
        (FilterModel model, WatchState state) = (_feed.Model, _feed.State);
        string Watched(int edge) =>
            state.Fits is null ? ""
            : Array.BinarySearch(state.UnwatchedEdges, edge) < 0 ? "yes"
            : "no";
        void WriteEdges() =>
            Csv.WriteEdges(
                Path.Combine(_folder, OutputFolder.Edges),
                model.Graph.Nodes,
                model.Edges,
                ("weight", edge => Csv.Number(model.Weights[edge])),
                ("given", edge => Csv.Number(_inputs.Model.Weights[edge])),
                ("watched", Watched)
            );
        var report = new WatchReport(model, summary, state.History, _inputs.Positions);
        return IsWritten(() => ModelFile.Write(Path.Combine(_folder, OutputFolder.Model), model))
            & IsWritten(WriteEdges)
            & IsWritten(() => RunOutputs.WriteReport(_folder, report.Build(WayToFit())))
            & IsWritten(() =>
                JsonFiles.Write(Path.Combine(_folder, OutputFolder.Summary), summary, JsonFiles.Default.WatchSummary)
            );
    }

    private string? WayToFit()
    {
        string page = Path.Combine(Path.GetDirectoryName(_inputs.ModelFile)!, OutputFolder.Report);
        IEnumerable<string> steps = Path.GetRelativePath(_folder, page).Split(Path.DirectorySeparatorChar);
        return File.Exists(page) ? string.Join('/', steps.Select(Uri.EscapeDataString)) : null;
    }

    /// <summary>Repeats some writing no more often than keeps it to a twentieth of the time.</summary>
    private sealed class Pacer(double leastSeconds)
    {
        private readonly Stopwatch _since = Stopwatch.StartNew();
        private double _pause;

        public bool IsBehind { get; set; }

        public void RunIfDue(Func<bool> write)
        {
            if (IsBehind && _since.Elapsed.TotalSeconds >= Math.Max(leastSeconds, _pause))
            {
                _since.Restart();
                IsBehind = !write();
                _pause = 20 * _since.Elapsed.TotalSeconds;
            }
        }
    }
}
