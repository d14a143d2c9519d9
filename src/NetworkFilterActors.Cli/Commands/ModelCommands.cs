using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Formats.Signals;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>The commands that read a model.json.</summary>
internal static class ModelCommands
{
    private static readonly string[] ReadingKeys =
    [
        .. from name in "ids missing value where absent-is-zero skip-empty-rows".Split(' ') select $"data.{name}",
        .. from name in "feature dates keep-order round-times layout header decimal".Split(' ') select $"data.{name}",
    ];

    public static string[] Predict(CommandBuilder command)
    {
        Func<string?> modelFile = command.Path("--model", "FILE", "A model.json.", required: true);
        Func<string?> input = command.Path("--x", "FILE", "The input signals.", required: true);
        Func<string> output = Output(
            command,
            "The CSV file to write: one row per input row, under a header of node names."
        );
        Func<bool> keepsTimes = command.Switch("--keep-times", "Begin each row with the time of its input row.");
        Func<bool> fillsGaps = command.Switch(
            "--fill-gaps",
            "For a series: replace each missing input by its own forecast."
        );
        var forecast = new ForecastFlags(command);
        command.Settings(ReadingKeys.Contains);
        command.Run(shell =>
        {
            FilterModel model = ModelFile.Read(modelFile()!);
            IReadOnlyList<string> nodes = model.Graph.Nodes;
            ProblemFiles files = RunSettingsTable.Apply(command.Assignments).Files;
            SignalSet signals = new ProblemReader(files).SignalsOf(
                SignalFile.Read(input()!, files.Options, "X"),
                nodes
            );
            if (keepsTimes() && signals.Times is null)
            {
                throw new InputException($"{input()}: --keep-times needs a column of times, and none was found.");
            }

            double[][] inputs = Join.ValuesOn(nodes, signals.Names, signals.Values, input()!).Held();
            double[][] predicted = forecast.Apply(model, inputs, signals, fillsGaps(), files.Options);
            signals.Findings.Warnings.AddRange(SeriesOrder.Doubts(signals, files.Options));
            Tell(
                shell.Screen,
                signals,
                predicted,
                unobserved: model.Errors?.Unobserved.Count ?? (model.Offsets is null ? model.Boundary.Count : 0)
            );
            (string, string[])? times = keepsTimes() ? (signals.Times!.Heading, signals.Times.Labels) : null;
            Csv.WriteSignals(output(), nodes, predicted, times);
            shell.Screen.Print($"Wrote {predicted[0].Length:N0} rows for {nodes.Count:N0} nodes.");
            return ExitCode.Success;
        });
        return ["nfa predict --model out/cases/model.json --x cases.csv --keep-times --out forecast.csv"];
    }

    public static string[] Export(CommandBuilder command)
    {
        Func<string?> modelFile = command.Path("--model", "FILE", "A model.json.", required: true);
        Func<string> output = Output(command, "The file to write. Its ending, .graphml or .mtx, picks the format.");
        command.Run(shell =>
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
            shell.Screen.Print($"Wrote {model.Graph.Nodes.Count:N0} nodes and {model.Edges.Count:N0} edges.");
            return ExitCode.Success;
        });
        return ["nfa export --model out/fit/model.json --out fitted.graphml"];
    }

    private static void Tell(Screen screen, SignalSet signals, double[][] predicted, int unobserved)
    {
        (_, List<string> notes, List<string> warnings) = signals.Findings;
        if (signals.Values.Count - predicted.Length is > 0 and var unused)
        {
            notes.Add($"{unused} of the input's nodes are not in the model, and were left out.");
        }

        if (predicted.Sum(node => node.Count(double.IsNaN)) - unobserved * predicted[0].Length is > 0 and var unknown)
        {
            warnings.Add(
                $"{unknown} predictions depend on a missing input, and are NaN. For a series, --fill-gaps fills them."
            );
        }

        screen.Tell(notes, warnings);
    }

    /// <summary>
    /// Declares --out and --force. The result gives the path once it is clear that writing there loses nothing.
    /// </summary>
    private static Func<string> Output(CommandBuilder command, string help)
    {
        Func<string?> output = command.Path("--out", "FILE", help, required: true);
        Func<bool> force = command.Switch("--force", "Replace the output file if it exists.");
        return () => OutputFolder.Claim(output()!, force());
    }
}
