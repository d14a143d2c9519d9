using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Election;

/// <summary>
/// A relay for a tree that may be another in every term. Only sums go up, and in a form that any order adds to the same
/// bits.
/// </summary>
internal sealed class SummingRelay(Wiring wiring) : Relay(wiring, wiring.Children!)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Block Merge(Block own, int sumCount)
    {
        double[] merged = new double[sumCount * ReproducibleSum.Width];
        Span<ReproducibleSum> sums = ReproducibleSum.In(merged);
        for (int i = 0; i < sumCount; i++)
        {
            sums[i] = ReproducibleSum.Of(own.Span[i]);
        }

        foreach (Block report in Reports)
        {
            Span<ReproducibleSum> theirs = ReproducibleSum.In(report.Span);
            for (int i = 0; i < sumCount; i++)
            {
                sums[i] = sums[i].Plus(theirs[i]);
            }
        }

        return new Block(merged);
    }
}
