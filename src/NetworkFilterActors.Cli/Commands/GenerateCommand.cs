using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Commands;

internal static class GenerateCommand
{
    public static string[] Define(CommandBuilder command)
    {
        Func<string?> output = command.Path(
            "--out",
            "DIR",
            "The folder for edges.csv, x.csv and y.csv or series.csv, truth.json and any coordinates.csv.",
            required: true
        );
        command.Settings(key => key.StartsWith("generate.", StringComparison.Ordinal) || key == "seed");
        Func<bool> force = command.Switch("--force", "Replace those files if they exist.");
        command.Run(shell =>
        {
            RunSettings settings = RunSettingsTable.Apply(command.Assignments);
            (Problem problem, FilterModel truth, double[][]? positions) = SyntheticCase.Generate(
                settings.Generate ?? new CaseOptions(),
                settings.Fit.Seed
            );
            string Claim(string name) => OutputFolder.Claim(Path.Combine(output()!, name), force());

            (string edges, string model, string coordinates) = (
                Claim("edges.csv"),
                Claim("truth.json"),
                Claim("coordinates.csv")
            );
            (string Path, double[][] Values)[] signals = problem.IsSeries
                ? [(Claim("series.csv"), problem.X)]
                : [(Claim("x.csv"), problem.X), (Claim("y.csv"), problem.Y)];
            if (settings.Generate is { Change: not null } shape)
            {
                ChangingStream stream = ChangingStream.After(truth, shape, settings.Fit.Seed);
                signals = stream.Y is null
                    ? [.. signals, (Claim("stream-series.csv"), stream.X)]
                    : [.. signals, (Claim("stream-x.csv"), stream.X), (Claim("stream-y.csv"), stream.Y)];
                (string change, string final) = (Claim("change.json"), Claim("stream-truth.json"));
                JsonFiles.Write(change, TrueChange.Of(stream), JsonFiles.Default.TrueChange);
                ModelFile.Write(final, stream.Final);
            }

            IReadOnlyList<string> nodes = problem.Graph.Nodes;
            (string, string[])? times = null;
            if (truth.Dynamics is var (_, step, capacities))
            {
                signals = [.. signals, (Claim("push.csv"), [.. problem.Drives[0].Values])];
                times = (
                    "seconds",
                    [.. Enumerable.Range(0, problem.Rows).Select(row => Csv.Number(Math.Round(row * step, 9)))]
                );
                Csv.Write(
                    Claim("capacities.csv"),
                    ["node", "capacity"],
                    nodes.Zip(capacities, (node, capacity) => new[] { node, Csv.Number(capacity) }).Skip(1)
                );
            }

            Parallel.ForEach(signals, file => Csv.WriteSignals(file.Path, nodes, file.Values, times));
            Csv.WriteEdges(edges, nodes, problem.Graph.Edges);
            ModelFile.Write(model, truth);
            File.Delete(coordinates);
            if (positions is not null)
            {
                Csv.Write(
                    coordinates,
                    ["node", "x", "y"],
                    positions.Select((point, node) => point.Select(Csv.Number).Prepend(nodes[node]))
                );
            }

            shell.Screen.Print(
                $"Wrote {nodes.Count:N0} nodes, {problem.Graph.Edges.Count:N0} edges and "
                    + $"{problem.X[0].Length:N0} samples to {output()}."
            );
            return ExitCode.Success;
        });
        return
        [
            "nfa generate --out out/case",
            "nfa generate --graph barabasi-albert --nodes 200 --shift adjacency --taps 1,0.5,-0.2 --snr-db "
                + "30 --seed 4 --out out/hubs",
        ];
    }
}
