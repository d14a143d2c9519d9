using System.CommandLine;

namespace NetworkFilterActors.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Defect = 1;
    public const int BadInput = 2;
    public const int Resumable = 3;
}

internal static class Program
{
    private static int Main(string[] args)
    {
        ParseResult parsed = CommandTree.Build(args.FirstOrDefault()).Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            Console.Error.WriteLine($"error: {parsed.Errors[0].Message}");
            Console.Error.WriteLine($"See 'nfa {(parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ")}--help'.");
            return ExitCode.BadInput;
        }

        return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
    }
}
