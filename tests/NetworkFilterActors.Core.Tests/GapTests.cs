using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class GapTests
{
    private static readonly FitOptions Options = new() { Order = 2, Shift = ShiftFamily.Laplacian };

    [Fact]
    public void Gaps_in_every_sample_cost_only_the_outputs_that_depend_on_them()
    {
        (SyntheticCase clean, Problem gappy) = WithGaps((node, sample) => node == sample % 40);
        FitResult result = OnNetwork.Fit(gappy, Options);
        Assert.Equal(200, result.Samples);
        Assert.All(clean.Truth.Weights.Zip(result.Model.Weights), pair =>
            Assert.Equal(pair.First / clean.Truth.Weights.Average(), pair.Second, 6)
        );
        Assert.Contains("within 2 hops of a missing input", Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_dead_sensor_is_named_with_the_nodes_that_it_silences()
    {
        (SyntheticCase clean, Problem gappy) = WithGaps((node, _) => node == 7);
        FitResult result = OnNetwork.Fit(gappy, Options);
        Assert.Contains($"'{clean.Problem.Graph.Nodes[7]}' (200)", result.Warnings[0]);
        Assert.Contains("No output is left at", result.Warnings[1]);
    }

    private static (SyntheticCase Clean, Problem Gappy) WithGaps(Func<int, int, bool> isMissing)
    {
        SyntheticCase clean = SyntheticCase.Generate(
            new CaseOptions
            {
                Nodes = 40,
                Samples = 200,
                Order = 2,
                Shift = ShiftFamily.Laplacian,
            },
            seed: 3
        );
        double[][] inputs =
        [
            .. clean.Problem.X.Select(
                (values, node) => values.Select((value, t) => isMissing(node, t) ? double.NaN : value).ToArray()
            ),
        ];
        return (clean, Problem.FromPairs(clean.Problem.Graph, inputs, clean.Problem.Y));
    }
}
