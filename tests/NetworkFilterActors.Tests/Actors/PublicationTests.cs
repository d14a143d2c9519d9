using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class PublicationTests
{
    [Fact]
    public void An_iteration_has_the_same_row_under_any_delay()
    {
        (int, long?, long, double)[] Rows(NetworkOptions network) =>
            [.. Run(new(20), network).Trace.Select(row => (row.Iteration, row.Round, row.Bytes, row.Metrics["step"]))];
        (int, long?, long, double)[] expected =
        [
            .. Enumerable.Range(1, 20).Select(step => (step, (long?)step, step * 6L * 32, 1.0 * step)),
        ];
        Assert.Equal(expected, Rows(new()));
        Assert.Equal(expected, Rows(new() { Jitter = TimeSpan.FromMilliseconds(30) }));
    }

    [Fact]
    public void A_long_trace_is_thinned_and_keeps_its_end()
    {
        int[] iterations = [.. Run(new(5000)).Trace.Select(row => row.Iteration)];
        Assert.Equal(Enumerable.Range(1, 1000), iterations[..1000]);
        Assert.InRange(iterations.Length, 1010, 1100);
        Assert.Equal(5000, iterations[^1]);
    }

    [Fact]
    public void The_most_iterations_end_an_endless_loop()
    {
        FitResult result = Run(new(int.MaxValue), maxIterations: 7);
        Assert.Equal(
            (StopReason.MaxIterations, 7, 7),
            (result.Best.StopReason, result.Trace.Count, result.Program.Metrics["step"])
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void They_are_refused_for_a_program_that_names_none() =>
        Assert.Contains(
            "--max-iterations",
            Assert.Throws<InputException>(() => Run(new(3) { Names = false }, maxIterations: 7)).Message
        );

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void Nodes_that_wait_for_one_that_has_ended_are_named(double loss)
    {
        FitResult result = Run(
            new(20) { Quitter = "0" },
            new() { Faults = [new(FaultKind.Loss) { Probability = loss }] }
        );
        Assert.Equal(StopReason.Deadlock, result.Best.StopReason);
        Assert.Equal(["1", "2", "3"], result.Program.UnfinishedNodes);
        Assert.Contains(result.Warnings, warning => warning.Contains("still waiting at the end: '1', '2'"));
    }

    [Fact]
    public void Going_on_without_a_dead_neighbour_is_a_warning()
    {
        FitResult result = Run(new(20), new() { Faults = [new(FaultKind.Death) { Nodes = ["0"], FromRound = 5 }] });
        Assert.Equal(20, result.Trace.Count);
        Assert.Contains(result.Warnings, warning => warning.Contains("without values that were to be resent: '1'."));
    }

    [Theory]
    [InlineData(1e308, "the limit is")]
    [InlineData(1e59, "too large to be scored")]
    public void An_estimate_too_large_to_score_is_a_failure(double size, string cause)
    {
        var script = new Script { OnStart = node => node.Publish([size], [1, 1, 1, size]) };
        Assert.Contains(cause, Assert.Throws<ProgramException>(() => script.Run(Script.Path(2), new())).Message);
    }

    private static FitResult Run(Plan plan, NetworkOptions network = null, int? maxIterations = null)
    {
        double[][] signals =
        [
            [1, 2, 0],
            [3, 1, 1],
            [0, 2, 5],
            [1, 1, 4],
        ];
        var options = new FitOptions
        {
            Program = UserProgram.Of(() => new Stepping(plan)),
            MaxIterations = maxIterations,
        };
        return OnNetwork.Fit(
            Problem.FromPairs(Script.Path(4), signals, signals),
            options,
            new SimulatedEngine(network ?? new())
        );
    }

    private sealed record Plan(int Steps, string Quitter = null, bool Names = true);

    private sealed class Stepping(Plan plan) : RoundProgram
    {
        protected override IEnumerable<NodeExchange> Run(Node node)
        {
            for (int step = 1; step <= (node.Facts.Name == plan.Quitter ? 3 : plan.Steps); step++)
            {
                yield return node.Exchange([step]);
                node.Publish(
                    new()
                    {
                        Metrics = new Dictionary<string, double> { ["step"] = step },
                        Iteration = plan.Names ? step : null,
                    }
                );
            }
        }
    }
}
