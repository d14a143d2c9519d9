using System.ComponentModel;
using System.Diagnostics;
using Akka.Actor;
using NetworkFilterActors.Cluster.Listening;

namespace NetworkFilterActors.Cluster.Coordinator;

/// <summary>
/// Worker processes started by this one. Each reads its standard input, which closes when this process dies, however it
/// dies.
/// </summary>
internal sealed partial class ChildWorkers : IDisposable
{
    private readonly List<Process> _processes = [];

    public static string NameOf(int number) => $"worker-{number}";

    /// <summary>Starts the workers. <paramref name="exited"/> is told the name of each one that ends.</summary>
    public void Start(ClusterOptions options, Endpoint endpoint, Address coordinator, Action<string> exited)
    {
        for (int number = 1; number <= options.Workers; number++)
        {
            string name = NameOf(number);
            var start = new ProcessStartInfo(options.WorkerCommand[0], options.WorkerCommand.Skip(1))
            {
                RedirectStandardInput = true,
            };
            // A worker is killed in the end, and would leave the runtime's diagnostic pipes in the temporary folder.
            start.Environment["DOTNET_EnableDiagnostics"] = "0";
            Arguments(name, endpoint, coordinator).ForEach(start.ArgumentList.Add);
            if (options.Program is { } program)
            {
                start.ArgumentList.Add($"--program={program}");
            }

            var process = new Process { StartInfo = start, EnableRaisingEvents = true };
            process.Exited += (_, _) => exited(name);
            try
            {
                process.Start();
            }
            catch (Win32Exception failure)
            {
                throw new InputException(
                    $"Cannot start a worker with '{options.WorkerCommand[0]}': {failure.Message}",
                    failure
                );
            }

            _processes.Add(process);
            endpoint.Log.Information("Started {Worker} as process {Id}", name, process.Id);
        }
    }

    public void Kill(int number) => _processes[number - 1].Kill();

    public void Pause(int number) => Signal(number, OperatingSystem.IsLinux() ? 19 : 17);

    public void Continue(int number) => Signal(number, OperatingSystem.IsLinux() ? 18 : 19);

    /// <summary>
    /// Workers hold nothing that must be saved, so they are killed rather than waited for. That ends a paused one too.
    /// </summary>
    public void Dispose()
    {
        _processes.ForEach(process => process.Kill());
        _processes.ForEach(process => process.WaitForExit());
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int SendSignal(int processId, int signal);

    private static List<string> Arguments(string name, Endpoint endpoint, Address coordinator)
    {
        List<string> arguments = ["worker", "--name", name, "--exit-with-input", "--quiet"];
        arguments.AddRange("--join", $"{coordinator.Host}:{coordinator.Port}");
        arguments.AddRange("--bind", endpoint.Bind, "--advertise", coordinator.Host!, "--port", "0");
        arguments.AddRange(endpoint.CertificatePath is { } path ? ["--certificate", path] : ["--insecure"]);
        return arguments;
    }

    private void Signal(int number, int signal)
    {
        Process process = _processes[number - 1];
        if (!process.HasExited)
        {
            _ = SendSignal(process.Id, signal);
        }
    }
}
