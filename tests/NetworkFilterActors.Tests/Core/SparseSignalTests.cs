using MathNet.Numerics.Distributions;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class SparseSignalTests
{
    private static readonly Graph Ring = Graph.FromEdges(
        6,
        Enumerable.Range(0, 6).Select(node => (node, (node + 1) % 6))
    );
    private static readonly FilterModel Truth = new(Ring, ShiftFamily.Adjacency, [1, 2, 1, 3, 2, 1], [0.1, 0.2]);
    private static readonly FitOptions Given = new() { Order = 1, Shift = ShiftFamily.Adjacency };

    [Theory]
    [InlineData("counts")]
    [InlineData("quantized")]
    [InlineData("at rest")]
    public void Events_in_a_quiet_signal_are_no_outliers(string kind)
    {
        var random = new Random(5);
        double rest = kind == "at rest" ? 20 : 0;
        double[][] x =
        [
            .. Ring.Nodes.Select(_ =>
                Enumerable
                    .Range(0, 3000)
                    .Select(_ => rest + (random.NextDouble() < 0.03 ? 1 + 5 * random.NextDouble() : 0))
                    .ToArray()
            ),
        ];
        double[] usual = [.. Truth.Predict([.. x.Select(_ => new[] { rest })]).Select(node => node[0])];
        double Read(double value, int node) =>
            kind switch
            {
                "counts" => value > 0 ? Poisson.Sample(random, value) : 0,
                "quantized" => Math.Round(value),
                _ => value + (1e-4 + 0.3 * Math.Abs(value - usual[node])) * Normal.Sample(random, 0, 1),
            };
        double[][] y =
        [
            .. Truth.Predict(x).Select((values, node) => values.Select(value => Read(value, node)).ToArray()),
        ];

        FitResult fit = OnNetwork.Fit(Problem.FromPairs(Ring, x, y), Given);

        Assert.InRange(fit.Outliers.Count, 0, 20);
        Assert.InRange(Measured.Error(Truth, fit), 0, 0.15);
    }

    [Fact]
    public void Wild_outputs_and_wild_inputs_do_not_pass_for_activity()
    {
        var random = new SeededRandom(2);
        (double[] outputs, double[] residuals) = (random.Gaussians(500, 1), random.Gaussians(500, 0.1));
        for (int t = 0; t < 40; t += 2)
        {
            (outputs[t], residuals[t], residuals[t + 1]) = (outputs[t] + 30, residuals[t] - 30, 30);
        }

        Assert.Equal(0, ActiveSpread.Of(residuals, outputs, factors: null, usual: 0.1));
    }
}
