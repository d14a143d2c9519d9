using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using NetworkFilterActors.Cli.Runs;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>
/// The commands. Only the one that is asked for gets its options, and the overview needs no parser, which keeps
/// start-up short.
/// </summary>
internal static class CommandTree
{
    private const string Purpose =
        "Finds the edge weights and the taps of a graph filter from signals on the nodes, with one actor per node.";

    private static readonly Entry[] Commands =
    [
        new("fit", "Fit a model to a graph and its signals.", command => RunCommands.Fit(command)),
        new("forecast", "Fit a series, and forecast its next steps with intervals.", command =>
            RunCommands.Forecast(command)
        ),
        new("watch", "Follow new rows with a model, and name the edge or sensor that changed.", command =>
            RunCommands.Watch(command)
        ),
        new("run", "Run a scenario: a YAML file, or a built-in one by name.", command => RunCommands.Run(command)),
        new("resume", "Finish an interrupted fit or scenario.", command => RunCommands.Resume(command)),
        new("predict", "Apply a model to input signals.", command => ModelCommands.Predict(command)),
        new("export", "Write a model's graph as GraphML or Matrix Market.", command => ModelCommands.Export(command)),
        new("report", "Rebuild the report of an output folder.", command => RunCommands.Report(command)),
        new("inspect", "Show how a graph or signals file is understood.", command => InspectCommand.Define(command)),
        new("generate", "Write a synthetic case with known weights.", command => GenerateCommand.Define(command)),
        new("worker", "Join a cluster and host node actors.", command => ClusterCommands.Worker(command)),
        new("certs", "Make the certificate that a cluster's processes share.", command =>
            ClusterCommands.Certs(command)
        ),
        new("chaos", "Run a scenario, or nfa's own checks, under random faults.", command =>
            ChaosCommand.Define(command)
        ),
    ];

    public static int PrintOverview()
    {
        string text = Purpose + "\n\nUsage:\n  nfa COMMAND [options]\n  nfa --version\n\nCommands:\n";
        foreach (Entry entry in Commands)
        {
            text += "  " + entry.Name.PadRight(10) + entry.Description + "\n";
        }

        using Stream output = Console.OpenStandardOutput();
        output.Write(
            System.Text.Encoding.UTF8.GetBytes(
                text
                    + "\nExamples:\n  nfa run tour\n  nfa fit --graph edges.csv --series cases.csv --holdout 0.2 "
                    + "--out out/cases\n  nfa fit --help\n"
            )
        );
        return ExitCode.Success;
    }

    public static int Run(string[] args, Shell shell) =>
        args[0] == "run" && Arguments.ValueOf(args, "--junit") is { } file && !args.Contains("--help")
            ? JUnitFile.Guard(shell.PathOf(file), shell.Screen, () => Dispatch(args, shell))
            : Dispatch(args, shell);

    private static int Dispatch(string[] args, Shell shell)
    {
        var root = new RootCommand(Purpose);
        HelpOption help = root.Options.OfType<HelpOption>().Single();
        foreach (Entry entry in Commands)
        {
            var command = new Command(entry.Name, entry.Description);
            if (entry.Name == args[0])
            {
                var builder = new CommandBuilder(command, shell);
                string[] examples = entry.Define(builder);
                help.Action = new HelpWithExamples((HelpAction)help.Action!, builder, examples);
            }
            root.Subcommands.Add(command);
        }

        var words = new Arguments(
            args,
            root.Subcommands.FirstOrDefault(command => command.Name == args.FirstOrDefault()) ?? root
        );
        if (words.FlagWithoutValue is { } bare)
        {
            shell.Screen.Error($"{bare} needs a value.\nSee 'nfa {args[0]} --help'.");
            return ExitCode.BadInput;
        }

        ParseResult parsed = root.Parse(
            words.WithSwitchesSettled(),
            new ParserConfiguration { ResponseFileTokenReplacer = null }
        );
        if (parsed.Errors.Count > 0)
        {
            bool isKnown = parsed.CommandResult.Command != root;
            shell.Screen.Error(
                isKnown
                    ? $"{parsed.Errors[0].Message}\nSee 'nfa {args[0]} --help'."
                    : $"'{args[0]}' is not a command.\nSee 'nfa --help'."
            );
            return ExitCode.BadInput;
        }

        return parsed.Invoke(
            new InvocationConfiguration
            {
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
                Output = shell.Screen.Output,
                Error = shell.Screen.Errors,
            }
        );
    }

    /// <summary>Define declares the command's options and action, and returns examples of its use.</summary>
    private sealed record Entry(string Name, string Description, Func<CommandBuilder, string[]> Define);

    private sealed class HelpWithExamples(HelpAction help, CommandBuilder command, string[] examples)
        : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            if (command.Usual.Count > 0)
            {
                command.PrintGroupedHelp();
            }
            else
            {
                help.Invoke(parseResult);
            }

            parseResult.InvocationConfiguration.Output.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}");
            return ExitCode.Success;
        }
    }
}
