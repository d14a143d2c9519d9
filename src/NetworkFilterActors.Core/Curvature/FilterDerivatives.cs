using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// A filter's derivatives as matrices, for any shift. Along an unknown E it is the sum over k of Left_k E Right_k, and
/// along tap k it is ByTap_k. They are a function of S alone.
/// </summary>
internal sealed record FilterDerivatives(SparseRows[] Left, SparseRows[] Right, SparseRows[] ByTap)
{
    /// <summary>Left follows the gradient's backward recurrence, and Right the forward one.</summary>
    public static FilterDerivatives Of(SparseRows shift, Basis basis, double[] coefficients)
    {
        Recurrence[] steps = basis.Steps;
        var identity = SparseRows.Identity(shift.Size);
        List<SparseRows> forward = [identity];
        for (int k = 0; k < steps.Length; k++)
        {
            forward.Add(
                SparseRows.Sum(
                    (
                        steps[k].Gain,
                        Next(shift, steps[k].Centre, forward[k], steps[k].Lag, forward[Math.Max(0, k - 1)], 0, identity)
                    )
                )
            );
        }

        return new FilterDerivatives(LeftOf(shift, basis, coefficients), [.. forward[..^1]], [.. forward]);
    }

    public static SparseRows[] LeftOf(SparseRows shift, Basis basis, double[] coefficients)
    {
        Recurrence[] steps = basis.Steps;
        var identity = SparseRows.Identity(shift.Size);
        var left = new SparseRows[steps.Length];
        left[^1] = SparseRows.Sum((steps[^1].Gain * coefficients[^1], identity));
        for (int k = steps.Length - 1; k > 0; k--)
        {
            (double lag, SparseRows further) = k + 1 < steps.Length ? (steps[k + 1].Lag, left[k + 1]) : (0, identity);
            left[k - 1] = SparseRows.Sum(
                (steps[k - 1].Gain, Next(shift, steps[k].Centre, left[k], lag, further, coefficients[k], identity))
            );
        }

        return left;
    }

    /// <summary>The derivatives of the filter times a matrix on the right.</summary>
    public FilterDerivatives Times(SparseRows right) =>
        new(
            Left,
            Array.ConvertAll(Right, factor => factor.Times(right)),
            Array.ConvertAll(ByTap, tap => tap.Times(right))
        );

    /// <summary>The derivatives of a matrix times the filter.</summary>
    public FilterDerivatives After(SparseRows left) =>
        new(Array.ConvertAll(Left, left.Times), Right, Array.ConvertAll(ByTap, left.Times));

    /// <summary>
    /// The inner products of the derivatives by the unknowns, as the pairs that <see cref="EdgeGram"/> takes.
    /// </summary>
    public IEnumerable<(SparseRows P, SparseRows Q)> Pairs() =>
        from k in Enumerable.Range(0, Left.Length)
        from m in Enumerable.Range(0, Left.Length)
        select (Left[k].Transposed().Times(Left[m]), Right[k].Times(Right[m].Transposed()));

    /// <summary>The inner product of one tap's derivative with each unknown's.</summary>
    public double[] Coupling(int tap, ShiftSpace space)
    {
        double[] slots = new double[space.Topology.SlotCount];
        foreach ((SparseRows left, SparseRows right) in Left.Zip(Right))
        {
            Simd.AddScaled(slots, 1, right.TimesTransposedOnSlots(left.Transposed().Times(ByTap[tap]), space.Topology));
        }

        return space.Gather(slots, 1);
    }

    private static SparseRows Next(
        SparseRows shift,
        double centre,
        SparseRows current,
        double lag,
        SparseRows other,
        double constant,
        SparseRows identity
    ) => SparseRows.Sum((1, shift.Times(current)), (-centre, current), (-lag, other), (constant, identity));
}
