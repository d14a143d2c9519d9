using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NetworkFilterActors.Kernels;

/// <summary>
/// The vector loops under every pass. They take many blocks at once, which TensorPrimitives cannot, and their order of
/// operations depends only on the lengths, never on addresses, so every engine gets the same bits.
/// </summary>
internal static partial class Simd
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>
    /// The innermost loops stay apart from their callers: beside anything else, the compiler spills their sums to the
    /// stack.
    /// </summary>
    private const MethodImplOptions Leaf = Hot | MethodImplOptions.NoInlining;

    private static int Width => Vector<double>.Count;

    /// <summary>result = sum of factors[j] terms[j]. The result may be one of the terms.</summary>
    [MethodImpl(Hot)]
    public static void Combine(ReadOnlySpan<double> factors, ReadOnlySpan<Block> terms, Span<double> result)
    {
        RequireLength(terms, result.Length);
        ref double factor = ref MemoryMarshal.GetReference(factors[..terms.Length]),
            target = ref MemoryMarshal.GetReference(result);
        ref Block term = ref Unsafe.AsRef(in terms[0]);
        nint t = 0;
        for (; IsWide && t <= result.Length - 8 * WideWidth; t += 8 * WideWidth)
        {
            CombineEightWide(ref factor, ref term, terms.Length, t, ref target);
        }

        for (; t <= result.Length - 8 * Width; t += 8 * Width)
        {
            CombineEight(ref factor, ref term, terms.Length, t, ref target);
        }

        for (; t <= result.Length - 2 * Width; t += 2 * Width)
        {
            CombineTwo(ref factor, ref term, terms.Length, t, ref target);
        }

        for (; t < result.Length; t++)
        {
            double sum = 0;
            for (int j = 0; j < terms.Length; j++)
            {
                sum = Math.FusedMultiplyAdd(Unsafe.Add(ref factor, j), Unsafe.Add(ref First(terms[j]), t), sum);
            }

            Unsafe.Add(ref target, t) = sum;
        }
    }

    /// <summary>sums[j] += scale times the dot product of the vector with others[j], four at a time.</summary>
    [MethodImpl(Hot)]
    public static void AddDots(ReadOnlySpan<double> vector, ReadOnlySpan<Block> others, double scale, Span<double> sums)
    {
        RequireLength(others, vector.Length);
        int j = 0;
        for (; j <= others.Length - 4; j += 4)
        {
            AddFourDots(
                ref MemoryMarshal.GetReference(vector),
                vector.Length,
                in others[j],
                scale,
                ref sums.Slice(j, 4)[0]
            );
        }

        for (; j < others.Length; j++)
        {
            sums[j] += scale * Dot(vector, others[j].Span);
        }
    }

    /// <summary>
    /// sums[4 i + j] += the dot product of left[i] with right[j], for four blocks of one length on each side.
    /// </summary>
    [MethodImpl(Hot)]
    public static void AddSixteenDots(ReadOnlySpan<Block> left, ReadOnlySpan<Block> right, Span<double> sums)
    {
        if (IsWide)
        {
            RequireLength(left[..4], left[0].Length);
            RequireLength(right[..4], left[0].Length);
            AddSixteenDotsWide(left, right, sums);
            return;
        }

        for (int i = 0; i < 4; i++)
        {
            AddDots(left[i].Span, right[..4], 1, sums[(4 * i)..]);
        }
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        ref double a = ref MemoryMarshal.GetReference(left),
            b = ref MemoryMarshal.GetReference(right);
        Vector<double> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        nint t = 0;
        for (; t <= left.Length - 4 * Width; t += 4 * Width)
        {
            s0 = Vector.FusedMultiplyAdd(Load(ref a, t), Load(ref b, t), s0);
            s1 = Vector.FusedMultiplyAdd(Load(ref a, t + Width), Load(ref b, t + Width), s1);
            s2 = Vector.FusedMultiplyAdd(Load(ref a, t + 2 * Width), Load(ref b, t + 2 * Width), s2);
            s3 = Vector.FusedMultiplyAdd(Load(ref a, t + 3 * Width), Load(ref b, t + 3 * Width), s3);
        }

        for (; t <= left.Length - Width; t += Width)
        {
            s0 = Vector.FusedMultiplyAdd(Load(ref a, t), Load(ref b, t), s0);
        }

        double sum = Vector.Sum(s0 + s1 + (s2 + s3));
        for (; t < left.Length; t++)
        {
            sum += Unsafe.Add(ref a, t) * Unsafe.Add(ref b, t);
        }

        return sum;
    }

    /// <summary>target += factor source.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        source = source[..target.Length];
        ref double to = ref MemoryMarshal.GetReference(target),
            from = ref MemoryMarshal.GetReference(source);
        int t = 0;
        for (; t <= target.Length - Width; t += Width)
        {
            Vector
                .FusedMultiplyAdd(new Vector<double>(factor), Load(ref from, t), Load(ref to, t))
                .StoreUnsafe(ref to, (nuint)t);
        }

        for (; t < target.Length; t++)
        {
            target[t] = Math.FusedMultiplyAdd(factor, source[t], target[t]);
        }
    }

    /// <summary>result = left times right, entry by entry.</summary>
    [MethodImpl(Hot)]
    public static void Multiply(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Span<double> result)
    {
        int t = 0;
        for (; t <= result.Length - Width; t += Width)
        {
            (new Vector<double>(left[t..]) * new Vector<double>(right[t..])).CopyTo(result[t..]);
        }

        for (; t < result.Length; t++)
        {
            result[t] = left[t] * right[t];
        }
    }

    /// <summary>Holds a tile of the result in registers across all terms.</summary>
    [MethodImpl(Leaf)]
    private static void CombineEight(ref double factors, ref Block terms, nint count, nint t, ref double target)
    {
        Vector<double> s0 = default,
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
            var factor = new Vector<double>(Unsafe.Add(ref factors, j));
            ref double source = ref Unsafe.Add(ref First(Unsafe.Add(ref terms, j)), t);
            s0 = Vector.FusedMultiplyAdd(factor, Load(ref source, 0), s0);
            s1 = Vector.FusedMultiplyAdd(factor, Load(ref source, Width), s1);
            s2 = Vector.FusedMultiplyAdd(factor, Load(ref source, 2 * Width), s2);
            s3 = Vector.FusedMultiplyAdd(factor, Load(ref source, 3 * Width), s3);
            s4 = Vector.FusedMultiplyAdd(factor, Load(ref source, 4 * Width), s4);
            s5 = Vector.FusedMultiplyAdd(factor, Load(ref source, 5 * Width), s5);
            s6 = Vector.FusedMultiplyAdd(factor, Load(ref source, 6 * Width), s6);
            s7 = Vector.FusedMultiplyAdd(factor, Load(ref source, 7 * Width), s7);
        } while (++j < count);

        ref double tile = ref Unsafe.Add(ref target, t);
        Vector.StoreUnsafe(s0, ref tile, 0);
        Vector.StoreUnsafe(s1, ref tile, (nuint)Width);
        Vector.StoreUnsafe(s2, ref tile, (nuint)(2 * Width));
        Vector.StoreUnsafe(s3, ref tile, (nuint)(3 * Width));
        Vector.StoreUnsafe(s4, ref tile, (nuint)(4 * Width));
        Vector.StoreUnsafe(s5, ref tile, (nuint)(5 * Width));
        Vector.StoreUnsafe(s6, ref tile, (nuint)(6 * Width));
        Vector.StoreUnsafe(s7, ref tile, (nuint)(7 * Width));
    }

    [MethodImpl(Leaf)]
    private static void CombineTwo(ref double factors, ref Block terms, nint count, nint t, ref double target)
    {
        Vector<double> s0 = default,
            s1 = default;
        nint j = 0;
        do
        {
            var factor = new Vector<double>(Unsafe.Add(ref factors, j));
            ref double source = ref Unsafe.Add(ref First(Unsafe.Add(ref terms, j)), t);
            s0 = Vector.FusedMultiplyAdd(factor, Load(ref source, 0), s0);
            s1 = Vector.FusedMultiplyAdd(factor, Load(ref source, Width), s1);
        } while (++j < count);

        ref double tile = ref Unsafe.Add(ref target, t);
        Vector.StoreUnsafe(s0, ref tile, 0);
        Vector.StoreUnsafe(s1, ref tile, (nuint)Width);
    }

    [MethodImpl(Leaf)]
    private static void AddFourDots(ref double shared, nint length, in Block others, double scale, ref double sums)
    {
        ref Block four = ref Unsafe.AsRef(in others);
        ref double a = ref First(four),
            b = ref First(Unsafe.Add(ref four, 1)),
            c = ref First(Unsafe.Add(ref four, 2)),
            d = ref First(Unsafe.Add(ref four, 3));
        Vector<double> a0 = default,
            b0 = default,
            c0 = default,
            d0 = default,
            a1 = default,
            b1 = default,
            c1 = default,
            d1 = default;
        nint t = 0;
        if (IsWide)
        {
            // The lower and upper halves of each register are the two sums of the loop below, which then has nothing
            // left to do.
            Vector512<double> wideA = default,
                wideB = default,
                wideC = default,
                wideD = default;
            for (; t <= length - WideWidth; t += WideWidth)
            {
                Vector512<double> values = LoadWide(ref shared, t);
                wideA = Vector512.FusedMultiplyAdd(values, LoadWide(ref a, t), wideA);
                wideB = Vector512.FusedMultiplyAdd(values, LoadWide(ref b, t), wideB);
                wideC = Vector512.FusedMultiplyAdd(values, LoadWide(ref c, t), wideC);
                wideD = Vector512.FusedMultiplyAdd(values, LoadWide(ref d, t), wideD);
            }

            a0 = wideA.GetLower().AsVector();
            b0 = wideB.GetLower().AsVector();
            c0 = wideC.GetLower().AsVector();
            d0 = wideD.GetLower().AsVector();
            a1 = wideA.GetUpper().AsVector();
            b1 = wideB.GetUpper().AsVector();
            c1 = wideC.GetUpper().AsVector();
            d1 = wideD.GetUpper().AsVector();
        }

        for (; !IsWide && t <= length - 2 * Width; t += 2 * Width)
        {
            Vector<double> first = Load(ref shared, t),
                second = Load(ref shared, t + Width);
            a0 = Vector.FusedMultiplyAdd(first, Load(ref a, t), a0);
            a1 = Vector.FusedMultiplyAdd(second, Load(ref a, t + Width), a1);
            b0 = Vector.FusedMultiplyAdd(first, Load(ref b, t), b0);
            b1 = Vector.FusedMultiplyAdd(second, Load(ref b, t + Width), b1);
            c0 = Vector.FusedMultiplyAdd(first, Load(ref c, t), c0);
            c1 = Vector.FusedMultiplyAdd(second, Load(ref c, t + Width), c1);
            d0 = Vector.FusedMultiplyAdd(first, Load(ref d, t), d0);
            d1 = Vector.FusedMultiplyAdd(second, Load(ref d, t + Width), d1);
        }

        double sumA = Vector.Sum(a0 + a1),
            sumB = Vector.Sum(b0 + b1),
            sumC = Vector.Sum(c0 + c1),
            sumD = Vector.Sum(d0 + d1);
        for (; t < length; t++)
        {
            double value = Unsafe.Add(ref shared, t);
            sumA += value * Unsafe.Add(ref a, t);
            sumB += value * Unsafe.Add(ref b, t);
            sumC += value * Unsafe.Add(ref c, t);
            sumD += value * Unsafe.Add(ref d, t);
        }

        sums += scale * sumA;
        Unsafe.Add(ref sums, 1) += scale * sumB;
        Unsafe.Add(ref sums, 2) += scale * sumC;
        Unsafe.Add(ref sums, 3) += scale * sumD;
    }

    /// <summary>The one bounds check that the unchecked loads rely on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void RequireLength(ReadOnlySpan<Block> blocks, int length)
    {
        foreach (ref readonly Block block in blocks)
        {
            _ = new ReadOnlySpan<double>(block.Data, block.Offset, length);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double First(in Block block) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(block.Data!), block.Offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double source, nint offset) => Vector.LoadUnsafe(ref source, (nuint)offset);
}
