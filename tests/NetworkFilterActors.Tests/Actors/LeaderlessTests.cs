using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class LeaderlessTests
{
    [Theory]
    [InlineData(FitMethod.Diffusion, ShiftFamily.Laplacian, 0)]
    [InlineData(FitMethod.Diffusion, ShiftFamily.Adjacency, 0.1)]
    [InlineData(FitMethod.Tracking, ShiftFamily.Adjacency, 0)]
    [InlineData(FitMethod.Tracking, ShiftFamily.Laplacian, 0.3)]
    public async Task A_method_finds_the_weights_with_no_coordinator_and_no_resend(
        FitMethod method,
        ShiftFamily shift,
        double loss
    )
    {
        SyntheticCase made = Make(shift);
        FitResult fit = await Fit(made, method, new() { Faults = [new(FaultKind.Loss) { Probability = loss }] });
        Assert.InRange(Measured.Error(made.Truth, fit), 0, 0.03);
        Assert.InRange(fit.Disagreement.Value, 0, 0.01);
        Assert.Equal((0, 0), (fit.Statistics.Traffic.CoordinatorBytes, fit.Statistics.Faults.Resends));
    }

    [Theory]
    [InlineData(FitMethod.Diffusion)]
    [InlineData(FitMethod.Tracking)]
    public async Task It_goes_on_past_crashes_and_a_death(FitMethod method)
    {
        SyntheticCase made = Make(ShiftFamily.Laplacian);
        Fault[] faults =
        [
            new(FaultKind.Crash)
            {
                Count = 3,
                FromRound = 20,
                ToRound = 60,
                Duration = TimeSpan.FromSeconds(20),
            },
            new(FaultKind.Death) { Nodes = ["n3"], FromRound = 10 },
        ];
        FitResult fit = await Fit(made, method, new() { Faults = faults });
        Assert.Equal(["n3"], fit.LostNodes);
        Assert.InRange(Measured.Error(made.Truth, fit), 0, 0.15);
    }

    [Fact]
    public async Task Without_loss_the_model_is_the_same_on_real_threads_and_slow_links()
    {
        SyntheticCase made = Make(ShiftFamily.Laplacian, order: 2);
        FitResult simulated = await Fit(made, FitMethod.Diffusion, new());
        FitResult slow = await Fit(made, FitMethod.Diffusion, new() { Bandwidth = 2000 });
        FitResult real = await Identification.FitAsync(
            made.Problem,
            Options(made, FitMethod.Diffusion),
            new ActorEngine()
        );
        Assert.Equal(simulated.Model.Weights, slow.Model.Weights);
        Assert.Equal(simulated.Model.Weights, real.Model.Weights);
        Assert.InRange(slow.Statistics.Traffic.Bytes, 0, 1.05 * simulated.Statistics.Traffic.Bytes);
    }

    [Fact]
    public async Task Gaps_in_the_signals_are_left_out()
    {
        SyntheticCase made = Make(ShiftFamily.Adjacency);
        var random = new SeededRandom(1);
        foreach (double[] signal in made.Problem.X.Concat(made.Problem.Y))
        {
            Enumerable.Range(0, 8).ToList().ForEach(_ => signal[random.Next(signal.Length)] = double.NaN);
        }

        Assert.InRange(Measured.Error(made.Truth, await Fit(made, FitMethod.Tracking, new())), 0, 0.05);
    }

    [Fact]
    public async Task An_estimate_that_leaves_a_pattern_in_the_residual_is_doubted()
    {
        SyntheticCase made = Make(ShiftFamily.Laplacian, order: 2);
        FitResult fit = await Identification.FitAsync(
            made.Problem,
            Options(made, FitMethod.Diffusion) with
            {
                Order = 1,
            },
            new SimulatedEngine()
        );
        Assert.Equal(VerdictKind.Doubtful, fit.Verdict.Kind);
        Assert.Contains("--initial", fit.Verdict.Advice);
    }

    private static SyntheticCase Make(ShiftFamily shift, int order = 1) =>
        SyntheticCase.Generate(
            new CaseOptions
            {
                Nodes = 14,
                Degree = 4,
                Samples = 1600,
                Shift = shift,
                Taps = order == 1 ? [1, -0.7] : [1, 0.6, 0.5],
                SnrDb = 30,
            },
            0
        );

    private static FitOptions Options(SyntheticCase made, FitMethod method) =>
        new()
        {
            Method = method,
            Order = made.Truth.Order,
            Shift = made.Truth.Shift,
        };

    private static Task<FitResult> Fit(SyntheticCase made, FitMethod method, NetworkOptions network) =>
        Identification.FitAsync(made.Problem, Options(made, method), new SimulatedEngine(network));
}
