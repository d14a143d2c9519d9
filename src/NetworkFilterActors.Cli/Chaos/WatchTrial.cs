using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Cli.Watches;
using NetworkFilterActors.Formats.Streams;

namespace NetworkFilterActors.Cli.Chaos;

/// <summary>One stream, watched again and again under other faults. What the watches write is thrown away.</summary>
internal sealed class WatchTrial : IDisposable
{
    private readonly DirectoryInfo _scratch;
    private readonly Shell _silent;
    private readonly Func<WatchInputs> _inputs;

    public WatchTrial(RunSettings settings, CancellationToken cancellation)
    {
        if (settings.Watch.Follows || settings.InputFiles.Contains(StreamFile.StandardInput))
        {
            throw new InputException("nfa chaos reads a stream many times, so it must be in files that have ended.");
        }

        _silent = new Shell(new Screen(TextWriter.Null, TextWriter.Null), Cancellation: cancellation);
        _scratch = Directory.CreateTempSubdirectory("nfa-chaos-");
        try
        {
            WatchInputs? generated = settings.Watch.Model is null
                ? WatchSources.Generate(settings, _scratch.FullName, _silent)
                : null;
            _inputs = () => generated ?? WatchSources.Load(settings, settings.Watch.Model!, _silent.Screen);
            Graph = _inputs().Model.Graph;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Graph Graph { get; }

    public RunOutcome Run(RunSettings settings)
    {
        DirectoryInfo folder = _scratch.CreateSubdirectory($"{Guid.NewGuid():N}");
        try
        {
            WatchInputs inputs = _inputs();
            new WatchRun(settings, inputs, folder.FullName, _silent.Screen).Run(_silent.Cancellation);
            return RunOutcome.InFolder(folder.FullName) with { Model = () => inputs.Model };
        }
        catch (Exception failure) when (failure is RunInterruptedException or ProgramException)
        {
            _silent.Cancellation.ThrowIfCancellationRequested();
            return RunOutcome.Of(failure);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public void Dispose() => _scratch.Delete(recursive: true);
}
