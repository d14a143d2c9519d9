using System.Text.Json;
using System.Text.Json.Nodes;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Terminal;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>What --json prints: a run's summary.json, or for several runs a list with an entry for each.</summary>
internal static class JsonOutput
{
    public static void PrintIfAsked(Screen screen, List<PlannedRun> runs, string[] sweptKeys, string folder)
    {
        if (!screen.IsJson)
        {
            return;
        }

        JsonNode Entry(PlannedRun run, int index)
        {
            string own = Path.Combine(folder, run.FolderAmong(runs.Count, index));
            return new JsonObject
            {
                ["case"] = run.Case,
                ["settings"] = new JsonObject(
                    sweptKeys.Zip(run.Values, (key, value) => KeyValuePair.Create(key, (JsonNode?)value))
                ),
                ["seed"] = run.Settings.Fit.Seed,
                ["folder"] = own,
                ["summary"] = SummaryIn(own),
            };
        }

        JsonNode? all = runs.Count == 1 ? SummaryIn(folder) : new JsonArray([.. runs.Select(Entry)]);
        screen.Output.WriteLine(all?.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) ?? "null");
    }

    /// <summary>Null for a run that could not finish.</summary>
    private static JsonNode? SummaryIn(string folder) =>
        Path.Combine(folder, OutputFolder.Summary) is var path && File.Exists(path)
            ? JsonNode.Parse(File.ReadAllText(path))
            : null;
}
