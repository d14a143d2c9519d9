using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public sealed class LineProtocolTests : IDisposable
{
    private const string Python = "/usr/bin/python3";

    private static readonly Problem Path = Problem.FromPairs(
        Graph.FromEdges(3, [(0, 1), (1, 2)]),
        [
            [1, 2],
            [3, double.NaN],
            [5, 6],
        ],
        [
            [2, 1],
            [4, 3],
            [double.NaN, 5],
        ]
    );

    private readonly Scratch _scratch = new();
    private readonly StringWriter _log = new();

    public void Dispose()
    {
        _scratch.Dispose();
        _log.Dispose();
    }

    [LinuxFact]
    public async Task The_events_are_those_of_the_manual_and_every_key_of_an_answer_is_obeyed()
    {
        FitResult fit = await Run(
            """
            print(line, end="", file=sys.stderr)
            answer = {}
            if e["event"] == "start" and e["node"] == "1":
                answer = {"send": [{"to": "0", "tag": 7, "values": [0.5]}, {"values": []}]}
                answer["timers"] = [{"after": 2, "tag": 3}]
            if e["event"] == "timer":
                answer = {"estimate": {"weights": {"0": 4, "2": 2}, "taps": [1, -0.25]}, "store": [9]}
            print(json.dumps(answer), flush=True)
            """
        );
        string[] events = _log.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(7, events.Length);
        Assert.Contains("""{"event":"message","node":"0","time":0.001,"from":"1","tag":7,"values":[0.5]}""", events);
        Assert.Equal("""{"event":"timer","node":"1","time":2,"tag":3}""", events[^1]);
        Assert.Matches(
            """^\{"event":"start","node":"1","time":0,"neighbours":\["[02]","[02]"\],"x":\[3,null\],"y":\[4,3\],"""
                + """.order":1,"shift":"laplacian","seed":\d+,"options":\{"step":"0.1"\},"stored":null\}$""",
            events.First(line => line.Contains("\"node\":\"1\""))
        );
        Assert.Equal([4, 2, 1, -0.25], fit.Model.Weights.Concat(fit.Model.Taps));
        Assert.Equal((3, 3 * 24 + 8), (fit.Statistics.Traffic.Messages, fit.Statistics.Traffic.Bytes));
    }

    [LinuxTheory]
    [InlineData("1 / 0", "it exited with code 1, without an answer.*ZeroDivisionError")]
    [InlineData("sys.exit()", "it exited with code 0")]
    [InlineData("time.sleep(600)", "it has not answered in 3 s")]
    [InlineData("say('hello')", "is not valid JSON: 'hello'")]
    [InlineData("say(json.dumps({'store': [float('nan')]}))", "holds NaN")]
    [InlineData("say(json.dumps({'store': [None]}))", "'store' has null in place of a finite number")]
    [InlineData("say(json.dumps({'sends': []}))", "has the key 'sends'")]
    [InlineData("say(json.dumps({'send': [{'to': '0'}]}))", "it sent to '0', which is not one of its neighbours")]
    [InlineData("say(json.dumps({'timers': [{'after': 1, 'tag': 0.5}]}))", "'tag' has 0.5")]
    [InlineData("say('{}\\n{}')", "more than one line")]
    public async Task A_failure_names_the_node_and_leaves_no_process(string misdeed, string expected)
    {
        ProgramException failure = await Assert.ThrowsAsync<ProgramException>(() =>
            Run(
                $$"""
                open("{{_scratch["id"]}}", "w").write(str(os.getpid()))
                say = lambda text: print(text, flush=True)
                {{misdeed}} if e["node"] == "2" else say("{}")
                """
            )
        );
        Assert.Matches($"(?s)at node '2', on its start.*{expected}", failure.Message);
        Assert.False(Directory.Exists($"/proc/{_scratch.Read("id")}"));
    }

    [Fact]
    public async Task A_command_is_not_given_to_a_shell()
    {
        var options = new FitOptions { Program = UserProgram.FromCommand([$"touch {_scratch["made"]}"]) };
        InputException failure = await Assert.ThrowsAsync<InputException>(() =>
            Identification.FitAsync(Path, options, new SimulatedEngine())
        );
        Assert.StartsWith("Cannot start the program", failure.Message);
        Assert.False(File.Exists(_scratch["made"]));
    }

    private Task<FitResult> Run(string body)
    {
        Skip.IfNot(File.Exists(Python), "needs Python");
        string script = _scratch.Write(
            "program.py",
            $"import json, os, sys, time\nfor line in sys.stdin:\n e = json.loads(line)\n {body.Replace("\n", "\n ")}\n"
        );
        var options = new FitOptions
        {
            Program = UserProgram.FromCommand([Python, script], _log),
            ProgramOptions = new Dictionary<string, string> { ["step"] = "0.1" },
        };
        return Identification.FitAsync(
            Path,
            options,
            new SimulatedEngine(new() { Deadline = TimeSpan.FromSeconds(3) })
        );
    }
}
