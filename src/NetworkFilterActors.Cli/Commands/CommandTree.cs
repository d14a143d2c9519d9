using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace NetworkFilterActors.Cli;

/// <summary>The commands. Only the one that is asked for gets its options, which keeps start-up short.</summary>
internal static class CommandTree
{
    public static RootCommand Build(string? wanted)
    {
        var root = new RootCommand("Finds the edge weights and the taps of a graph filter from signals on the nodes, with one actor per node.");
        string[] examples = ["nfa run paper", "nfa fit --graph edges.csv --series cases.csv --holdout 0.2 --out out/cases", "nfa fit --help"];
        void Add(string name, string description, Func<CommandBuilder, string[]> define)
        {
            var command = new Command(name, description);
            examples = name == wanted ? define(new CommandBuilder(command)) : examples;
            root.Subcommands.Add(command);
        }

        Add("fit", "Fit a model to a graph and its signals.", command => RunCommands.Fit(command));
        Add("run", "Run a scenario: a YAML file, or a built-in one by name.", command => RunCommands.Run(command));
        Add("resume", "Finish an interrupted fit or scenario.", command => RunCommands.Resume(command));
        Add("predict", "Apply a model to input signals.", command => ModelCommands.Predict(command));
        Add("export", "Write a model's graph as GraphML or Matrix Market.", command => ModelCommands.Export(command));
        Add("report", "Rebuild the report of an output folder.", command => RunCommands.Report(command));
        Add("inspect", "Show how a graph or signals file is understood.", command => InspectCommand.Define(command));
        Add("generate", "Write a synthetic case with known weights.", command => GenerateCommand.Define(command));
        Add("worker", "Join a cluster and host node actors.", command => ClusterCommands.Worker(command));
        Add("certs", "Make the certificate that a cluster's processes share.", command => ClusterCommands.Certs(command));
        Add("chaos", "Check the protocol's invariants under random faults.", command => ChaosCommand.Define(command));

        HelpOption help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples);
        return root;
    }

    private sealed class HelpWithExamples(HelpAction help, string[] examples) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            help.Invoke(parseResult);
            Console.WriteLine($"Examples:\n  {string.Join("\n  ", examples)}");
            return ExitCode.Success;
        }
    }
}
