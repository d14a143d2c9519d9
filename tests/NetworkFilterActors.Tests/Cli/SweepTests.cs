using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class SweepTests
{
    private const string Small =
        "engine: simulated\ngenerate: {nodes: 8, samples: 40, order: 1, snr-db: 30}\n"
        + "solver: {order: 1, shift: laplacian}\n";

    [Fact]
    public void Runs_side_by_side_give_the_same_results_and_lines_in_the_same_order()
    {
        using var scratch = new Scratch();
        scratch.Write("s.yaml", Small + "repeats: 2\nsweep: {network.loss: [0.3, 0]}\nexpect: {nmse: {max: 0}}");
        (string Shown, string Table, string Curves) Run(int jobs)
        {
            Outcome run = scratch.Nfa($"run s.yaml --jobs {jobs} --out out --force");
            string[][] rows = [.. File.ReadLines(scratch["out/results.csv"]).Select(line => line.Split(','))];
            int realTime = Array.IndexOf(rows[0], "seconds");
            return (
                run.Output + Regex.Replace(run.Errors, @"information: \d+ s .*\n", ""),
                string.Join(',', rows.SelectMany(row => row.Where((_, column) => column != realTime))),
                scratch.Read("out/curves.csv")
            );
        }

        Assert.Equal(Run(jobs: 1), Run(jobs: 3));
    }

    [SkippableFact]
    public void A_sweep_outlives_a_run_whose_program_diverges()
    {
        Skip.If(Python.IsMissing, Python.Needs);
        using var own = new Fixture("sweep-diverges");

        Outcome run = own.Files.Nfa("run s.yaml --out out --program", $"{Python.Path} descend.py");

        string[] rows = File.ReadAllLines(own.Files["out/results.csv"])[1..];
        Assert.Equal(2, run.Code);
        Assert.Equal(["finished", "failed", "finished"], rows.Select(row => row.Split(',')[3]));
        Assert.Contains("The program failed at node", rows[1]);
        Assert.Contains("did not finish. The program failed", own.Files.Read("out/report.html"));
    }

    [Fact]
    public void A_failed_run_keeps_its_curve_so_far()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "s.yaml",
            Small + "cases: [{name: whole}, {name: cut, faults: [{kind: outage, from-round: 12}]}]"
        );
        Assert.Equal(3, scratch.Nfa("run s.yaml --out out").Code);
        Assert.Contains(File.ReadLines(scratch["out/curves.csv"]), row =>
            row.StartsWith("cut,0,newton", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_sweep_of_watches_has_its_table_and_its_report()
    {
        using var scratch = new Scratch();
        scratch.Write(
            "s.yaml",
            Small.Replace("samples: 40", "samples: 300, change: cut, stream-rows: 600")
                + "sweep: {network.loss: [0, 0.1]}"
        );
        Assert.Contains("change named after", scratch.Nfa("run s.yaml --out out").Succeeded().Output);
        Assert.Matches(@"delay_rows.*\n,0,0,600,1,0,\d+,.*\n,0.1,0,600,1,0,\d+,", scratch.Read("out/results.csv"));
        Assert.Contains("runs/002_0.1_seed0/report.html", scratch.Read("out/report.html"));
    }

    [Fact]
    public void A_control_character_in_a_name_becomes_a_space()
    {
        using var scratch = new Scratch();
        scratch.Write("s.yaml", Small + "name: \"a\\x01\"\ncases: [{name: \"one\\x01two\"}, {name: \"\\uFFFE\\e\"}]");
        Assert.Contains("one two", scratch.Nfa("run s.yaml --out out --junit j.xml").Succeeded().Output);
    }

    [Fact]
    public void A_file_of_links_with_one_row_for_each_edge_gets_a_warning()
    {
        using var own = new Fixture("links-one-row-per-edge");
        Outcome run = own.Run(
            "fit --graph edges.csv --x x.csv --y y.csv --order 1 --shift laplacian "
                + "--radio 802.15.4 --links links.csv --out out"
        );
        Assert.Contains(
            "links.csv lacks 4 of the 8 directions of the edges. Those are taken to deliver everything",
            run.Errors
        );
    }
}
