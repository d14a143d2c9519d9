using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class AdviceTests : IDisposable
{
    private const string Pairs = "--x c/x.csv --y c/y.csv";
    private const string Plain = "--order 1 --shift laplacian --validation 0";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("--order 1 --bias", Pairs, Plain, "--bias")]
    [InlineData("--order 1 --lags 2", Pairs, Plain, "--lags auto")]
    [InlineData("--order 1 --lags 2", Pairs, Plain + " --drop-gaps", null)]
    [InlineData("--order 3", Pairs, Plain, "--order auto and --shift auto")]
    [InlineData("--order 1 --shift directed --taps 0,1", Pairs, Plain, "--widen")]
    [InlineData("--order 1 --season 12", "--series c/series.csv", Plain, "--widen")]
    public void Each_piece_is_accepted_and_the_one_of_its_kind_helps(
        string made,
        string signals,
        string own,
        string helps
    )
    {
        _scratch
            .Nfa(
                $"generate --nodes 8 --degree 3 --samples 300 {(signals == Pairs ? "--snr-db 30" : "")} {made} --out c"
            )
            .Succeeded();
        (string verdict, string advice, double nmse) = Fit($"{signals} {own}");
        Assert.Equal("doubtful", verdict);
        Assert.Contains(helps ?? "", advice);

        foreach (
            string piece in Regex
                .Match(advice, @"Try (.*)\.$")
                .Groups[1]
                .Value.Split(", or ", StringSplitOptions.RemoveEmptyEntries)
        )
        {
            string added = string.Join(' ', Regex.Matches(piece.Split(" without ")[0], @"--[a-z-]+( auto| \d+)?"));
            string kept = piece.EndsWith("without --validation 0") ? own.Replace("--validation 0", "") : own;
            kept =
                added.Contains("--order") || added == "--widen"
                    ? kept.Replace("--order 1 --shift laplacian", "")
                    : kept;
            double after = Fit($"{signals} {kept} {added}").Nmse;
            Assert.True(helps is null || !piece.StartsWith(helps) || after < 0.8 * nmse, piece);
        }
    }

    [Fact]
    public void A_late_drive_is_named_with_its_delay()
    {
        _scratch.CopyIn(Repository.Fixture("cases/drive-dead-time"));
        const string Command =
            "fit --graph edges.csv --series series.csv --drive heater.csv --engine direct --force --out o";
        Assert.Contains("A drive acts about 3 rows later", _scratch.Nfa($"{Command} {Plain}").Succeeded().Output);
        Assert.DoesNotContain("model holds.", _scratch.Nfa($"{Command} --widen").Succeeded().Output.Split('\n')[0]);
    }

    private (string Verdict, string Advice, double Nmse) Fit(string flags)
    {
        _scratch.Nfa($"fit --graph c/edges.csv {flags} --engine direct --force --out o").Succeeded();
        System.Text.Json.Nodes.JsonNode summary = _scratch.Json("o/summary.json");
        return ((string)summary["verdict"], (string)summary["verdictAdvice"], (double)summary["nmse"]);
    }
}
