using System.Runtime.Intrinsics;

namespace NetworkFilterActors.Numerics;

/// <summary>
/// Support for 512-bit registers. A wide loop does the operations of its 256-bit twin in the same order, so hosts with
/// and without them agree on every bit. Wider sums would change the order of the sums.
/// </summary>
internal static partial class Simd
{
    private const int WideWidth = 8;

    private static bool IsWide => Vector512.IsHardwareAccelerated;

    [MethodImpl(Leaf)]
    private static void CombineEightWide(ref double factors, ref Block terms, nint count, nint t, ref double target)
    {
        Vector512<double> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default,
            s6 = default,
            s7 = default;
        nint j = 0;
        do
        {
            var factor = Vector512.Create(Unsafe.Add(ref factors, j));
            ref double source = ref Unsafe.Add(ref First(Unsafe.Add(ref terms, j)), t);
            s0 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 0), s0);
            s1 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, WideWidth), s1);
            s2 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 2 * WideWidth), s2);
            s3 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 3 * WideWidth), s3);
            s4 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 4 * WideWidth), s4);
            s5 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 5 * WideWidth), s5);
            s6 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 6 * WideWidth), s6);
            s7 = Vector512.FusedMultiplyAdd(factor, LoadWide(ref source, 7 * WideWidth), s7);
        } while (++j < count);

        ref double tile = ref Unsafe.Add(ref target, t);
        s0.StoreUnsafe(ref tile, 0);
        s1.StoreUnsafe(ref tile, WideWidth);
        s2.StoreUnsafe(ref tile, 2 * WideWidth);
        s3.StoreUnsafe(ref tile, 3 * WideWidth);
        s4.StoreUnsafe(ref tile, 4 * WideWidth);
        s5.StoreUnsafe(ref tile, 5 * WideWidth);
        s6.StoreUnsafe(ref tile, 6 * WideWidth);
        s7.StoreUnsafe(ref tile, 7 * WideWidth);
    }

    /// <summary>The wide twin of four calls of <see cref="AddFourDots"/>, with half the loads.</summary>
    [MethodImpl(Leaf)]
    private static void AddSixteenDotsWide(ReadOnlySpan<Block> left, ReadOnlySpan<Block> right, Span<double> sums)
    {
        nint length = left[0].Length;
        ref double a = ref First(left[0]),
            b = ref First(left[1]),
            c = ref First(left[2]),
            d = ref First(left[3]);
        ref double w = ref First(right[0]),
            x = ref First(right[1]),
            y = ref First(right[2]),
            z = ref First(right[3]);
        FourSums ofA = default,
            ofB = default,
            ofC = default,
            ofD = default;
        nint t = 0;
        for (; t <= length - WideWidth; t += WideWidth)
        {
            var others = new FourSums(LoadWide(ref w, t), LoadWide(ref x, t), LoadWide(ref y, t), LoadWide(ref z, t));
            ofA = ofA.Plus(LoadWide(ref a, t), others);
            ofB = ofB.Plus(LoadWide(ref b, t), others);
            ofC = ofC.Plus(LoadWide(ref c, t), others);
            ofD = ofD.Plus(LoadWide(ref d, t), others);
        }

        Vector256<double> totalA = ofA.Totals(),
            totalB = ofB.Totals(),
            totalC = ofC.Totals(),
            totalD = ofD.Totals();
        for (; t < length; t++)
        {
            var others = Vector256.Create(
                Unsafe.Add(ref w, t),
                Unsafe.Add(ref x, t),
                Unsafe.Add(ref y, t),
                Unsafe.Add(ref z, t)
            );
            totalA += Unsafe.Add(ref a, t) * others;
            totalB += Unsafe.Add(ref b, t) * others;
            totalC += Unsafe.Add(ref c, t) * others;
            totalD += Unsafe.Add(ref d, t) * others;
        }

        Span<Vector256<double>> rows = MemoryMarshal.Cast<double, Vector256<double>>(sums);
        rows[0] += totalA;
        rows[1] += totalB;
        rows[2] += totalC;
        rows[3] += totalD;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> LoadWide(ref double source, nint offset) =>
        Vector512.LoadUnsafe(ref source, (nuint)offset);

    private readonly record struct FourSums(
        Vector512<double> W,
        Vector512<double> X,
        Vector512<double> Y,
        Vector512<double> Z
    )
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public FourSums Plus(Vector512<double> factor, FourSums terms) =>
            new(
                Vector512.FusedMultiplyAdd(factor, terms.W, W),
                Vector512.FusedMultiplyAdd(factor, terms.X, X),
                Vector512.FusedMultiplyAdd(factor, terms.Y, Y),
                Vector512.FusedMultiplyAdd(factor, terms.Z, Z)
            );

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<double> Totals() => Vector256.Create(Total(W), Total(X), Total(Y), Total(Z));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static double Total(Vector512<double> sums) => Simd.Total(sums.GetLower() + sums.GetUpper());
    }
}
