using NetworkFilterActors.Programs;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Programs that break the protocol or leave things behind.</summary>
public sealed class MisbehaviourTests : IDisposable
{
    private const string Loop = "for line in sys.stdin:\n    print('{}', flush=True)";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [LinuxTheory]
    [InlineData("print('starting up')\n" + Loop, "is not valid JSON: 'starting up'")]
    [InlineData("for line in sys.stdin:\n    print('{}')", "not flushed")]
    public void The_error_names_the_real_cause(string body, string cause) => Assert.Contains(cause, Run(body).Errors);

    [LinuxFact]
    public void A_child_that_has_left_the_program_is_ended_too()
    {
        Run("import os\nos.system('sleep 600 >/dev/null 2>&1 </dev/null & echo $! > child')\n" + Loop).Succeeded();
        string folder = $"/proc/{_scratch.Read("child").Trim()}";
        Assert.True(SpinWait.SpinUntil(() => _scratch.Run("grep", "-q", "sleep", $"{folder}/cmdline").Code != 0, 5000));
    }

    [LinuxFact]
    public void The_line_protocol_has_exchanges_metrics_and_timers_that_can_be_cancelled()
    {
        Run(
                """
                import json
                for event in map(json.loads, sys.stdin):
                    if event["event"] == "start":
                        each = [[int(name[1:])] for name in event["neighbours"]]
                        answer = {"exchange": {"each": each, "bits": 4}, "timers": [{"after": 100, "tag": 1}]}
                    else:
                        [[own]] = {tuple(values) for values in event["heard"].values()}
                        answer = {"cancel": [1], "estimate": {"metrics": {"own": own}, "iteration": event["round"]}}
                    print(json.dumps(answer), flush=True)
                """
            )
            .Succeeded();
        var summary = _scratch.Json("out/summary.json");
        Assert.Equal((1.5, 0.001), ((double)summary["metrics"]["own"], (double)summary["virtualSeconds"]));
        Assert.Equal(8 * 25, (int)summary["traffic"]["bytes"]);
    }

    [Fact]
    public void A_full_log_keeps_its_beginning_and_its_end()
    {
        using var file = new StringWriter { NewLine = "\n" };
        var log = new ProgramLog(file, mostLetters: 10);
        log.Read(new StringReader(string.Join('\n', Enumerable.Range(0, 1000))));
        log.Close();
        Assert.StartsWith("0\n1\n2\n3\n4\n[The log is full: 895 lines are left out.]\n900\n", file.ToString());
        Assert.EndsWith("\n999\n", file.ToString());
    }

    private Outcome Run(string body)
    {
        Skip.If(Python.IsMissing, Python.Needs);
        _scratch.Write("s.yaml", "engine: simulated\ngenerate: {graph: ring, nodes: 4, samples: 9, order: 1}");
        _scratch.Write("node.py", $"import sys\n{body}\n");
        return _scratch.Nfa("run s.yaml --deadline 2s --out out --program", $"{Python.Path} -E node.py");
    }
}
