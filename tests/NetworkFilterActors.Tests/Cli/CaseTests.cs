using System.Text.Json.Nodes;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>
/// Small files of the kinds that are easy to misread. The expected values are those of the same data written plainly,
/// to six digits.
/// </summary>
public sealed class CaseTests : IDisposable
{
    private const string Plainly = "--engine direct --order 1 --shift laplacian --validation 0";

    private static readonly JsonObject Expected = JsonNode
        .Parse(File.ReadAllText(Repository.Fixture("cases/expected.json")))
        .AsObject();

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Names => [.. Expected.Select(entry => entry.Key)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_case_gives_its_values_or_names_what_is_needed(string name)
    {
        JsonNode expected = Expected[name];
        if (expected["alone"] is { } alone)
        {
            Outcome withoutFlags = Run(name, $"fit {expected["files"]} {Plainly} --quiet --out alone");
            Assert.Equal((int)alone["code"], withoutFlags.Code);
            Assert.Contains((string)alone["says"], withoutFlags.Errors);
        }

        if (expected["taps"] is not null)
        {
            Outcome outcome = Run(name, $"fit {expected["files"]} {expected["flags"]} {Plainly} --out out").Succeeded();
            Assert.Contains((string)expected["says"] ?? "", outcome.Errors);
            AssertValues(expected, _scratch.Json("out/model.json"), _scratch.Json("out/summary.json"));
        }
    }

    [Fact]
    public void Degrees_and_minutes_are_read()
    {
        Run("coordinates-degrees-minutes", $"fit --coordinates st.csv --series series.csv {Plainly} --out out")
            .Succeeded();
        var files = new ProblemFiles { Coordinates = _scratch["st.csv"], Series = _scratch["series.csv"] };
        Assert.Equal([-2.003333, 47.171667], files.Load().Positions[0].Select(degrees => Math.Round(degrees, 6)));
    }

    [Fact]
    public void Both_keys_named_weight_are_the_weight()
    {
        string json = Run("graphml-two-weight-keys", "inspect --graph graph.graphml --json").Succeeded().Output;
        Assert.Equal(3, (int)JsonNode.Parse(json)["edges"]);
        Assert.Equal([0.5, 70], Numbers(JsonNode.Parse(json)["weightRange"]));
    }

    [Fact]
    public void A_plain_Hdf5_dataset_is_read_once_its_columns_have_names()
    {
        const string Fit = $"fit --graph edges.csv --series speed.h5 {Plainly} --out out";
        Assert.Contains("its 4 nodes have no names", Run("format-hdf5", Fit).Errors);
        _scratch.Write("ids.txt", "a,b,c,d");
        _scratch.Nfa($"{Fit} --ids ids.txt").Succeeded();
        Assert.Equal(5, (int)_scratch.Json("out/summary.json")["samples"]);
    }

    [Fact]
    public void Predict_keeps_its_rows_and_warns_of_their_order()
    {
        const string Predict = "predict --model model.json --x series.csv --force --out f.csv";
        Assert.Contains("newest is '2024-03-03' (line 2)", Run("predict-newest-first", Predict).Succeeded().Errors);
        Assert.Equal("a,b\n7,5\n4,4\n1,3\n", _scratch.Read("f.csv"));
        Assert.DoesNotContain("warning", _scratch.Nfa($"{Predict} --keep-times --keep-order").Succeeded().Errors);
        Assert.StartsWith("date,a,b\n2024-03-03,7,5\n", _scratch.Read("f.csv"));
    }

    [Fact]
    public void Inspect_shows_the_classification_the_span_the_step_and_the_gaps()
    {
        string json = Run("time-gap", "inspect --graph edges.csv --series series.csv --json").Succeeded().Output;
        JsonNode series = JsonNode.Parse(json)["series"];
        Assert.Equal("line 1", (string)series["namesIn"]);
        Assert.Equal("'date'", (string)series["timesIn"]);
        Assert.Equal(
            """{"first":"2024-03-01","last":"2024-03-20","step":"1 day","absentSteps":5,"gapsAfter":["2024-03-08"]}""",
            series["time"].ToJsonString()
        );
    }

    private static double[] Numbers(JsonNode list) => [.. list.AsArray().Select(number => (double)number)];

    private static void AssertClose(double expected, double actual) =>
        Assert.Equal(expected, actual, tolerance: 6e-6 * Math.Max(1, Math.Abs(expected)));

    private static void AssertValues(JsonNode expected, JsonNode model, JsonNode summary)
    {
        string[] nodes = [.. model["nodes"].AsArray().Select(node => (string)node)];
        string[] expectedNodes = [.. expected["nodes"].AsArray().Select(node => (string)node)];
        Assert.Equal(expectedNodes.Order(), nodes.Order());
        Assert.Equal((int)expected["samples"], (int)summary["samples"]);
        Assert.Equal(expected["weights"].AsObject().Count, model["edges"].AsArray().Count);
        Assert.All(Numbers(expected["taps"]).Zip(Numbers(model["taps"])), tap => AssertClose(tap.First, tap.Second));
        foreach (JsonNode edge in model["edges"].AsArray())
        {
            JsonNode weight = expected["weights"][$"{edge["source"]}-{edge["target"]}"]
                ?? expected["weights"][$"{edge["target"]}-{edge["source"]}"];
            AssertClose((double)weight, (double)edge["weight"]);
        }

        if (expected["offsets"] is { } offsets)
        {
            Assert.Equal((double)expected["nmse"], (double)summary["nmse"], tolerance: 6e-5);
            Assert.All(nodes.Index(), node =>
                AssertClose(
                    (double)offsets[Array.IndexOf(expectedNodes, node.Item)],
                    (double)model["offsets"][node.Index]
                )
            );
        }
    }

    private Outcome Run(string name, string arguments)
    {
        _scratch.CopyIn(Repository.Fixture($"cases/{name}"));
        return _scratch.Nfa(arguments);
    }
}
