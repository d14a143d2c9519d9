using NetworkFilterActors.Formats;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

public class BoundaryTests
{
    private static readonly Graph Ring = Graph.FromEdges(5, [(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)]);
    private static readonly FilterModel Truth = new(Ring, ShiftFamily.Laplacian, [1, 2, 0.5, 1.5, 1], [0.9, -0.1]);

    private static readonly FitOptions Bounded = new()
    {
        Order = 1,
        Shift = ShiftFamily.Laplacian,
        Validation = 0,
        Boundary = ["2"],
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_node_that_breaks_the_equation_does_no_harm_as_a_boundary(bool isInverse)
    {
        var random = new SeededRandom(1);
        double[][] before = [.. Ring.Nodes.Select(_ => random.Gaussians(60, 1))];
        double[][] after = Truth.Predict(before);
        after[2] = random.Gaussians(60, 5);
        Problem problem = isInverse ? Problem.FromPairs(Ring, after, before) : Problem.FromPairs(Ring, before, after);

        FitResult fit = await Identification.FitAsync(
            problem,
            Bounded with
            {
                Inverse = isInverse,
            },
            new DirectEngine()
        );

        Assert.InRange(new WeightComparison(fit.Model.Weights, Truth.Weights).WeightError, 0, 1e-6);
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("Missing"));
        Assert.Equal([2], fit.Model.Boundary);
    }

    [Fact]
    public void A_series_reads_its_boundary_from_the_input_and_holds_the_last_value()
    {
        FilterModel model = Truth with { Offsets = new double[5], Boundary = [2] };
        double[][] series = [.. Ring.Nodes.Select(double[] (_, node) => [node, 10 + node, 20 + node])];
        using var scratch = new Scratch();
        ModelFile.Write(scratch["model.json"], model);

        double[][] twoAhead = ModelFile.Read(scratch["model.json"]).Forecast(series, horizon: 2);

        double[][] oneAhead = Truth.Predict(series);
        oneAhead[2] = [12, 22, 22];
        Assert.Equal(Truth.Predict(oneAhead)[1], twoAhead[1]);
        Assert.Equal([22, 22, 22], twoAhead[2]);
    }

    [Theory]
    [InlineData("'7', but must be among the graph's nodes", "7")]
    [InlineData("every node", "0", "1", "2", "3", "4")]
    public void A_boundary_that_cannot_be_is_refused(string says, params string[] names) =>
        Assert.Contains(
            says,
            Assert.Throws<InputException>(() => (Bounded with { Boundary = names }).Validate(Ring)).Message
        );
}
