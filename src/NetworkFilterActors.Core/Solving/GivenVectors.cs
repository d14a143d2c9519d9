using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving;

/// <summary>
/// The options that have a number for each edge. The loader puts them into the solver state, so they are wherever the
/// coordinator's vectors are, and no node is told more than its own edges' numbers.
/// </summary>
internal static class GivenVectors
{
    /// <summary>The family in whose layout they are.</summary>
    public const ShiftFamily Family = ShiftFamily.Adjacency;

    /// <summary>At mean magnitude 1.</summary>
    public static StateKey InitialWeights { get; } = new("given/weights");

    public static StateKey TrustRadii { get; } = new("given/radii");

    /// <summary>Moves them from the options to the state.</summary>
    public static FitOptions Move(FitOptions options, Topology topology, SolverState state)
    {
        var space = new Lazy<ShiftSpace>(() => new ShiftSpace(topology, Family));
        double[] Laid(IReadOnlyList<double> byEdge) => space.Value.Build(p => byEdge[space.Value.GraphEdge(p)]);
        if (options.InitialWeights is { } weights)
        {
            state.Vectors[InitialWeights] = space.Value.Normalize(Laid(weights));
        }

        if (options.RhoPerEdge is { } radii)
        {
            state.Vectors[TrustRadii] = Laid(radii);
        }

        return options with
        {
            InitialWeights = null,
            RhoPerEdge = null,
        };
    }
}
