using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// A node's impulse responses. Each has room for the whole ball and is only ever written up to its own reach, so zeros
/// follow it.
/// </summary>
internal sealed class BallBuffers
{
    private readonly int[] _within;
    private readonly int _stride;
    private readonly double[] _numbers;
    private Dictionary<(int K, int Order), double[]>? _coefficients;

    /// <param name="within">For each number of hops from 0, how many nodes are within it.</param>
    public BallBuffers(int[] within)
    {
        _within = within;
        _stride = within[^1];
        _numbers = new double[(2 * within.Length + 2) * _stride];
        Shifted(0).Span[0] = 1;
    }

    public Block Zeros => Buffer(0, hops: 0) with { Length = 0 };

    public Block Target => Buffer(1, hops: 1);

    public Block Shifted(int k) => Buffer(2 + 2 * k, k);

    public Block Adjoint(int k) => Buffer(3 + 2 * k, k);

    /// <summary>Room for k + 1 blocks of a pass's full reach, side by side. For k = 0 it holds the impulse.</summary>
    public Block Coefficients(int k, int order)
    {
        if (k == 0)
        {
            return Shifted(0) with { Length = _within[order] };
        }

        _coefficients ??= [];
        ref double[]? room = ref CollectionsMarshal.GetValueRefOrAddDefault(_coefficients, (k, order), out _);
        return new Block(room ??= new double[(k + 1) * _within[order]]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Block Buffer(int index, int hops) => new(_numbers, index * _stride, _within[hops]);
}
