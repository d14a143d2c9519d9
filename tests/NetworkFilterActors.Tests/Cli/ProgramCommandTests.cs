using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ProgramCommandTests : IDisposable
{
    private const string Scenario =
        "engine: simulated\ngenerate: {nodes: 12, samples: 60, order: 1}\nsolver: {order: 1, shift: laplacian}\n";

    private static readonly string Programs = Path.Combine(
        AppContext.BaseDirectory,
        "NetworkFilterActors.TestPrograms.dll"
    );

    private readonly Scratch _scratch = new();

    public ProgramCommandTests() => _scratch.Write("s.yaml", Scenario);

    public void Dispose() => _scratch.Dispose();

    [LinuxTheory]
    [InlineData("simulated")]
    [InlineData("actors")]
    public void The_example_in_python_finds_the_weights(string engine)
    {
        Skip.If(Python.IsMissing, Python.Needs);
        string command = $"{Python.Path} '{Repository.Root}/docs/examples/local_fit.py'";
        _scratch.Nfa($"run s.yaml --engine {engine} --out out --program", command).Succeeded();
        AssertExact("out");
        Assert.Equal("", _scratch.Read("out/program.log"));
    }

    [Fact]
    public void The_example_in_c_sharp_finds_them_despite_loss()
    {
        _scratch.Nfa($"run s.yaml --program {AppContext.BaseDirectory}LocalFit.dll --loss 0.05 --out out").Succeeded();
        AssertExact("out");
    }

    [Theory]
    [InlineData("throw", "it threw InvalidOperationException: planted")]
    [InlineData("exit", "the process was ended")]
    [InlineData("hang", "it has not answered in 1 s")]
    public void A_failure_exits_with_2_and_keeps_the_trace(string misdeed, string cause)
    {
        Outcome run = _scratch.NfaProcess(
            $"run s.yaml --program {Programs}:Failing --program-option misdeed={misdeed} --deadline 1s --out out"
        );
        Assert.Equal(2, run.Code);
        Assert.Contains($"at node 'n3', on its timer with tag 5, at 0.05 s: {cause}", run.Errors);
        Assert.InRange(_scratch.CountLines("out/trace.csv"), 3, 10);
        Assert.False(File.Exists(_scratch["out/model.json"]));
    }

    [Fact]
    public void Neither_a_scenario_nor_an_output_folder_starts_a_program()
    {
        _scratch.Write("bad.yaml", "generate: {}\nsolver: {method: program, program: touch made}\n");
        Assert.Contains("a scenario cannot start a program", _scratch.Nfa("run bad.yaml --out a").Errors);

        Assert.Equal(2, _scratch.Nfa("run s.yaml --out b --program", "touch made").Code);
        File.Delete(_scratch["made"]);
        Assert.Contains("Give --program again", _scratch.Nfa("resume b").Errors);
        Assert.False(File.Exists(_scratch["made"]));
        _scratch.Nfa($"resume b --program {Programs}:Averaging").Succeeded();
    }

    [Theory]
    [InlineData(
        "sweep: {solver.method: [newton], solver.program-option: [beats=1, beats=2]}",
        "newton newton program program"
    )]
    [InlineData("cases: [{name: old, solver: {method: paper, max-iterations: 2}}]", "paper program")]
    [InlineData("cases: [{name: clean}, {name: lossy, network: {loss: 0.1}}]", "program program")]
    public void A_program_joins_the_methods_that_a_scenario_compares(string more, string methods)
    {
        _scratch.Write("s.yaml", Scenario + more);
        _scratch.Nfa($"run s.yaml --program {Programs}:Averaging --out out").Succeeded();
        Assert.Equal(
            methods.Split(' '),
            Directory
                .GetDirectories(_scratch["out/runs"])
                .Order()
                .Select(run => (string)_scratch.Json($"{run}/summary.json")["method"])
        );
    }

    [Theory]
    [InlineData("--method program", "needs a program")]
    [InlineData("--program PROGRAMS", "Name one of them")]
    [InlineData("--program absent.dll", "does not exist")]
    [InlineData("--program PROGRAMS:Averaging --method paper", "cannot go with the method 'paper'")]
    [InlineData("--program PROGRAMS:Averaging --bias", "--bias cannot go with a node program")]
    [InlineData("--program PROGRAMS:Averaging --program-option beats", "must be KEY=VALUE")]
    [InlineData("--program cat --engine cluster --workers 1", "only a C# program")]
    public void Bad_usage_is_refused_and_leaves_nothing(string flags, string expected)
    {
        Outcome run = _scratch.Nfa($"run s.yaml {flags.Replace("PROGRAMS", Programs)} --out out");
        Assert.Equal(2, run.Code);
        Assert.Contains(expected, run.Errors);
        Assert.False(Directory.Exists(_scratch["out"]));
    }

    private void AssertExact(string folder)
    {
        var summary = _scratch.Json($"{folder}/summary.json");
        Assert.InRange((double)summary["truth"]["weightError"], 0, 1e-9);
        Assert.InRange((double)summary["nmse"], 0, 1e-18);
        Assert.InRange((double)summary["disagreement"], 0, 1e-9);
    }

    [Fact]
    public void A_program_brings_its_own_packages()
    {
        Outcome run = _scratch.Run(
            Repository.Nfa,
            "run",
            "s.yaml",
            "--program",
            $"{Programs}:WithPackage",
            "--out",
            "out"
        );

        Assert.Contains("vectors is 5.", run.Succeeded().Output);
    }
}
