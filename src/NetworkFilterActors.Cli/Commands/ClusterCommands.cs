using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cluster.Listening;
using NetworkFilterActors.Cluster.Worker;

namespace NetworkFilterActors.Cli.Commands;

internal static class ClusterCommands
{
    public static string[] Worker(CommandBuilder command)
    {
        Func<string?> join = command.Text(
            "--join",
            "HOST:PORT",
            "The address that the coordinator advertises. NFA_JOIN can give it too."
        );
        Func<string?> name = command.Text(
            "--name",
            "NAME",
            "The worker's name in logs and reports. The default is its host and process id."
        );
        command.Settings(key =>
            key == ProgramSettings.Key
            || (
                key.StartsWith("cluster.", StringComparison.Ordinal)
                && key is not ("cluster.workers" or "cluster.wait-for")
            )
        );
        Func<bool> stay = command.Switch(
            "--stay",
            "After a job, wait for the next one. The runs of one scenario need no such flag."
        );
        Func<string?> until = command.Path(
            "--until",
            "FILE",
            "Exit once this file has some content, even if no job has come."
        );
        Func<bool> exitWithInput = command.Switch(
            "--exit-with-input",
            "Exit when standard input closes.",
            hidden: true
        );
        command.Run(shell =>
        {
            var stop = CancellationTokenSource.CreateLinkedTokenSource(shell.Cancellation);
            string coordinator = join()
                ?? Environment.GetEnvironmentVariable("NFA_JOIN")
                ?? throw new InputException("Give the coordinator's address with --join HOST:PORT.");
            string ownName = name() ?? $"{Environment.MachineName}-{Environment.ProcessId}";
            RunSettings settings = RunSettingsTable.Apply(command.Assignments);
            var worker = new WorkerProcess(
                coordinator,
                ownName,
                settings.Cluster.Listen with
                {
                    Log = shell.Screen.Log,
                },
                HostedPrograms.Known(ProgramOf(settings))
            );
            if (exitWithInput())
            {
                new Thread(() => CancelAtEndOfInput(stop)) { IsBackground = true }.Start();
            }

            void CheckFile(object? name)
            {
                if (new FileInfo((string)name!) is { Exists: true, Length: > 0 })
                {
                    stop.Cancel();
                }
            }

            using Timer? checking = until() is { Length: > 0 } file
                ? new Timer(CheckFile, file, dueTime: 0, period: 250)
                : null;
            try
            {
                worker.Run(stay(), stop.Token);
            }
            catch (OperationCanceledException)
            {
                shell.Screen.Note("Stopped");
            }

            return ExitCode.Success;
        });
        return
        [
            "nfa worker --join 127.0.0.1:7700",
            "nfa worker --join coordinator.example:7700 --bind 0.0.0.0 --certificate certs",
        ];
    }

    public static string[] Certs(CommandBuilder command)
    {
        Func<string> folder = command.Argument(
            "DIR",
            $"The folder for {ClusterCertificate.FileName}. One that is already there is kept."
        );
        command.Run(shell =>
        {
            string path = Path.Combine(
                Directory.CreateDirectory(shell.PathOf(folder())).FullName,
                ClusterCertificate.FileName
            );
            bool exists = File.Exists(path);
            if (!exists)
            {
                ClusterCertificate.Create(path);
            }

            ClusterCertificate.Load(path).Dispose();
            shell.Screen.Print(
                $"{(exists ? "Kept" : "Wrote")} {path}. Copy it to every host, and keep it secret: it holds the key."
            );
            return ExitCode.Success;
        });
        return ["nfa certs certs"];
    }

    private static UserProgram? ProgramOf(RunSettings settings) =>
        settings.Program is null ? null
        : settings.Program is { IsAssembly: true } file ? file.Load(log: null)
        : throw new InputException("A worker's --program must be a C# program, as FILE.dll[:TYPE].");

    private static void CancelAtEndOfInput(CancellationTokenSource stop)
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        stop.Cancel();
    }
}
