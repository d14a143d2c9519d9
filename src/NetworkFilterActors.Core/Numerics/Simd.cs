using System.Runtime.Intrinsics;

namespace NetworkFilterActors.Numerics;

/// <summary>
/// The vector loops under every pass. They take many blocks at once, which TensorPrimitives cannot, and their order of
/// operations depends only on the lengths, never on addresses or the CPU, so every engine and every worker gets the
/// same bits.
/// </summary>
internal static partial class Simd
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>
    /// The innermost loops stay apart from their callers: beside anything else, the compiler spills their sums to the
    /// stack.
    /// </summary>
    private const MethodImplOptions Leaf = Hot | MethodImplOptions.NoInlining;

    /// <summary>
    /// Four lanes on every CPU. With narrower registers, as on ARM64, the runtime does each operation in two halves.
    /// </summary>
    private const int Width = 4;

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
        Vector256<double> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default;
        nint t = 0;
        for (; t <= left.Length - 4 * Width; t += 4 * Width)
        {
            s0 = Vector256.FusedMultiplyAdd(Load(ref a, t), Load(ref b, t), s0);
            s1 = Vector256.FusedMultiplyAdd(Load(ref a, t + Width), Load(ref b, t + Width), s1);
            s2 = Vector256.FusedMultiplyAdd(Load(ref a, t + 2 * Width), Load(ref b, t + 2 * Width), s2);
            s3 = Vector256.FusedMultiplyAdd(Load(ref a, t + 3 * Width), Load(ref b, t + 3 * Width), s3);
        }

        for (; t <= left.Length - Width; t += Width)
        {
            s0 = Vector256.FusedMultiplyAdd(Load(ref a, t), Load(ref b, t), s0);
        }

        double sum = Total(s0 + s1 + (s2 + s3));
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
            Vector256
                .FusedMultiplyAdd(Vector256.Create(factor), Load(ref from, t), Load(ref to, t))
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
            (Vector256.Create(left[t..]) * Vector256.Create(right[t..])).CopyTo(result[t..]);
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
        Vector256<double> s0 = default,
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
            var factor = Vector256.Create(Unsafe.Add(ref factors, j));
            ref double source = ref Unsafe.Add(ref First(Unsafe.Add(ref terms, j)), t);
            s0 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 0), s0);
            s1 = Vector256.FusedMultiplyAdd(factor, Load(ref source, Width), s1);
            s2 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 2 * Width), s2);
            s3 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 3 * Width), s3);
            s4 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 4 * Width), s4);
            s5 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 5 * Width), s5);
            s6 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 6 * Width), s6);
            s7 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 7 * Width), s7);
        } while (++j < count);

        ref double tile = ref Unsafe.Add(ref target, t);
        Vector256.StoreUnsafe(s0, ref tile, 0);
        Vector256.StoreUnsafe(s1, ref tile, (nuint)Width);
        Vector256.StoreUnsafe(s2, ref tile, (nuint)(2 * Width));
        Vector256.StoreUnsafe(s3, ref tile, (nuint)(3 * Width));
        Vector256.StoreUnsafe(s4, ref tile, (nuint)(4 * Width));
        Vector256.StoreUnsafe(s5, ref tile, (nuint)(5 * Width));
        Vector256.StoreUnsafe(s6, ref tile, (nuint)(6 * Width));
        Vector256.StoreUnsafe(s7, ref tile, (nuint)(7 * Width));
    }

    [MethodImpl(Leaf)]
    private static void CombineTwo(ref double factors, ref Block terms, nint count, nint t, ref double target)
    {
        Vector256<double> s0 = default,
            s1 = default;
        nint j = 0;
        do
        {
            var factor = Vector256.Create(Unsafe.Add(ref factors, j));
            ref double source = ref Unsafe.Add(ref First(Unsafe.Add(ref terms, j)), t);
            s0 = Vector256.FusedMultiplyAdd(factor, Load(ref source, 0), s0);
            s1 = Vector256.FusedMultiplyAdd(factor, Load(ref source, Width), s1);
        } while (++j < count);

        ref double tile = ref Unsafe.Add(ref target, t);
        Vector256.StoreUnsafe(s0, ref tile, 0);
        Vector256.StoreUnsafe(s1, ref tile, (nuint)Width);
    }

    [MethodImpl(Leaf)]
    private static void AddFourDots(ref double shared, nint length, in Block others, double scale, ref double sums)
    {
        ref Block four = ref Unsafe.AsRef(in others);
        ref double a = ref First(four),
            b = ref First(Unsafe.Add(ref four, 1)),
            c = ref First(Unsafe.Add(ref four, 2)),
            d = ref First(Unsafe.Add(ref four, 3));
        Vector256<double> a0 = default,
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

            a0 = wideA.GetLower();
            b0 = wideB.GetLower();
            c0 = wideC.GetLower();
            d0 = wideD.GetLower();
            a1 = wideA.GetUpper();
            b1 = wideB.GetUpper();
            c1 = wideC.GetUpper();
            d1 = wideD.GetUpper();
        }

        for (; !IsWide && t <= length - 2 * Width; t += 2 * Width)
        {
            Vector256<double> first = Load(ref shared, t),
                second = Load(ref shared, t + Width);
            a0 = Vector256.FusedMultiplyAdd(first, Load(ref a, t), a0);
            a1 = Vector256.FusedMultiplyAdd(second, Load(ref a, t + Width), a1);
            b0 = Vector256.FusedMultiplyAdd(first, Load(ref b, t), b0);
            b1 = Vector256.FusedMultiplyAdd(second, Load(ref b, t + Width), b1);
            c0 = Vector256.FusedMultiplyAdd(first, Load(ref c, t), c0);
            c1 = Vector256.FusedMultiplyAdd(second, Load(ref c, t + Width), c1);
            d0 = Vector256.FusedMultiplyAdd(first, Load(ref d, t), d0);
            d1 = Vector256.FusedMultiplyAdd(second, Load(ref d, t + Width), d1);
        }

        double sumA = Total(a0 + a1),
            sumB = Total(b0 + b1),
            sumC = Total(c0 + c1),
            sumD = Total(d0 + d1);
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

    /// <summary>Written out, since a library's order may depend on the CPU.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Total(Vector256<double> lanes) => lanes[0] + lanes[1] + (lanes[2] + lanes[3]);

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
    private static Vector256<double> Load(ref double source, nint offset) =>
        Vector256.LoadUnsafe(ref source, (nuint)offset);
}
