using System.Text.Json;
using System.Text.Json.Nodes;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Signals;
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
        command.Run(_ =>
        {
            JsonObject facts = Inspect(RunSettingsTable.Apply(command.Assignments).Files);
            Console.WriteLine(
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
        var tables = roles
            .Where(role => role.Name is not null)
            .Select(role => (role.Role, File: SignalFile.Read(role.Name!, files.Options, role.Role)))
            .ToList();
        bool hasGraph = (files.Graph ?? files.Coordinates) is not null;
        if (!hasGraph && tables.Count == 0)
        {
            throw new InputException("Name a file with --graph, --coordinates, --x, --y or --series.");
        }

        (GraphData? graph, SignalSet? first) =
            !hasGraph ? (null, null)
            : tables.Count == 0 ? (files.ReadGraph(null), null)
            : files.Read(tables[0].File);
        JsonObject facts = graph is null ? [] : Describe(graph);
        foreach ((int index, (string role, SignalFile file)) in tables.Index())
        {
            facts[role] = Describe(
                index == 0 && first is not null
                    ? first
                    : file.Orient(graph is null ? null : new NodeNames(graph.Graph.Nodes), graph?.Graph.Nodes.Count)
            );
        }

        return facts;
    }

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

    private static JsonObject Describe(SignalSet signals) =>
        With(
            signals.Findings,
            new JsonObject
            {
                ["nodes"] = signals.Values.Length,
                ["samples"] = signals.Values[0].Length,
                ["layout"] = DisplayText.Word(signals.Layout),
                ["gaps"] = signals.Values.Sum(node => (long)node.Count(double.IsNaN)),
                ["firstNodes"] = signals.Names is null ? null : List(signals.Names.Take(Preview)),
                ["firstSamples"] = new JsonArray([
                    .. Enumerable
                        .Range(0, Math.Min(Preview, signals.Values[0].Length))
                        .Select(t => new JsonArray([
                            .. signals
                                .Values.Take(Preview)
                                .Select(node => double.IsNaN(node[t]) ? null : (JsonNode)node[t]),
                        ])),
                ]),
            }
        );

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
                    JsonObject inner => InWords(inner, "  ").Prepend($"{fact.Key}:"),
                    JsonArray lines when fact.Key is "notes" or "warnings" => lines.Select(line =>
                        Screen.Safe($"{indent}{fact.Key[..^1]}: {line}")
                    ),
                    _ => [Screen.Safe($"{indent}{DisplayText.Words(fact.Key, ' ')}: {Flat(fact.Value)}")],
                }
            );
    }
}
