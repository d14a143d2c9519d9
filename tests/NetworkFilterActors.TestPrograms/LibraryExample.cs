using NetworkFilterActors.Actors;

namespace NetworkFilterActors.TestPrograms;

/// <summary>The first library example of docs/scripts.md, compiled against the public surface.</summary>
public sealed class LibraryExample(TextWriter output)
{
    private TextWriter Console => output;

    public async Task RunAsync()
    {
        var graph = Graph.FromEdges(4, [(0, 1), (1, 2), (2, 3)]);
        var random = new Random(1);
        double[][] x = [.. graph.Nodes.Select(_ => Enumerable.Range(0, 50).Select(_ => random.NextDouble()).ToArray())];
        double[][] y = new FilterModel(
            graph,
            ShiftFamily.Laplacian,
            Weights: [0.5, 1, 1.5],
            Taps: [1, -0.4, 0.1]
        ).Predict(x);

        FitResult fit = await Identification.FitAsync(
            Problem.FromPairs(graph, x, y),
            new FitOptions(),
            new ActorEngine()
        );
        Console.WriteLine(
            $"{fit.Model.Shift}, order {fit.Model.Order}: "
                + $"{string.Join(" ", fit.Model.Weights.Select(w => $"{w * 100:0}%"))}"
        );
        // Laplacian, order 2: 50% 100% 150%
    }
}
