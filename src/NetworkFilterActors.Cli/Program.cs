using NetworkFilterActors.Cli.Commands;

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
        args is [] or ["--help" or "-h" or "-?" or "help"] ? CommandTree.PrintOverview() : CommandTree.Run(args);
}
