namespace NetworkFilterActors.Numerics;

/// <summary>
/// A symmetric matrix that stores each row from its first nonzero to the diagonal. Cholesky fills nothing outside that
/// envelope, and works on contiguous runs that vectorize, which suits the wide bands of K-hop couplings.
/// </summary>
/// <remarks>A library's factorization would not keep one order of operations on every CPU.</remarks>
internal sealed class EnvelopeMatrix
{
    private const int Panel = 4;

    private readonly int[] _first;
    private readonly int[] _start;
    private readonly double[] _values;

    /// <param name="first">
    /// Each row's first stored column. It is rounded down so that a panel of rows shares one, at the start of a panel.
    /// </param>
    public EnvelopeMatrix(int[] first)
    {
        _first = new int[first.Length];
        _start = new int[first.Length + 1];
        for (int row = 0; row < first.Length; row++)
        {
            int top = row / Panel * Panel;
            _first[row] =
                row == top ? first[top..Math.Min(top + Panel, first.Length)].Min() / Panel * Panel : _first[top];
            _start[row + 1] = checked(_start[row] + row - _first[row] + 1);
        }

        _values = new double[_start[^1]];
    }

    public int Size => _first.Length;

    public ref double Diagonal(int row) => ref _values[_start[row + 1] - 1];

    public int First(int row) => _first[row];

    public Span<double> Row(int row) => _values.AsSpan(_start[row].._start[row + 1]);

    public EnvelopeMatrix Copy()
    {
        var copy = new EnvelopeMatrix(_first);
        _values.CopyTo(copy._values, 0);
        return copy;
    }

    /// <summary>Zeroes the off-diagonal entries in the rows and columns of the fixed unknowns.</summary>
    public void Decouple(bool[] isFixed)
    {
        double[] keeps = Array.ConvertAll(isFixed, held => held ? 0.0 : 1.0);
        for (int row = 0; row < Size; row++)
        {
            Span<double> entries = Row(row)[..^1];
            if (isFixed[row])
            {
                entries.Clear();
            }
            else if (isFixed.AsSpan(_first[row], entries.Length).Contains(true))
            {
                Simd.Multiply(entries, keeps.AsSpan(_first[row]), entries);
            }
        }
    }

    /// <summary>
    /// Replaces the matrix by its Cholesky factor, and returns the smallest pivot as a fraction of its diagonal entry.
    /// A pivot below <paramref name="floor"/> times that entry is raised to it, so a singular matrix still factors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Factor(double floor)
    {
        var panel = new Block[Panel];
        var columns = new Block[Panel];
        Span<double> dots = stackalloc double[Panel];
        double smallest = 1;
        for (int top = 0; top < Size; top += Panel)
        {
            int rows = Math.Min(Panel, Size - top);
            int first = _first[top];
            int done = rows == Panel ? EliminateEarlierPanels(top, panel, columns) : first;
            for (int column = done; column < top + rows; column++)
            {
                int from = Math.Max(first, _first[column]);
                int skipped = Math.Max(0, column - top);
                for (int r = skipped; r < rows; r++)
                {
                    panel[r] = new Block(_values, _start[top + r] + from - first, column - from);
                }

                dots.Clear();
                Simd.AddDots(Row(column)[(from - _first[column])..^1], panel.AsSpan(skipped..rows), 1, dots[skipped..]);
                if (column >= top)
                {
                    double entry = Diagonal(column);
                    double pivot = entry - dots[skipped++];
                    smallest = Math.Min(smallest, entry > 0 ? pivot / entry : 0);
                    Diagonal(column) = entry > 0 ? Math.Sqrt(Math.Max(Math.Abs(pivot), floor * entry)) : 1;
                }

                for (int r = skipped; r < rows; r++)
                {
                    ref double value = ref _values[_start[top + r] + column - first];
                    value = (value - dots[r]) / Diagonal(column);
                }
            }
        }

        return smallest;
    }

    /// <summary>Solves with the factor, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<double> vector)
    {
        for (int row = 0; row < Size; row++)
        {
            vector[row] = (vector[row] - Simd.Dot(Row(row)[..^1], vector[_first[row]..])) / Diagonal(row);
        }

        for (int row = Size - 1; row >= 0; row--)
        {
            vector[row] /= Diagonal(row);
            Simd.AddScaled(vector[_first[row]..row], -vector[row], Row(row));
        }
    }

    /// <summary>
    /// Finds a panel's entries left of its own columns, four columns at a time, and returns where it stopped.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int EliminateEarlierPanels(int top, Block[] rows, Block[] columns)
    {
        Span<double> dots = stackalloc double[Panel * Panel];
        int first = _first[top];
        for (int left = first; left < top; left += Panel)
        {
            int from = Math.Max(first, _first[left]);
            for (int i = 0; i < Panel; i++)
            {
                rows[i].Become(new Block(_values, _start[top + i] + from - first, left - from));
                columns[i].Become(new Block(_values, _start[left + i] + from - _first[left], left - from));
            }

            dots.Clear();
            Simd.AddSixteenDots(rows, columns, dots);
            for (int c = 0; c < Panel; c++)
            {
                ReadOnlySpan<double> corner = _values.AsSpan(_start[left + c + 1] - c - 1, c + 1);
                for (int r = 0; r < Panel; r++)
                {
                    Span<double> entries = _values.AsSpan(_start[top + r] + left - first, c + 1);
                    double rest = entries[c] - dots[r * Panel + c];
                    for (int earlier = 0; earlier < c; earlier++)
                    {
                        rest -= entries[earlier] * corner[earlier];
                    }

                    entries[c] = rest / corner[c];
                }
            }
        }

        return top;
    }
}
