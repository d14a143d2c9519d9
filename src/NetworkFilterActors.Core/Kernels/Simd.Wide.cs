using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace NetworkFilterActors.Kernels;

/// <summary>
/// Support for 512-bit registers. A wide loop does the operations of its 256-bit twin in the same order, so hosts with
/// and without them agree on every bit. Widening <c>Vector&lt;T&gt;</c> itself would change the order of the sums.
/// </summary>
internal static partial class Simd
{
    private const int WideWidth = 8;

    private static bool IsWide => Vector512.IsHardwareAccelerated && 2 * Width == WideWidth;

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<double> LoadWide(ref double source, nint offset) =>
        Vector512.LoadUnsafe(ref source, (nuint)offset);
}
