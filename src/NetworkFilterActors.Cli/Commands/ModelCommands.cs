using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>The commands that read a model.json.</summary>
internal static class ModelCommands
{
    public static string[] Predict(CommandBuilder command)
    {
        Func<string?> modelFile = command.Text("--model", "FILE", "A model.json.", required: true);
        Func<string?> input = command.Text("--x", "FILE", "The input signals.", required: true);
        Func<string> output = Output(
            command,
            "The CSV file to write: one row per input row, under a header of node names."
        );
        command.Settings(key => key is "data.layout" or "data.header" or "data.decimal");
        command.Run(_ =>
        {
            FilterModel model = ModelFile.Read(modelFile()!);
            IReadOnlyList<string> nodes = model.Graph.Nodes;
            SignalSet signals = SignalFile
                .Read(input()!, RunSettingsTable.Apply(command.Assignments).Files.Options, "X")
                .Orient(new NodeNames(nodes), nodes.Count);
            double[][] predicted = model.Predict(Join.SignalsOn(nodes, signals, input()!, "the model"));
            int unknown = predicted.Sum(node => node.Count(double.IsNaN));
            int unused = signals.Values.Length - nodes.Count;
            Logging.Tell(
                [
                    .. signals.Findings.Notes,
                    .. unused > 0
                        ? [$"{unused} of the input's nodes are not in the model, and were left out."]
                        : Array.Empty<string>(),
                ],
                unknown > 0 ? [$"{unknown} predictions depend on a missing input, and are NaN."] : []
            );
            Csv.WriteSignals(output(), nodes, predicted);
            Console.WriteLine($"Wrote {predicted[0].Length:N0} rows for {nodes.Count:N0} nodes.");
            return ExitCode.Success;
        });
        return ["nfa predict --model out/cases/model.json --x cases.csv --out forecast.csv"];
    }

    public static string[] Export(CommandBuilder command)
    {
        Func<string?> modelFile = command.Text("--model", "FILE", "A model.json.", required: true);
        Func<string> output = Output(command, "The file to write. Its ending, .graphml or .mtx, picks the format.");
        command.Run(_ =>
        {
            FilterModel model = ModelFile.Read(modelFile()!);
            string path = output();
            Action<string, FilterModel> write = Path.GetExtension(path).ToLowerInvariant() switch
            {
                ".graphml" => GraphExport.WriteGraphMl,
                ".mtx" => GraphExport.WriteMatrixMarket,
                _ => throw new InputException($"--out is '{path}', but must end in .graphml or .mtx."),
            };
            write(path, model);
            Console.WriteLine($"Wrote {model.Graph.Nodes.Count:N0} nodes and {model.Graph.Edges.Count:N0} edges.");
            return ExitCode.Success;
        });
        return ["nfa export --model out/fit/model.json --out fitted.graphml"];
    }

    /// <summary>
    /// Declares --out and --force. The result gives the path once it is clear that writing there loses nothing.
    /// </summary>
    private static Func<string> Output(CommandBuilder command, string help)
    {
        Func<string?> output = command.Text("--out", "FILE", help, required: true);
        Func<bool> force = command.Switch("--force", "Replace the output file if it exists.");
        return () => OutputFolder.Claim(output()!, force());
    }
}
