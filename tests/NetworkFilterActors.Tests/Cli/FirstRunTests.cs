using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>What a newcomer sees in the terminal.</summary>
public sealed class FirstRunTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_tour_ends_with_one_small_table_in_which_the_default_is_exact_under_faults_too()
    {
        Outcome tour = _scratch.Nfa("run tour --out out").Succeeded();

        string[] lines = tour.Output.TrimEnd().Split('\n');
        Assert.Equal(6, lines.Length);
        Assert.Matches(@"^the default solver +holds +\S+e-\d\d +\S+e-(0?9|1\d) ", lines[2]);
        Assert.EndsWith("out/report.html.", lines[^2]);
        Assert.Matches(@"^(\d+) of \1 expectations met", lines[^1]);
        Assert.DoesNotContain("warning:", tour.Errors);
        Assert.Single(
            Directory
                .GetFiles(_scratch["out/runs"], "model.json", SearchOption.AllDirectories)
                .Where(path => !path.Contains("paper"))
                .Select(File.ReadAllText)
                .Distinct()
        );
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("forecast")]
    [InlineData("run")]
    public void Help_begins_with_ten_options_and_then_has_all_the_rest(string command)
    {
        string[] groups = _scratch.Nfa($"{command} --help").Succeeded().Output.Split("\n\n");

        string first = groups.First(group => group.Contains("  --"));
        Assert.StartsWith("The options that most people need", first);
        Assert.Equal(10, Regex.Count(first, "^  --", RegexOptions.Multiline));
        Assert.All(["--survive", "--certificate", "--resume", "--rho"], flag =>
            Assert.Contains($"  {flag} ", string.Concat(groups))
        );
    }

    [SkippableFact]
    public void A_terminal_shows_the_phase_the_start_and_the_time_and_then_the_verdict_before_any_warning()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "Needs util-linux's script.");
        _scratch.Write(
            "run.yaml",
            "generate: {order: 2}\nnetwork: {latency: 20ms}\n"
                + "solver: {order: 2, shift: laplacian, method: paper, starts: [L], max-iterations: 8}\n"
        );

        string screen = _scratch
            .Run("env", "TERM=xterm", "script", "-qec", $"stty cols 100; '{Repository.Nfa}' run run.yaml", "/dev/null")
            .Succeeded()
            .Output;

        Assert.Matches(@"0:\d\d.*fitting.*NMSE \S+, lowest \S+  L, iteration \d", screen);
        Assert.InRange(
            screen.IndexOf("Verdict:", StringComparison.Ordinal),
            1,
            screen.IndexOf("warning:", StringComparison.Ordinal)
        );
    }
}
