using System.Text.Json;
using System.Text.Json.Nodes;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Signals;
using NetworkFilterActors.Formats.Times;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Commands;

internal static class InspectCommand
{
    private const int Preview = 5;

    public static string[] Define(CommandBuilder command)
    {
        command.Settings(key => key.StartsWith("data.", StringComparison.Ordinal) && key != "data.truth");
        Func<bool> json = command.Switch("--json", "Print JSON in place of words.");
        command.Run(shell =>
        {
            JsonObject facts = Inspect(RunSettingsTable.Apply(command.Assignments).Files);
            shell.Screen.Output.WriteLine(
                json()
                    ? facts.ToJsonString(new JsonSerializerOptions { WriteIndented = true })
                    : string.Join('\n', InWords(facts, ""))
            );
            return ExitCode.Success;
        });
        return
        [
            "nfa inspect --graph roads.graphml --json",
            "nfa inspect --graph edges.csv --series cases.xlsx",
            "nfa inspect --x data.mat:X",
        ];
    }

    private static JsonObject Inspect(ProblemFiles files)
    {
        (string Role, string? Name)[] roles = [("series", files.Series), ("x", files.X), ("y", files.Y)];
        roles = Array.FindAll(roles, role => role.Name is not null);
        bool hasGraph = (files.Graph ?? files.Coordinates) is not null;
        var reader = new ProblemReader(files);
        if (roles.Length == 0)
        {
            return hasGraph
                ? Describe(reader.ReadGraph())
                : throw new InputException("Name a file with --graph, --coordinates, --x, --y or --series.");
        }

        GraphData? graph = null;
        var tables = new List<(string Role, JsonObject Facts)>();
        foreach ((string role, string? name) in roles)
        {
            SignalFile file = SignalFile.Read(name!, files.Options, role);
            SignalSet signals;
            if (hasGraph && graph is null)
            {
                (graph, signals) = reader.Read(file);
                signals.Findings.Warnings.AddRange(NodeChecks.OfInputs(graph.Graph, signals.Values));
            }
            else
            {
                signals = graph is null ? file.Signals(Expected.Nothing) : reader.SignalsOf(file, graph.Graph.Nodes);
            }

            tables.Add((role, InputFile.Read(name!, _ => Describe(signals, role == "series", files.Options))));
        }

        JsonObject facts = graph is null ? [] : Describe(graph);
        tables.ForEach(table => facts[table.Role] = table.Facts);
        return facts;
    }

    private static JsonObject Describe(SignalSet signals, bool isSeries, ReadOptions options)
    {
        (signals, Timeline? timeline) = isSeries
            ? SeriesOrder.Apply(signals, options)
            : (signals, signals.Times?.Timeline(leavesRoomForGaps: false));

        JsonArray FirstValues(int sample) =>
            [
                .. signals
                    .Values.Take(Preview)
                    .Select(node => double.IsNaN(node[sample]) ? null : (JsonNode)node[sample]),
            ];
        return With(
            signals.Findings,
            new JsonObject
            {
                ["nodes"] = signals.Values.Count,
                ["samples"] = signals.Samples,
                ["layout"] = DisplayText.Word(signals.Layout.Layout),
                ["namesIn"] = signals.Layout.Names,
                ["timesIn"] = signals.Layout.Times,
                ["valuesIn"] = signals.Layout.Values,
                ["leftOut"] = signals.Layout.LeftOut.Count > 0 ? List(signals.Layout.LeftOut) : null,
                ["time"] = timeline is null ? null : Describe(timeline),
                ["gaps"] = signals.Values.Sum(node => (long)node.Count(double.IsNaN)),
                ["firstNodes"] = signals.Names is null ? null : List(signals.Names.Take(Preview)),
                ["firstSamples"] = new JsonArray([
                    .. Enumerable.Range(0, Math.Min(Preview, signals.Samples)).Select(FirstValues),
                ]),
            }
        );
    }

    private static JsonObject Describe(Timeline timeline) =>
        new()
        {
            ["first"] = timeline.Labels[0],
            ["last"] = timeline.Labels[^1],
            ["step"] = timeline.Step.Name,
            ["absentSteps"] = timeline.AbsentSteps,
            ["gapsAfter"] =
                timeline.Gaps.Length > 0 ? List(timeline.Gaps.Take(Preview).Select(gap => gap.After)) : null,
        };

    private static JsonObject Describe(GraphData data)
    {
        var topology = new Topology(data.Graph);
        return With(
            data.Findings,
            new JsonObject
            {
                ["nodes"] = topology.Count,
                ["edges"] = data.Graph.Edges.Count,
                ["components"] = topology.ComponentCount,
                ["isolated"] = topology.IsolatedCount,
                ["maxDegree"] = topology.MaxDegree,
                ["weightRange"] = data.Weights is null ? null : new JsonArray(data.Weights.Min(), data.Weights.Max()),
                ["coordinates"] = data.Positions is not null,
                ["firstNodes"] = List(data.Graph.Nodes.Take(Preview)),
            }
        );
    }

    private static JsonObject With(Findings findings, JsonObject facts)
    {
        facts["format"] = findings.Format;
        facts["notes"] = List(findings.Notes);
        facts["warnings"] = List(findings.Warnings);
        return facts;
    }

    private static JsonArray List(IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];

    private static IEnumerable<string> InWords(JsonObject facts, string indent)
    {
        static string Flat(JsonNode? value) =>
            value is JsonArray list
                ? string.Join(list.FirstOrDefault() is JsonArray ? "; " : ", ", list.Select(Flat))
                : value?.ToString() ?? "NA";
        return facts
            .Where(fact => fact.Value is not null)
            .SelectMany(fact =>
                fact.Value switch
                {
                    JsonObject inner => InWords(inner, indent + "  ").Prepend($"{indent}{fact.Key}:"),
                    JsonArray lines when fact.Key is "notes" or "warnings" => lines.Select(line =>
                        Screen.Safe($"{indent}{fact.Key[..^1]}: {line}")
                    ),
                    _ => [Screen.Safe($"{indent}{DisplayText.Words(fact.Key, ' ')}: {Flat(fact.Value)}")],
                }
            );
    }
}
