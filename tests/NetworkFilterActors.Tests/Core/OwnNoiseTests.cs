using NetworkFilterActors.Actors;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class OwnNoiseTests
{
    private static readonly FitOptions Given = new() { Order = 1, Shift = ShiftFamily.Laplacian };
    private static readonly FitOptions Equal = Given with { NodeNoise = NodeNoiseMode.Equal };

    private static (FilterModel Truth, Problem Problem) Case(int seed, Func<int, double> noise)
    {
        FilterModel truth = Measured.Truth(ShiftFamily.Laplacian, [1, -0.3], seed);
        var random = new SeededRandom(seed);
        double[][] x = [.. truth.Graph.Nodes.Select(_ => random.Gaussians(300, 1))];
        return (truth, Problem.FromPairs(truth.Graph, x, Measured.WithNoise(truth.Predict(x), noise, seed)));
    }

    /// <summary>One loud node, so each edge has a quiet end that can measure it.</summary>
    private static double Uneven(int node) => node == 0 ? 0.2 : 0.02;

    [Fact]
    public void Quiet_nodes_count_for_more_under_either_coordinator()
    {
        static double Gain(int seed)
        {
            (FilterModel truth, Problem data) = Case(seed, Uneven);
            return Measured.Error(truth, OnNetwork.Fit(data, Given))
                / Measured.Error(truth, OnNetwork.Fit(data, Equal));
        }

        Problem problem = Case(1, Uneven).Problem;
        FitResult weighed = OnNetwork.Fit(problem, Given);
        FitResult elected = OnNetwork.Fit(
            problem,
            Given,
            new SimulatedEngine(new NetworkOptions { Coordinator = CoordinatorKind.Elected })
        );

        Assert.InRange(Enumerable.Range(1, 5).Select(Gain).Order().ElementAt(2), 0, 0.6);
        Assert.InRange(Measured.Error(weighed.Model, elected), 0, 0.005);
        Assert.Contains(weighed.Notes, note => note.Contains("quiet ones count for more"));
        Assert.Equal(VerdictKind.Holds, weighed.Verdict.Kind);
    }

    [Fact]
    public void The_stated_error_is_about_the_true_one()
    {
        double Ratio(int seed)
        {
            (FilterModel truth, Problem problem) = Case(seed, Uneven);
            FitResult fit = OnNetwork.Fit(problem, Given);
            return fit.WeightUncertainty.Value / Measured.Error(truth, fit);
        }

        Assert.InRange(Enumerable.Range(1, 7).Select(Ratio).Order().ElementAt(3), 0.7, 1.6);
    }

    [Fact]
    public void Loose_weights_get_a_warning_with_the_samples_that_they_need()
    {
        FitResult fit = OnNetwork.Fit(Case(3, _ => 2).Problem, Given);
        Assert.InRange(fit.WeightUncertainty.Value, 0.1, 1);
        Assert.Contains(fit.Warnings, warning =>
            warning.Contains("samples in place of 300 would bring that under 10%")
        );
    }

    [Fact]
    public void Even_noise_keeps_its_result()
    {
        Problem problem = Case(2, _ => 0.05).Problem;
        Assert.Equal(OnNetwork.Fit(problem, Equal).Model.Weights, OnNetwork.Fit(problem, Given).Model.Weights);
    }
}
