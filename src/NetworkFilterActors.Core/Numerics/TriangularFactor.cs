using System.Runtime.Intrinsics;

namespace NetworkFilterActors.Numerics;

/// <summary>
/// The factor R of some input columns, with an output column y rotated along: |X h - y|^2 = |R h - z|^2 + a rest.
/// Unlike a Gram matrix it does not cancel, so an exact fit still has a cost near zero.
/// </summary>
/// <remarks>
/// The columns come in levels. The part of the factor for the first few levels has the same bits, however many follow.
/// </remarks>
internal sealed class TriangularFactor
{
    /// <summary>
    /// R is stored in squares of this side, column by column, so that products need no partial vectors.
    /// </summary>
    private const int Side = 4;

    private readonly int[] _levelEnds;
    private readonly double[] _squares;
    private readonly double[] _outputs;
    private readonly double[] _rests;

    /// <param name="levelEnds">For each level, the columns up to and with it.</param>
    public TriangularFactor(int[] levelEnds)
    {
        _levelEnds = levelEnds;
        _squares = new double[Numbers(Size)];
        _outputs = new double[Size];
        _rests = new double[levelEnds.Length];
    }

    public int Size => _levelEnds[^1];

    /// <summary>
    /// The factor of the other columns, once the first level's are projected out of them. No rows may follow.
    /// </summary>
    public TriangularFactor BeyondFirstLevel => field ??= WithoutFirst(_levelEnds[0]);

    /// <summary>How many numbers the factor of so many columns stores.</summary>
    public static long Numbers(long columns) => Padded(columns) * (Padded(columns) + Side) / 2;

    /// <summary>
    /// The rows of a product with the columns up to a level: theirs, some zeros, and one for the rest.
    /// </summary>
    public int Height(int level) => (int)Padded(_levelEnds[level]) + 1;

    /// <summary>An entry of R, or of z in the column after the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double At(int row, int column)
    {
        if (column == _outputs.Length)
        {
            return ref _outputs[row];
        }

        uint group = (uint)column / Side;
        uint square = group * (group + 1) / 2 + (uint)row / Side;
        return ref _squares[(square * Side + (uint)column % Side) * Side + (uint)row % Side];
    }

    /// <summary>Takes in more rows, given as the input columns and then y, which it overwrites.</summary>
    /// <param name="columns">The rows, by column.</param>
    /// <param name="work">Scratch memory.</param>
    /// <param name="firstLevel">The levels before this one are zero in these rows, and keep their rests.</param>
    public void Absorb(ReadOnlySpan<Block> columns, Workspace work, int firstLevel = 0)
    {
        Span<double> outputs = columns[Size].Span;
        for (int level = firstLevel; level < _levelEnds.Length; level++)
        {
            for (int first = Start(level); first < _levelEnds[level]; first += Reflections.MostAtOnce)
            {
                int end = Math.Min(first + Reflections.MostAtOnce, _levelEnds[level]);
                work.Reflections.Eliminate(this, columns, first, end);
            }

            _rests[level] += Simd.Dot(outputs, outputs);
        }
    }

    /// <summary>The factor of this one's rows and another's together.</summary>
    public TriangularFactor Merged(TriangularFactor other, Workspace work)
    {
        var merged = new TriangularFactor(_levelEnds);
        _squares.CopyTo(merged._squares, 0);
        _outputs.CopyTo(merged._outputs, 0);
        for (int level = 0; level < _rests.Length; level++)
        {
            merged._rests[level] = _rests[level] + other._rests[level];
        }

        for (int level = 0; level < _rests.Length; level++)
        {
            merged.Absorb(other.RowsOf(level, work), work, firstLevel: level);
        }

        return merged;
    }

    /// <summary>
    /// result = R vector. The result must be as long as <see cref="Height"/> for a level that holds the vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> result)
    {
        result.Clear();
        Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(result);
        ReadOnlySpan<Vector256<double>> stored = MemoryMarshal.Cast<double, Vector256<double>>(_squares);
        for (int first = 0, at = 0; first < vector.Length; first += Side)
        {
            var a = Vector256.Create(vector[first]);
            var b = Vector256.Create(first + 1 < vector.Length ? vector[first + 1] : 0);
            var c = Vector256.Create(first + 2 < vector.Length ? vector[first + 2] : 0);
            var d = Vector256.Create(first + 3 < vector.Length ? vector[first + 3] : 0);
            foreach (ref Vector256<double> sum in sums[..(first / Side + 1)])
            {
                ReadOnlySpan<Vector256<double>> square = stored.Slice(at, Side);
                Vector256<double> left = Vector256.FusedMultiplyAdd(a, square[0], b * square[1]);
                Vector256<double> right = Vector256.FusedMultiplyAdd(c, square[2], d * square[3]);
                sum += left + right;
                at += Side;
            }
        }
    }

