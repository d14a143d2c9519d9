using NetworkFilterActors.Cli.Commands;
using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Terminal;
using Serilog;

namespace NetworkFilterActors.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Defect = 1;
    public const int BadInput = 2;
    public const int Resumable = 3;
    public const int ExpectationFailed = 4;
}

internal static class Program
{
    private static int Main(string[] args) =>
        args is [] or ["--help" or "-h" or "-?" or "help"] ? CommandTree.PrintOverview() : RunCommand(args);

    private static int RunCommand(string[] args)
    {
        if (args[0] is "fit" or "forecast")
        {
            WarmUp.Begin();
        }

        bool isTerminal = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        var screen = new Screen(Console.Out, Console.Error, isTerminal);

        // Akka writes to Serilog's shared logger.
        Log.Logger = screen.Log;

        // The first signal asks for a checkpoint and a clean stop; a second one is left to end the process.
        var stop = new CancellationTokenSource();
        void OnSignal(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }

        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
        return CommandTree.Run(args, new Shell(screen, Cancellation: stop.Token));
    }
}
