using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Solving.Starts;

namespace NetworkFilterActors.Core.Tests;

public class MirrorTests
{
    [Fact]
    public void Twin_nodes_have_other_weights_with_the_same_outputs()
    {
        // The difference of the twins 0 and 1 has the frequency 2 w + 1 = 6, and the filter turns at 5.
        Graph graph = Graph.FromEdges(5, [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)]);
        var space = new ShiftSpace(new Topology(graph), ShiftFamily.Laplacian);
        double[] taps = [1, -1, 0.1];
        var truth = new FilterModel(graph, ShiftFamily.Laplacian, [2.5, 1, 1, 0.7, 0.4], taps);

        double[] mirrored = space.EdgeWeights(
            Mirrors.Of(space, space.Build(p => truth.Weights[space.ModelEdge(p)]), taps).First()
        );

        Assert.All(mirrored.Zip([1.5, 1, 1, 0.7, 0.4]), pair => Assert.Equal(pair.Second, pair.First, 1e-9));
        double[][] x = [.. graph.Nodes.Select((_, node) => new SeededRandom(node).Gaussians(1, 1))];
        double[][] outputs = new FilterModel(graph, ShiftFamily.Laplacian, mirrored, taps).Predict(x);
        Assert.All(truth.Predict(x).Zip(outputs), pair => Assert.Equal(pair.First[0], pair.Second[0], 1e-9));
    }
}
