using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NetworkFilterActors.Kernels;

/// <summary>
/// The vector loops under every pass. They take many blocks at once, which TensorPrimitives cannot, and their order of
/// operations depends only on the lengths, never on addresses, so every engine gets the same bits.
/// </summary>
internal static class Simd
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private static int Width => Vector<double>.Count;

    /// <summary>result = sum of factors[j] terms[j], holding a tile of the result in registers across all terms.</summary>
    [MethodImpl(Hot)]
    public static void Combine(ReadOnlySpan<double> factors, ReadOnlySpan<Block> terms, Span<double> result)
    {
        RequireLength(terms, result.Length);
        factors = factors[..terms.Length];
        ref double target = ref MemoryMarshal.GetReference(result);
        int t = 0;
        for (; t <= result.Length - 8 * Width; t += 8 * Width)
        {
            Vector<double> s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
            for (int j = 0; j < terms.Length; j++)
            {
                var factor = new Vector<double>(factors[j]);
                ref double source = ref Unsafe.Add(ref First(terms[j]), t);
                s0 = Vector.FusedMultiplyAdd(factor, Load(ref source, 0), s0);
                s1 = Vector.FusedMultiplyAdd(factor, Load(ref source, Width), s1);
                s2 = Vector.FusedMultiplyAdd(factor, Load(ref source, 2 * Width), s2);
                s3 = Vector.FusedMultiplyAdd(factor, Load(ref source, 3 * Width), s3);
                s4 = Vector.FusedMultiplyAdd(factor, Load(ref source, 4 * Width), s4);
                s5 = Vector.FusedMultiplyAdd(factor, Load(ref source, 5 * Width), s5);
                s6 = Vector.FusedMultiplyAdd(factor, Load(ref source, 6 * Width), s6);
                s7 = Vector.FusedMultiplyAdd(factor, Load(ref source, 7 * Width), s7);
            }

            ref double tile = ref Unsafe.Add(ref target, t);
            s0.StoreUnsafe(ref tile);
            s1.StoreUnsafe(ref tile, (nuint)Width);
            s2.StoreUnsafe(ref tile, (nuint)(2 * Width));
            s3.StoreUnsafe(ref tile, (nuint)(3 * Width));
            s4.StoreUnsafe(ref tile, (nuint)(4 * Width));
            s5.StoreUnsafe(ref tile, (nuint)(5 * Width));
            s6.StoreUnsafe(ref tile, (nuint)(6 * Width));
            s7.StoreUnsafe(ref tile, (nuint)(7 * Width));
        }

        for (; t <= result.Length - Width; t += Width)
        {
            Vector<double> sum = default;
            for (int j = 0; j < terms.Length; j++)
            {
                sum = Vector.FusedMultiplyAdd(new Vector<double>(factors[j]), Load(ref First(terms[j]), t), sum);
            }

            sum.StoreUnsafe(ref target, (nuint)t);
        }

        for (; t < result.Length; t++)
        {
            double sum = 0;
            for (int j = 0; j < terms.Length; j++)
            {
                sum = Math.FusedMultiplyAdd(factors[j], Unsafe.Add(ref First(terms[j]), t), sum);
            }

            result[t] = sum;
        }
    }

    /// <summary>sums[j] += scale times the dot product of the vector with others[j], four at a time.</summary>
    [MethodImpl(Hot)]
    public static void AddDots(ReadOnlySpan<double> vector, ReadOnlySpan<Block> others, double scale, Span<double> sums)
    {
        RequireLength(others, vector.Length);
        ref double shared = ref MemoryMarshal.GetReference(vector);
        int j = 0;
        for (; j <= others.Length - 4; j += 4)
        {
            ref double a = ref First(others[j]), b = ref First(others[j + 1]), c = ref First(others[j + 2]), d = ref First(others[j + 3]);
            Vector<double> a0 = default, b0 = default, c0 = default, d0 = default, a1 = default, b1 = default, c1 = default, d1 = default;
            nint t = 0;
            for (; t <= vector.Length - 2 * Width; t += 2 * Width)
            {
                Vector<double> first = Load(ref shared, t), second = Load(ref shared, t + Width);
                a0 = Vector.FusedMultiplyAdd(first, Load(ref a, t), a0);
                a1 = Vector.FusedMultiplyAdd(second, Load(ref a, t + Width), a1);
                b0 = Vector.FusedMultiplyAdd(first, Load(ref b, t), b0);
                b1 = Vector.FusedMultiplyAdd(second, Load(ref b, t + Width), b1);
                c0 = Vector.FusedMultiplyAdd(first, Load(ref c, t), c0);
                c1 = Vector.FusedMultiplyAdd(second, Load(ref c, t + Width), c1);
                d0 = Vector.FusedMultiplyAdd(first, Load(ref d, t), d0);
                d1 = Vector.FusedMultiplyAdd(second, Load(ref d, t + Width), d1);
            }

            double sumA = Vector.Sum(a0 + a1), sumB = Vector.Sum(b0 + b1), sumC = Vector.Sum(c0 + c1), sumD = Vector.Sum(d0 + d1);
            for (; t < vector.Length; t++)
            {
                double value = Unsafe.Add(ref shared, t);
                sumA += value * Unsafe.Add(ref a, t);
                sumB += value * Unsafe.Add(ref b, t);
                sumC += value * Unsafe.Add(ref c, t);
                sumD += value * Unsafe.Add(ref d, t);
            }

            sums[j] += scale * sumA;
            sums[j + 1] += scale * sumB;
            sums[j + 2] += scale * sumC;
            sums[j + 3] += scale * sumD;
        }

        for (; j < others.Length; j++)
        {
            sums[j] += scale * Dot(vector, others[j].Span);
        }
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        right = right[..left.Length];
        ref double a = ref MemoryMarshal.GetReference(left), b = ref MemoryMarshal.GetReference(right);
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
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
        ref double to = ref MemoryMarshal.GetReference(target), from = ref MemoryMarshal.GetReference(source);
        int t = 0;
        for (; t <= target.Length - Width; t += Width)
        {
            Vector.FusedMultiplyAdd(new Vector<double>(factor), Load(ref from, t), Load(ref to, t)).StoreUnsafe(ref to, (nuint)t);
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
    private static ref double First(in Block block) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(block.Data!), block.Offset);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ref double source, nint offset) => Vector.LoadUnsafe(ref source, (nuint)offset);
}
