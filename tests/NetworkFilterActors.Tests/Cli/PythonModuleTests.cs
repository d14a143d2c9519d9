using System.Globalization;
using System.Text.Json.Nodes;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Methods in Python, on the module that nfa brings with it.</summary>
public sealed class PythonModuleTests : IDisposable
{
    private const string Rough = "--loss 0.2 --duplicate 0.1 --jitter 3ms --crashes 3";

    private readonly Scratch _scratch = new();

    public PythonModuleTests()
    {
        Skip.If(Python.IsMissing, Python.Needs);
        _scratch.Nfa("generate --nodes 8 --degree 3 --samples 60 --order 2 --snr-db 40 --out c").Succeeded();
    }

    public void Dispose() => _scratch.Dispose();

    [LinuxFact]
    public void The_modules_own_tests_pass()
    {
        using var tests = new Child(
            _scratch.Folder,
            [Python.Path, "-B", "-m", "unittest", "discover", "-s", $"{Repository.Root}/tests/python"],
            new Dictionary<string, string>
            {
                ["PYTHONPATH"] = $"{Repository.Root}/src/python",
                ["NFA"] = Repository.Nfa,
            }
        );
        Assert.Matches(@"Ran [1-9]\d* tests", tests.Wait().Succeeded().Errors);
    }

    [LinuxTheory]
    [InlineData("average", 25, "simulated")]
    [InlineData("average", 25, "actors")]
    [InlineData("extra", 30, "simulated")]
    [InlineData("order_two", 50, "simulated")]
    public void Under_faults_an_example_gives_the_numbers_of_a_plain_loop(string name, int mostLines, string engine)
    {
        string file = Example(name);
        Assert.InRange(File.ReadAllLines(file).Length, 1, mostLines);
        Fit(file, $"--engine {engine} {Rough} --program-option steps=30").Succeeded();
        using var loop = new Child(
            _scratch.Folder,
            [
                Python.Path,
                "-B",
                $"{Repository.Root}/tests/python/plain_loop.py",
                file,
                "c",
                "2",
                "laplacian",
                "steps=30",
            ]
        );
        JsonObject expected = JsonNode.Parse(loop.Wait().Succeeded().Output).AsObject();
        Dictionary<string, double> published = Rows("out/estimates.csv")
            .ToDictionary(row => string.Join(',', row[..3]), row => Number(row[3]));
        Assert.InRange(expected.Count, 16, published.Count);
        Assert.All(expected, entry => Assert.Equal((double)entry.Value, published[entry.Key], 1e-10));
        Assert.Equal(3, (int)Summary["faults"]["crashes"]);
    }

    [LinuxFact]
    public void Consensus_finds_the_mean_and_is_not_scored_as_a_filter()
    {
        Outcome run = Fit(Example("average"), "--engine simulated").Succeeded();
        double[] means = [.. Rows("c/x.csv").Take(3).Select(row => row.Average(Number))];
        Assert.All(means.Index(), mean => Assert.Equal(mean.Item, (double)Summary["vector"][mean.Index], 1e-9));
        Assert.Equal((301, 300), ((int)Summary["rounds"], Rows("out/trace.csv").Length));
        Assert.Equal((double)Summary["metrics"]["change"], Number(Rows("out/trace.csv")[^1][^1]));
        Assert.Null(Summary["nmse"]);
        Assert.DoesNotContain("warning", run.Errors);
        Assert.False(File.Exists(_scratch["out/model.json"]));
        _scratch.Nfa("report out").Succeeded();
    }

    [LinuxFact]
    public void Extra_finds_the_least_squares_of_all_the_samples()
    {
        Fit(Example("extra"), "--engine simulated").Succeeded();
        double[] All(string file) => [.. Rows(file).SelectMany(row => row).Select(Number)];
        (double intercept, double slope) = MathNet.Numerics.Fit.Line(All("c/x.csv"), All("c/y.csv"));
        Assert.Equal(intercept, (double)Summary["vector"][0], 1e-8);
        Assert.Equal(slope, (double)Summary["vector"][1], 1e-8);
    }

    [LinuxFact]
    public void The_method_of_order_two_finds_the_weights()
    {
        _scratch.Nfa("generate --nodes 16 --samples 100 --order 2 --snr-db 40 --out c --force").Succeeded();
        Fit(Example("order_two"), "--engine simulated --truth c/truth.json").Succeeded();
        Assert.InRange((double)Summary["truth"]["weightError"], 0, 0.05);
    }

    [LinuxFact]
    public void Print_goes_to_the_log_and_an_exception_names_its_line_node_and_round()
    {
        string method = _scratch.Write(
            "m.py",
            """
            import nfa
            print("before", flush=True)
            def method(node):
                for step in range(9):
                    yield node.exchange(step)
                    print("step", step)
                    assert (node.name, step) != ("n5", 2), "planted"
            nfa.serve(method)
            """
        );
        Outcome run = Fit(method, "--engine simulated");
        Assert.Equal(2, run.Code);
        Assert.Matches(
            "(?s)node 'n5', on the end of round 3.*m.py\", line 7, in method.*AssertionError: planted",
            run.Errors
        );
        Assert.StartsWith("before\nstep 0\n", _scratch.Read("out/program.log"));
    }

    [LinuxFact]
    public void Named_programs_are_compared_in_panels_and_in_latex()
    {
        _scratch.Write(
            "s.yaml",
            """
            engine: simulated
            generate: {nodes: 6, degree: 2, samples: 9, order: 1}
            solver: {program-option: [steps=5]}
            sweep: {network.loss: [0, 0.01, 0.02, 0.03, 0.04, 0.05]}
            expect: {rounds: 6, unfinishedNodes: {max: 0}}
            """
        );
        _scratch
            .Nfa(
                "run s.yaml --out out --program",
                $"mean_of={Python.Path} '{Example("average")}'",
                "--program",
                $"extra={Python.Path} '{Example("extra")}'"
            )
            .Succeeded();
        Assert.Equal(["mean_of", "extra"], Rows("out/curves.csv").Select(row => row[3]).Distinct());
        Assert.Equal(6, Directory.GetFiles(_scratch["out/plots"], "disagreement-by-bytes-*.svg").Length);
        Assert.Contains(@"mean\_of & 0.05 & 1/1", _scratch.Read("out/results.tex"));
    }

    private JsonNode Summary => _scratch.Json("out/summary.json");

    private static string Example(string name) => $"{Repository.Root}/docs/examples/{name}.py";

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private string[][] Rows(string file) => [.. File.ReadLines(_scratch[file]).Skip(1).Select(line => line.Split(','))];

    private Outcome Fit(string method, string flags) =>
        _scratch.Nfa(
            $"fit --graph c/edges.csv --x c/x.csv --y c/y.csv --order 2 --shift laplacian {flags} --out out --program",
            $"{Python.Path} '{method}'"
        );
}
