using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>
/// What a node has learnt of the nodes within some hops: who they are, by which links their inputs travel, and the
/// factors that those inputs leave.
/// </summary>
internal sealed class Ball
{
    /// <summary>The place of a node that is not in the ball.</summary>
    public const int Outside = 1 << 30;

    private readonly int[] _within;
    private readonly int[][] _places;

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
        Buffers = new BallBuffers(within);
        Factors = new BallFactors(within[1..]);
    }

    public int[] Members { get; }

    public int Radius => _within.Length - 1;

    /// <summary>
    /// The id of the weighting under which the samples enter the factors, and what that does to them.
    /// </summary>
    public int? Weighting { get; init; }

    public SignalView View { get; init; }

    public double[]? SampleFactors { get; init; }

    public FloodRoutes Routes { get; }

    public BallBuffers Buffers { get; }

    public BallFactors Factors { get; }

    /// <summary>A factor's first level holds the node and its neighbours, and each further one a hop more.</summary>
    public static int LevelOf(int hops) => hops - 1;

    public bool Serves(PassSpec pass) =>
        Radius >= pass.Order
        && Factors.Samples >= pass.First + pass.Width
        && Weighting == pass.Weighting?.Id
        && View == pass.View;

    public int Within(int hops) => _within[hops];

    public ReadOnlySpan<int> PlacesOf(int neighbour) => _places[neighbour];
}

/// <summary>By hop and then by neighbour: the places in the ball of the inputs that one message carries.</summary>
internal sealed record FloodRoutes(int[][][] Sent, int[][][] Received);
