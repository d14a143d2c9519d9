using System.Diagnostics;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Solving;
using Serilog;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// The two latest checkpoints of a run. One is written after every iteration, while that takes a small share of the
/// time.
/// </summary>
internal sealed class Checkpoints(string folder)
{
    private const double MostShareOfTime = 0.1;
    private const double FreeSeconds = 0.5;

    private readonly string _latest = Path.Combine(folder, OutputFolder.Checkpoint);
    private readonly string _older = Path.Combine(folder, OutputFolder.OlderCheckpoint);
    private readonly Stopwatch _running = Stopwatch.StartNew();
    private readonly Stopwatch _writing = new();

    /// <summary>The latest whole checkpoint, or an empty solver state.</summary>
    public SolverState Load(ILogger log)
    {
        foreach (string path in new[] { _latest, _older }.Where(File.Exists))
        {
            using (FileStream stream = File.OpenRead(path))
            {
                if (CheckpointFile.Read(stream) is { } solverState)
                {
                    return solverState;
                }
            }

            log.Warning("{Checkpoint:l} is torn or damaged, so the run goes on from the point before it", path);
            File.Delete(path);
        }

        return new SolverState();
    }

    public void SaveIfAffordable(SolverState solverState)
    {
        if (_writing.Elapsed.TotalSeconds <= FreeSeconds + MostShareOfTime * _running.Elapsed.TotalSeconds)
        {
            Save(solverState);
        }
    }

    /// <summary>At every moment at least one whole checkpoint has one of the two names.</summary>
    public void Save(SolverState solverState)
    {
        _writing.Start();
        OutputFile.Write(
            _latest,
            stream => CheckpointFile.Write(stream, solverState),
            beforeRename: () =>
            {
                if (File.Exists(_latest))
                {
                    // Renaming onto an existing file makes ext4 flush to the disk, which would cost more than an
                    // iteration.
                    File.Delete(_older);
                    File.Move(_latest, _older, overwrite: true);
                }
            }
        );
        _writing.Stop();
    }

    public void Delete() => Array.ForEach([_latest, _older, _latest + OutputFile.TemporarySuffix], File.Delete);
}
