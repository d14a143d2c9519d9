using System.Globalization;
using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>A scratch folder with the files of one small case, and what the last command wrote there.</summary>
internal sealed class Fixture : IDisposable
{
    public const string Series = "--graph edges.csv --series series.csv";

    public Fixture(string name = null)
    {
        if (name is not null)
        {
            Files.CopyIn(Repository.Fixture($"cases/{name}"));
        }
    }

    public Scratch Files { get; } = new();

    public JsonNode Model => Files.Json("out/model.json");

    public string[][] Forecasts =>
        [.. File.ReadLines(Files["out/forecast.csv"]).Skip(1).Select(line => line.Split(','))];

    public string Times => string.Join(", ", Forecasts.Select(row => row[1]).Distinct());

    public string Edges =>
        string.Join(
            ' ',
            Model["edges"].AsArray().Select(edge => $"{edge["source"]}-{edge["target"]}").Order(StringComparer.Ordinal)
        );

    public static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    public Outcome Run(string command) => Files.Nfa(command);

    public Outcome Fit(string flags) =>
        Run($"fit {flags} --engine direct --order 1 --shift laplacian --validation 0 --force --out out");

    public Outcome Forecast(string flags) =>
        Run($"forecast {flags} --engine direct --order 1 --shift laplacian --lags 1 --season none --force --out out");

    public void AssertTaps(double first, double second) =>
        Assert.Equal([first, second], Model["taps"].AsArray().Select(tap => (double)tap), (a, b) =>
            Math.Abs(a - b) < 6e-5
        );

    /// <summary>
    /// Writes series.csv: some leading cells in each row, and then random values for the nodes a to d.
    /// </summary>
    public void WriteSeries(string heading, IEnumerable<string> leads)
    {
        var random = new Random(1);
        string Value(int node) => $"{random.Next(40, 60)}.{random.Next(10)}";
        string Row(string lead) => string.Join(',', Enumerable.Range(0, 4).Select(Value).Prepend(lead));
        Files.Write("edges.csv", "from,to\na,b\nb,c\nc,d\n");
        Files.Write("series.csv", string.Join('\n', leads.Select(Row).Prepend($"{heading},a,b,c,d")));
    }

    public void Dispose() => Files.Dispose();
}
