using System.Text;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public class ScenarioTests
{
    private static readonly string EveryKey = File.ReadAllText(Repository.Fixture("format-1/scenario.yaml"));

    [Fact]
    public void Format_1_opens_whole()
    {
        List<PlannedRun> runs = Plan(EveryKey);
        RunSettings first = runs[0].Settings;
        RunSettings last = runs[^1].Settings;
        Assert.Equal(3 * 2 * 2, runs.Count);
        Assert.Equal((3, 4), (first.Fit.Seed, last.Fit.Seed));
        Assert.Equal((0.1, 0.3), (first.Network.Faults[0].Probability, last.Network.Faults[0].Probability));
        Assert.Equal(
            Enum.GetValues<FaultKind>().Where(kind => kind <= FaultKind.CutWorker),
            first.Network.Faults.Select(fault => fault.Kind)
        );
        Assert.Equal(
            (250e3, TimeSpan.FromMicroseconds(500), TimeSpan.FromMinutes(2)),
            (first.Network.Bandwidth.Value, first.Network.Jitter, first.Network.HopDeadline.Value)
        );
        Assert.Equal(
            (GraphKind.StochasticBlock, Path.Combine("folder", "s.csv")),
            (first.Generate.Kind, last.Files.Series)
        );
    }

    [Fact]
    public void Every_shipped_scenario_is_valid() =>
        Assert.All(ScenarioSource.BuiltIn, name => Assert.NotEmpty(Plan(ScenarioSource.Read(name))));

    [Fact]
    public void The_manual_lists_every_key()
    {
        string manual = string.Concat(
            Directory
                .GetFiles(Path.Combine(Repository.Root, "docs"), "*.md", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
        );
        Assert.All(
            RunSettingsTable.All.Select(setting => setting.Key).Concat(FaultTable.All.Select(setting => setting.Key)),
            key => Assert.Matches($"`(--)?{key.Split('.')[^1]}[` ]", manual)
        );
    }

    [Theory]
    [InlineData("seed: 1\nsolver:\n  ordre: 3", "line 3: unknown key 'solver.ordre' (did you mean 'solver.order'?)")]
    [InlineData("seed: 1\nloss: 0.1", "line 2: unknown key 'loss' (did you mean 'network.loss'?)")]
    [InlineData("solvr:\n  order: 3", "line 1: unknown section 'solvr' (did you mean 'solver'?)")]
    [InlineData("solver:\n  method: best", "line 2: method is 'best', but must be one of newton, paper")]
    [InlineData("generate:\n  order: 99\nsolver:\n  order: 3", "line 2: order is 99")]
    [InlineData("solver:\n  order: 3\n  holdout: 0,2", "line 3: holdout is '0,2'")]
    [InlineData("faults:\n  - kind: loss\n    probability: 7", "line 3: probability is 7")]
    [InlineData("faults:\n  - kind: crash\n    probability: 0.1", "line 3: 'probability' does not apply")]
    [InlineData("sweep:\n  network.loss:\n    - 0.1\n    - 3", "line 4: loss is 3")]
    [InlineData("seed: 1\nseed: 2", "line 2")]
    [InlineData("seed: [1\nengine: direct", "not valid YAML")]
    [InlineData("format: 2", "newer nfa")]
    public void An_error_names_its_line(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Plan(text)).Message);

    [Fact(Timeout = 600_000)]
    public Task Damage_ends_in_a_plan_or_a_clear_error() =>
        Task.Run(() =>
            Assert.All(Mutations.Of(Encoding.UTF8.GetBytes(EveryKey)), copy =>
                Assert.True(
                    Record.Exception(() => Plan(Encoding.UTF8.GetString(copy.Bytes))) is var failure
                        && failure is null or InputException,
                    $"Seed {copy.Seed}: {failure}"
                )
            )
        );

    private static List<PlannedRun> Plan(string text) => new ScenarioReader("test.yaml", "folder").Read(text).Plan([]);
}
