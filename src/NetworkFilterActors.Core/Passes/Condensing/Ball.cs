namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// What a node has learnt of the nodes within some hops: who they are, by which links their inputs travel, and the
/// factors that those inputs leave.
/// </summary>
internal sealed class Ball : INodeState
{
    /// <summary>The place of a node that is not in the ball.</summary>
    public const int Outside = 1 << 30;

    private readonly int[] _within;
    private readonly int[][] _places;
    private readonly ResponseBlocks _responses;

    /// <param name="members">The nodes, by distance and then by number.</param>
    /// <param name="within">For each number of hops from 0, how many of them are within it.</param>
    /// <param name="places">For each neighbour, the place here of each of its members.</param>
    /// <param name="routes">The flood's routes.</param>
    public Ball(int[] members, int[] within, int[][] places, FloodRoutes routes)
    {
        Members = members;
        Routes = routes;
        _within = within;
        _places = places;
        _responses = new ResponseBlocks(this);
        Buffers = new BallBuffers(within);
        Factors = new BallFactors(within[1..]);
    }

    public int[] Members { get; }

    public int Radius => _within.Length - 1;

    /// <summary>The factors with which the samples entered, if any.</summary>
    public double[]? SampleFactors { get; init; }

    public FloodRoutes Routes { get; }

    public BallBuffers Buffers { get; }

    public BallFactors Factors { get; }

    /// <summary>A factor's first level holds the node and its neighbours, and each further one a hop more.</summary>
    public static int LevelOf(int hops) => hops - 1;

    public void Enter(NodeKernel node) => node.Blocks = _responses;

    /// <summary>How many of a pass's samples have entered with any weight.</summary>
    public int SamplesIn(PassSpec pass) => pass.Count - (SampleFactors?.AsSpan(pass.First, pass.Count).Count(0.0) ?? 0);

    public int Within(int hops) => _within[hops];

    public ReadOnlySpan<int> PlacesOf(int neighbour) => _places[neighbour];
}

/// <summary>By hop and then by neighbour: the places in the ball of the inputs that one message carries.</summary>
internal sealed record FloodRoutes(int[][][] Sent, int[][][] Received);
