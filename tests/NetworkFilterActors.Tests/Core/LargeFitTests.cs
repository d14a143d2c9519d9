using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Checking;
using NetworkFilterActors.Solving.Starts;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Core.Tests;

/// <summary>Problems that are too large for a race of many starts, or a search of all models.</summary>
public class LargeFitTests
{
    [Theory]
    [InlineData(ShiftFamily.Laplacian, new[] { 1, -0.4 }, true)]
    [InlineData(ShiftFamily.Adjacency, new[] { 1, 0.5, -0.2 }, true)]
    [InlineData(ShiftFamily.Laplacian, new[] { 1, -0.4, 0.00005 }, true)]
    [InlineData(ShiftFamily.Adjacency, new[] { 1, 0.5, -0.2, 0.1, 0.0005 }, true)]
    [InlineData(ShiftFamily.Adjacency, new[] { 1, 0.5, -0.2, 0.1, 0.05 }, false)]
    [InlineData(ShiftFamily.Symmetric, new[] { 1, 0.5 }, false)]
    public async Task The_regression_shows_the_model_or_else_the_search_runs(
        ShiftFamily family,
        double[] taps,
        bool isShown
    )
    {
        var made = new CaseOptions
        {
            Kind = GraphKind.Grid,
            Nodes = 100,
            Samples = 11_000,
            Shift = family,
            Taps = taps,
            SnrDb = 60,
        };

        FitResult fit = await Identification.FitAsync(
            SyntheticCase.Generate(made, 1).Problem,
            new FitOptions(),
            new DirectEngine()
        );

        Assert.Equal(
            (family, taps.Length - 1, VerdictKind.Holds),
            (fit.Model.Shift, fit.Model.Order, fit.Verdict.Kind)
        );
        Assert.Equal(isShown, fit.Trials.Count == 0);
    }

    [Fact]
    public void Twins_on_a_long_path_have_a_mirror_that_moves_only_their_edge()
    {
        Graph graph = Graph.FromEdges(500, [(0, 2), .. Enumerable.Range(0, 499).Select(node => (node, node + 1))]);
        var space = new ShiftSpace(new Topology(graph), ShiftFamily.Laplacian);
        double[] With(double weight) => space.Build(p => graph.Edges[space.GraphEdge(p)] == (0, 1) ? weight : 1);

        double[] mirrored = Mirrors
            .Near(Array.IndexOf(space.Topology.GraphIndex, 0), space, With(2.5), [1, -1, 0.1])
            .First();

        PassBench.AssertClose(With(1.5), mirrored);
        Assert.Equal(
            [0, 1],
            Mirrors.Ambiguous(space, With(2.5), [1, -1, 0.1]).Select(node => space.Topology.GraphIndex[node]).Order()
        );
        Assert.Empty(Mirrors.Ambiguous(space, With(2.5), [1, -1, 0.5]));
    }

    [Theory]
    [InlineData(1, new[] { 0 })]
    [InlineData(50, new int[0])]
    public void A_few_bad_nodes_are_suspects_and_many_are_a_wrong_model(int bad, int[] suspects)
    {
        double[][] rows =
        [
            .. Enumerable.Range(0, 100).Select(node => new NodeMisfit(node < bad ? 200 : 50, 460, 40, 500).Row()),
        ];

        Assert.Equal(suspects, NodeMisfit.Suspects(new NodeRows(rows), chance: 1e-9));
    }

    [Fact]
    public void A_misfits_chance_is_that_of_the_F_distribution() =>
        Assert.Equal(
            1 - MathNet.Numerics.Distributions.FisherSnedecor.CDF(40, 460, 1.5),
            new NodeMisfit(60, 460, 40, 500).Chance,
            1e-9
        );
}