    /// <summary>result = R' product, for as many columns as the result has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyTransposed(ReadOnlySpan<double> product, Span<double> result)
    {
        ReadOnlySpan<Vector256<double>> rows = MemoryMarshal.Cast<double, Vector256<double>>(product);
        ReadOnlySpan<Vector256<double>> stored = MemoryMarshal.Cast<double, Vector256<double>>(_squares);
        Span<double> four = stackalloc double[Side];
        for (int first = 0, at = 0; first < result.Length; first += Side)
        {
            Vector256<double> a = default,
                b = default,
                c = default,
                d = default;
            foreach (Vector256<double> row in rows[..(first / Side + 1)])
            {
                ReadOnlySpan<Vector256<double>> square = stored.Slice(at, Side);
                a = Vector256.FusedMultiplyAdd(row, square[0], a);
                b = Vector256.FusedMultiplyAdd(row, square[1], b);
                c = Vector256.FusedMultiplyAdd(row, square[2], c);
                d = Vector256.FusedMultiplyAdd(row, square[3], d);
                at += Side;
            }

            Vector256.Create(Vector256.Sum(a), Vector256.Sum(b), Vector256.Sum(c), Vector256.Sum(d)).CopyTo(four);
            for (int i = 0; i < Side && first + i < result.Length; i++)
            {
                result[first + i] = four[i];
            }
        }
    }

    /// <summary>Solves with the leading part of R', in place. A column that the earlier ones explain gets 0.</summary>
    public void SolveTransposed(Span<double> vector)
    {
        for (int column = 0; column < vector.Length; column++)
        {
            double energy = 0;
            for (int row = 0; row < column; row++)
            {
                vector[column] -= At(row, column) * vector[row];
                energy += At(row, column) * At(row, column);
            }

            double pivot = At(column, column);
            vector[column] = pivot * pivot > 1e-20 * energy ? vector[column] / pivot : 0;
        }
    }

    /// <summary>Adds a multiple of y, as the columns up to a level see it, to a product.</summary>
    public void AddOutputs(Span<double> product, double factor, int level)
    {
        Simd.AddScaled(product[.._levelEnds[level]], factor, _outputs);
        product[^1] += factor * Math.Sqrt(_rests[level]);
    }

    /// <summary>The columns up to a level and then y, with the inner products of the rows that were absorbed.</summary>
    public Block[] Columns(int level, Workspace work)
    {
        int size = _levelEnds[level];
        Block[] columns = Cleared(size + 1, Height(level), work);
        for (int column = 0; column < size; column++)
        {
            CopyColumn(column, firstRow: 0, columns[column].Span);
        }

        AddOutputs(columns[size].Span, 1, level);
        return columns;
    }

    private static long Padded(long columns) => (columns + Side - 1) / Side * Side;

    private static Block[] Cleared(int count, int height, Workspace work)
    {
        Block scratch = work.Recast(count * height);
        scratch.Span.Clear();
        var columns = new Block[count];
        for (int column = 0; column < count; column++)
        {
            columns[column] = scratch.Slice(column * height, height);
        }

        return columns;
    }

    private TriangularFactor WithoutFirst(int columns)
    {
        var rest = new TriangularFactor([.. _levelEnds.Skip(1).Select(end => end - columns)]);
        _rests.AsSpan(1).CopyTo(rest._rests);
        for (int column = 0; column <= rest.Size; column++)
        {
            for (int row = 0; row <= Math.Min(column, rest.Size - 1); row++)
            {
                rest.At(row, column) = At(row + columns, column + columns);
            }
        }

        return rest;
    }

    private int Start(int level) => level == 0 ? 0 : _levelEnds[level - 1];

    private Block[] RowsOf(int level, Workspace work)
    {
        Block[] columns = Cleared(Size + 1, _levelEnds[level] - Start(level), work);
        for (int column = Start(level); column <= Size; column++)
        {
            CopyColumn(column, Start(level), columns[column].Span);
        }

        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CopyColumn(int column, int firstRow, Span<double> target)
    {
        for (int i = 0; i < target.Length && firstRow + i <= column; i++)
        {
            target[i] = At(firstRow + i, column);
        }
    }
}
