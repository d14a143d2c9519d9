using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// A node's factors. The flood leaves one for each segment of the samples, and a window's is merged from those when it
/// is first asked for.
/// </summary>
internal sealed class BallFactors(int[] levelEnds)
{
    private readonly List<(int First, int Count, TriangularFactor Factor)> _known = [];

    /// <summary>How many columns of own terms come before the inputs.</summary>
    private int _terms;

    /// <summary>How many samples have been taken in.</summary>
    public int Samples { get; private set; }

    /// <summary>Takes in the next samples, as any own terms, the ball's inputs and then the node's output.</summary>
    public void Absorb(ReadOnlySpan<Block> columns, int segment, Workspace work)
    {
        if (segment == _known.Count)
        {
            _terms = columns.Length - 1 - levelEnds[^1];
            _known.Add(
                (
                    Samples,
                    0,
                    new TriangularFactor(_terms == 0 ? levelEnds : [_terms, .. levelEnds.Select(end => _terms + end)])
                )
            );
        }

        (int first, int count, TriangularFactor factor) = _known[segment];
        factor.Absorb(columns, work);
        _known[segment] = (first, count + columns[0].Length, factor);
        Samples += columns[0].Length;
    }

    /// <summary>The factor of one or more whole segments in a row, less what the own terms explain there.</summary>
    public TriangularFactor Of((int First, int Count) window, Workspace work) =>
        _terms == 0 ? WholeOf(window, work) : WholeOf(window, work).BeyondFirstLevel;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TriangularFactor WholeOf((int First, int Count) window, Workspace work)
    {
        foreach ((int first, int count, TriangularFactor factor) in CollectionsMarshal.AsSpan(_known))
        {
            if (first == window.First && count == window.Count)
            {
                return factor;
            }
        }

        return Merge(window.First, window.Count, work);
    }

    private TriangularFactor Merge(int first, int count, Workspace work)
    {
        // The segments come first in the list.
        (_, int lastCount, TriangularFactor last) = _known.First(known => known.First + known.Count == first + count);
        TriangularFactor merged = WholeOf((first, count - lastCount), work).Merged(last, work);
        _known.Add((first, count, merged));
        return merged;
    }
}
