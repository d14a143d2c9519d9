using NetworkFilterActors.Numerics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class UnmeteredTests
{
    private static readonly Graph Ring = Graph.FromEdges(
        10,
        Enumerable.Range(0, 10).Select(node => (node, (node + 1) % 10))
    );
    private static readonly FitOptions Inverse = new()
    {
        Order = 1,
        Shift = ShiftFamily.Laplacian,
        Inverse = true,
    };

    [Fact]
    public void An_inverse_model_without_one_output_keeps_the_edges_that_the_others_determine()
    {
        var random = new SeededRandom(4);
        var truth = new FilterModel(Ring, ShiftFamily.Laplacian, [1, 2, 1, 3, 2, 1, 2, 3, 1, 2], [0, 1]);
        double[][] angles = [.. Ring.Nodes.Select(_ => random.Gaussians(200, 1))];
        double[][] injections =
        [
            .. truth
                .Predict(angles)
                .Select(node => node.Zip(random.Gaussians(200, 0.01), (x, noise) => x + noise).ToArray()),
        ];
        Array.Fill(angles[4], double.NaN);

        FitResult fit = OnNetwork.Fit(Problem.FromPairs(Ring, injections, angles), Inverse);

        ILookup<bool, int> touching = Enumerable
            .Range(0, 10)
            .ToLookup(edge => Ring.Edges[edge].Source == 4 || Ring.Edges[edge].Target == 4);
        Assert.All(touching[true], edge => Assert.False(fit.Intervals[edge].IsDetermined));
        double[] ratios = [.. touching[false].Select(edge => fit.Model.Weights[edge] / truth.Weights[edge])];
        Assert.InRange(ratios.Max() / ratios.Min(), 1, 1.02);
    }

    [Fact]
    public void An_inverse_model_discounts_outliers_in_data_that_it_does_not_fit()
    {
        using var scratch = new Scratch();
        scratch.Nfa("generate --nodes 6 --degree 2 --samples 40 --order 1 --snr-db 30 --out c").Succeeded();
        const string Fit = "fit --graph c/edges.csv --x c/x.csv --y c/y.csv --order 1 --shift laplacian --out o";
        Assert.StartsWith("Verdict", scratch.Nfa($"{Fit} --inverse --robust yes --engine direct").Succeeded().Output);
    }
}
