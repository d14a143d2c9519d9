using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ResumeTests : IDisposable
{
    private const string Fit =
        "fit --graph case/edges.csv --x case/x.csv --y case/y.csv --order 2 --shift laplacian --method paper "
        + "--starts L,A --max-iterations 25";

    private readonly Scratch _scratch = new();

    public ResumeTests()
    {
        _scratch.Nfa("generate --nodes 12 --samples 60 --order 2 --snr-db 20 --out case").Succeeded();
        _scratch.Nfa($"{Fit} --engine direct --out whole").Succeeded();
    }

    public void Dispose() => _scratch.Dispose();

    [LinuxTheory]
    [InlineData("TERM", 3)]
    [InlineData("KILL", 137)]
    public void A_stopped_run_resumes_to_the_same_bytes_without_redoing_iterations(string signal, int code)
    {
        int finished = Interrupt(signal, code);
        AssertResumes();
        Assert.InRange((int)_scratch.Json("out/summary.json")["resumedIterations"], finished, finished + 1);
    }

    [Fact]
    public void A_search_among_wider_models_resumes_to_the_same_bytes()
    {
        const string Widen =
            "fit --graph wide/edges.csv --x wide/x.csv --y wide/y.csv --widen --max-order 2 --random-starts 0";
        _scratch.Nfa("generate --nodes 10 --samples 100 --order 1 --inverse --snr-db 40 --out wide").Succeeded();
        _scratch.Nfa($"{Widen} --engine direct --out unbroken").Succeeded();
        using (Running fit = _scratch.Begin($"{Widen} --engine simulated --out out"))
        {
            fit.WaitUntil(() =>
                _scratch.CountLines("out/trace.csv") > 0 && _scratch.Read("out/trace.csv").Contains("[inverse]")
            );
        }

        _scratch.Nfa("resume out --engine direct").Succeeded();
        Assert.Equal(_scratch.Read("unbroken/model.json"), _scratch.Read("out/model.json"));
    }

    [Fact]
    public void The_resume_flag_starts_a_new_job_keeps_a_finished_one_and_refuses_another()
    {
        const string Job = "run crashes --max-iterations 2 --out same --resume";
        _scratch.Nfa(Job).Succeeded();
        string summary = _scratch.Read("same/summary.json");

        Assert.DoesNotContain("Fitting", _scratch.Nfa(Job).Succeeded().Errors);
        Assert.Equal(2, _scratch.Nfa($"{Job} --seed 1").Code);
        Assert.Equal(summary, _scratch.Read("same/summary.json"));
    }

    [LinuxFact]
    public void A_torn_checkpoint_falls_back_to_the_one_before_and_changed_input_is_refused()
    {
        Stop();
        File.WriteAllBytes(_scratch["out/checkpoint.bin"], File.ReadAllBytes(_scratch["out/checkpoint.bin"])[..500]);
        string edges = _scratch.Read("case/edges.csv");
        _scratch.Write("case/edges.csv", edges + "n0,n1\n");
        Outcome refused = _scratch.Nfa("resume out");
        Assert.Equal(2, refused.Code);
        Assert.Contains("edges.csv has changed", refused.Errors);

        _scratch.Write("case/edges.csv", edges);
        Assert.Contains("torn", AssertResumes().Errors);
        Assert.InRange((int)_scratch.Json("out/summary.json")["resumedIterations"], 5, 100);
    }

    [Fact]
    public void A_fault_that_never_heals_exits_with_3_and_a_checkpoint()
    {
        _scratch.Write(
            "cut.yaml",
            """
            engine: simulated
            data: {graph: case/edges.csv, x: case/x.csv, y: case/y.csv}
            solver: {order: 2, shift: laplacian, method: paper, starts: [L, A], max-iterations: 25}
            faults: [{kind: partition, nodes: [n3], from-round: 30}]
            """
        );
        Outcome outcome = _scratch.Nfa("run cut.yaml --out out");
        Assert.Equal(3, outcome.Code);
        Assert.Contains("coordinator -> n3", outcome.Errors);
        Assert.Equal(3, _scratch.Nfa("resume out --keep-faults").Code);
        AssertResumes();
    }

    [LinuxFact]
    public void A_full_disk_is_a_clear_error_and_the_run_resumes()
    {
        Skip.IfNot(File.Exists("/dev/full"), "Needs /dev/full.");
        Stop();
        File.CreateSymbolicLink(_scratch["out/checkpoint.bin.partial"], "/dev/full");
        Outcome outcome = _scratch.Nfa("resume out");
        Assert.Equal(3, outcome.Code);
        Assert.Contains("No space left", outcome.Errors);
        AssertResumes();
    }

    [Theory]
    [InlineData("format-1")]
    [InlineData("format-2")]
    [InlineData("format-3")]
    [InlineData("format-4")]
    [InlineData("run-format-2")]
    public void An_interrupted_run_of_each_format_still_resumes(string format)
    {
        Directory.CreateDirectory(_scratch["old"]);
        Array.ForEach(["run.json", "checkpoint.bin"], name =>
            File.Copy(Repository.Fixture($"{format}/{name}"), _scratch[$"old/{name}"])
        );
        _scratch.Nfa("resume old").Succeeded();
        var summary = _scratch.Json("old/summary.json");
        Assert.Equal(4, (int)summary["resumedIterations"]);
        Assert.InRange((double)summary["truth"]["weightError"], 0, 1e-6);
    }

    /// <summary>
    /// Returns the iterations in the trace. The delay only slows the run enough to be caught halfway.
    /// </summary>
    private int Interrupt(string signal, int code)
    {
        using Child run = _scratch.Start($"{Fit} --delay 8ms --out out");
        run.WaitUntil(() => _scratch.CountLines("out/trace.csv") > 8);
        Child.Signal(run.Id, signal);
        Assert.Equal(code, run.Wait().Code);
        Assert.False(File.Exists(_scratch["out/model.json"]));
        return _scratch.CountLines("out/trace.csv") - 1;
    }

    private void Stop()
    {
        using Running run = _scratch.Begin($"{Fit} --delay 8ms --out out");
        run.WaitUntil(() => _scratch.CountLines("out/trace.csv") > 8);
        Assert.Equal(3, run.Stop().Code);
    }

    private Outcome AssertResumes()
    {
        Outcome outcome = _scratch.Nfa("resume out").Succeeded();
        IEnumerable<string> Trace(string folder) =>
            File.ReadLines(_scratch[$"{folder}/trace.csv"]).Select(line => string.Join(',', line.Split(',')[..3]));
        Assert.Equal(_scratch.Read("whole/model.json"), _scratch.Read("out/model.json"));
        Assert.Equal(Trace("whole"), Trace("out"));
        return outcome;
    }
}
