using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// A square matrix over the nodes that stores each row's nonzero entries. It serves for the products of a shift that is
/// not symmetric, whose rows are short but whose patterns differ.
/// </summary>
internal sealed class SparseRows(int[][] columns, double[][] values)
{
    public int Size => columns.Length;

    public static SparseRows Diagonal(IEnumerable<double> entries) =>
        new([.. entries.Select((_, row) => new[] { row })], [.. entries.Select(entry => new[] { entry })]);

    public static SparseRows Identity(int size) => Diagonal(Enumerable.Repeat(1.0, size));

    public static SparseRows Dense(double[][] rows)
    {
        int[] all = [.. Enumerable.Range(0, rows.Length)];
        return new SparseRows(Array.ConvertAll(rows, _ => all), rows);
    }

    public static SparseRows OfSlots(Topology topology, double[] slots)
    {
        IEnumerable<int> nodes = Enumerable.Range(0, topology.Count);
        return new SparseRows(
            [.. nodes.Select(int[] (node) => [.. topology.Neighbours(node), node])],
            [.. nodes.Select(node => topology.Row(slots, node).Span.ToArray())]
        );
    }

    public static SparseRows Sum(params (double Factor, SparseRows Matrix)[] terms) =>
        Accumulate(terms[0].Matrix.Size, (row, sum) =>
            Array.ForEach(terms, term => term.Matrix.AddRow(row, term.Factor, sum))
        );

    /// <summary>One node's rows of the pairs (P, Q), as <see cref="EdgeGram"/> takes them.</summary>
    public static LocalRows[] Interleave((SparseRows P, SparseRows Q)[] pairs)
    {
        var rows = new LocalRows[pairs[0].P.Size];
        int[] place = new int[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            int[] nodes = [.. pairs.SelectMany(pair => pair.P.ColumnsOf(row).Concat(pair.Q.ColumnsOf(row))).Distinct()];
            for (int i = 0; i < nodes.Length; i++)
            {
                place[nodes[i]] = i * pairs.Length;
            }

            rows[row] = new LocalRows(
                nodes,
                new double[nodes.Length * pairs.Length],
                new double[nodes.Length * pairs.Length]
            );
            for (int r = 0; r < pairs.Length; r++)
            {
                pairs[r].P.Scatter(row, place, rows[row].P.AsSpan(r));
                pairs[r].Q.Scatter(row, place, rows[row].Q.AsSpan(r));
            }
        }

        return rows;
    }

    public IEnumerable<(int Column, double Value)> Row(int row) => columns[row].Zip(values[row]);

    public SparseRows Times(SparseRows right) => Accumulate(Size, (row, sum) =>
        {
            for (int i = 0; i < columns[row].Length; i++)
            {
                right.AddRow(columns[row][i], values[row][i], sum);
            }
        });

    public SparseRows Transposed()
    {
        List<int>[] rows = Array.ConvertAll(columns, _ => new List<int>());
        List<double>[] entries = Array.ConvertAll(columns, _ => new List<double>());
        for (int row = 0; row < Size; row++)
        {
            for (int i = 0; i < columns[row].Length; i++)
            {
                rows[columns[row][i]].Add(row);
                entries[columns[row][i]].Add(values[row][i]);
            }
        }

        return new SparseRows(
            Array.ConvertAll(rows, row => row.ToArray()),
            Array.ConvertAll(entries, row => row.ToArray())
        );
    }

    /// <summary>The sum of the products of corresponding entries.</summary>
    public double Dot(SparseRows other) => Enumerable.Range(0, Size).Sum(row => RowDot(row, other, row));

    /// <summary>The entries of this matrix times the other's transpose, on the slots of S only.</summary>
    public double[] TimesTransposedOnSlots(SparseRows other, Topology topology) =>
        [
            .. Enumerable
                .Range(0, Size)
                .SelectMany(
                    IEnumerable<int> (row) => [.. topology.Neighbours(row), row],
                    (row, column) => RowDot(row, other, column)
                ),
        ];

    public double[][] ToDense()
    {
        int[] place = [.. Enumerable.Range(0, Size)];
        double[][] rows = Array.ConvertAll(columns, _ => new double[Size]);
        Array.ForEach(place, row => Scatter(row, place, rows[row]));
        return rows;
    }

    private static SparseRows Accumulate(int size, Action<int, RowSum> addRow)
    {
        int[][] columns = new int[size][];
        double[][] values = new double[size][];
        var sum = new RowSum(size);
        for (int row = 0; row < size; row++)
        {
            addRow(row, sum);
            (columns[row], values[row]) = sum.Take();
        }

        return new SparseRows(columns, values);
    }

    private int[] ColumnsOf(int row) => columns[row];

    private void AddRow(int row, double factor, RowSum sum) => sum.Add(columns[row], values[row], factor);

    private void Scatter(int row, int[] place, Span<double> target)
    {
        for (int i = 0; i < columns[row].Length; i++)
        {
            target[place[columns[row][i]]] = values[row][i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RowDot(int row, SparseRows other, int otherRow) => other.RowDot(otherRow, columns[row], values[row]);

    /// <summary>A row's product with a sparse vector, through a scratch row that is left as zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double RowDot(int row, int[] at, double[] entries)
    {
        double[] dense = Scratch;
        for (int i = 0; i < at.Length; i++)
        {
            dense[at[i]] = entries[i];
        }

        double sum = 0;
        for (int i = 0; i < columns[row].Length; i++)
        {
            sum += values[row][i] * dense[columns[row][i]];
        }

        Array.ForEach(at, column => dense[column] = 0);
        return sum;
    }

    private double[] Scratch => field ??= new double[Size];

    private sealed class RowSum(int size)
    {
        private readonly double[] _sums = new double[size];
        private readonly bool[] _isUsed = new bool[size];
        private readonly List<int> _used = [];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(int[] columns, double[] values, double factor)
        {
            for (int i = 0; i < columns.Length; i++)
            {
                _sums[columns[i]] += factor * values[i];
                if (!_isUsed[columns[i]])
                {
                    _isUsed[columns[i]] = true;
                    _used.Add(columns[i]);
                }
            }
        }

        public (int[] Columns, double[] Values) Take()
        {
            int[] columns = [.. _used];
            double[] values = Array.ConvertAll(columns, column => _sums[column]);
            foreach (int column in columns)
            {
                _sums[column] = 0;
                _isUsed[column] = false;
            }

            _used.Clear();
            return (columns, values);
        }
    }
}
