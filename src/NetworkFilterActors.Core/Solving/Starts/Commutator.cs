using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// Minimizes |HS - SH| over the weights, given the rows of H. Its normal matrix is trace(E_e H^2 E_f) - trace(E_e H E_f
/// H).
/// </summary>
internal sealed class Commutator
{
    private readonly ShiftSpace _space;
    private readonly int _radius;
    private readonly int[][] _nodes;
    private readonly double[][] _entries;

    /// <param name="space">The unknowns.</param>
    /// <param name="rows">Each node's row: its nodes, then its entries.</param>
    /// <param name="radius">How far the rows reach.</param>
    public Commutator(ShiftSpace space, double[][] rows, int radius)
    {
        _space = space;
        _radius = radius;
        _nodes = new int[rows.Length][];
        double[][] regressed = new double[rows.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            int count = rows[i].Length / 2;
            _nodes[i] = Array.ConvertAll(rows[i][..count], node => (int)node);
            regressed[i] = rows[i][count..];
            Array.Sort(_nodes[i], regressed[i]);
        }

        _entries = Traceless(regressed);
    }

    private Topology Topology => _space.Topology;

    /// <summary>The weights at mean magnitude 1, or none if H says nothing about them.</summary>
    public double[] Minimize()
    {
        (LocalRows[] rows, int terms) = _space.Shape.IsSymmetric ? (SymmetricRows(), 2) : (DirectedRows(), 4);
        EnvelopeMatrix matrix = new EdgeGram(_space, _radius).Assemble(rows, terms);
        double mean = Enumerable.Range(0, matrix.Size).Average(p => matrix.Diagonal(p));
        for (int p = 0; p < matrix.Size; p++)
        {
            // With a free diagonal the identity commutes too: each component's first diagonal entry is held at zero.
            bool pinned = !_space.IsEdge(p) && Topology.Parent[_space.Source[p]] == Topology.NoParent;
            matrix.Diagonal(p) += pinned ? mean : 1e-14 * matrix.Diagonal(p) + 1e-20 * mean;
        }

        double[] weights = _space.IsSigned ? LeastEigenvector(matrix) : NonNegativeOfFixedMean(matrix);
        weights = _space.Normalize(Topology.ComponentCount > 1 ? AlignComponents(weights) : weights);
        return mean > 0 && weights.All(double.IsFinite) && _space.MeanMagnitude(weights) > 0 ? weights : [];
    }

    /// <summary>
    /// The mean diagonal commutes with everything, and would only cost digits. H is as symmetric as S.
    /// </summary>
    private double[][] Traceless(double[][] rows)
    {
        double Entry(int i, int j)
        {
            int at = Array.BinarySearch(_nodes[i], j);
            return at >= 0 ? rows[i][at] : 0;
        }

        double meanDiagonal = Enumerable.Range(0, rows.Length).Average(i => Entry(i, i));
        double[][] traceless = Array.ConvertAll(rows, row => new double[row.Length]);
        for (int i = 0; i < rows.Length; i++)
        {
            foreach ((int at, int j) in _nodes[i].Index())
            {
                double entry = _space.Shape.IsSymmetric ? (rows[i][at] + Entry(j, i)) / 2 : rows[i][at];
                traceless[i][at] = entry - (i == j ? meanDiagonal : 0);
            }
        }

        return traceless;
    }

    private double[] LeastEigenvector(EnvelopeMatrix matrix)
    {
        matrix.Factor(1e-15);
        double[] weights = _space.Unit();
        for (int iteration = 0; iteration < 8; iteration++)
        {
            weights = _space.Build(p => weights[p]);
            matrix.Solve(weights);
            NormalizeComponents(weights);
        }

        return weights;
    }

    /// <summary>
    /// Solves at a fixed mean. While noise makes weights clearly negative, those are held at zero and the rest solved
    /// again.
    /// </summary>
    private double[] NonNegativeOfFixedMean(EnvelopeMatrix matrix)
    {
        bool[] held = new bool[matrix.Size];
        int tries = matrix.Size < 2000 ? 6 : 1;
        for (int attempt = 1; ; attempt++)
        {
            EnvelopeMatrix factor = attempt < tries ? matrix.Copy() : matrix;
            if (attempt > 1)
            {
                factor.Decouple(held);
            }

            factor.Factor(1e-15);
            double[] weights = _space.Build(p => held[p] ? 0 : 1);
            factor.Solve(weights);
            NormalizeComponents(weights);
            if (attempt == tries || weights.Min() > -1e-3)
            {
                return Array.ConvertAll(weights, weight => Math.Max(0, weight));
            }

            held = [.. weights.Select(weight => weight <= 0)];
        }
    }

    private void NormalizeComponents(double[] weights)
    {
        double[] sums = new double[Topology.ComponentCount];
        double[] counts = new double[Topology.ComponentCount];
        for (int p = 0; p < weights.Length; p++)
        {
            sums[ComponentOf(p)] += _space.IsEdge(p) ? Math.Abs(weights[p]) : 0;
            counts[ComponentOf(p)] += _space.IsEdge(p) ? 1 : 0;
        }

        for (int p = 0; p < weights.Length; p++)
        {
            weights[p] *= sums[ComponentOf(p)] > 0 ? counts[ComponentOf(p)] / sums[ComponentOf(p)] : 0;
        }
    }

    private int ComponentOf(int p) => Topology.Component[_space.Source[p]];

    private double[] AlignComponents(double[] weights) => new ComponentScales(_space, weights, TimesH).Align(_radius);

    private double[] TimesH(double[] vector) =>
        [.. _nodes.Select((nodes, i) => nodes.Select((j, at) => _entries[i][at] * vector[j]).Sum())];

    /// <summary>The four products of HE - EH with HF - FH.</summary>
    private LocalRows[] DirectedRows()
    {
        var h = new SparseRows(_nodes, _entries);
        SparseRows transposed = h.Transposed();
        var identity = SparseRows.Identity(h.Size);
        return SparseRows.Interleave([
            (transposed.Times(h), identity),
            (identity, h.Times(transposed)),
            (h, SparseRows.Sum((-1, h))),
            (transposed, SparseRows.Sum((-1, transposed))),
        ]);
    }

    private LocalRows[] SymmetricRows()
    {
        var rows = new LocalRows[Topology.Count];
        ParallelRanges.Run(rows.Length, rows.Length < 300 ? 1 : Environment.ProcessorCount, (from, to) =>
            FillRows(rows, from, to)
        );
        return rows;
    }

    /// <summary>The pairs (P, Q) = (H^2, I) and (H, -H). H^2 only ever meets nodes within two hops.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillRows(LocalRows[] rows, int from, int to)
    {
        var search = new BreadthFirst(Topology);
        double[] dense = new double[Topology.Count];
        for (int i = from; i < to; i++)
        {
            int[] ball = [.. search.From(i, Math.Max(2, _radius))];
            rows[i] = new LocalRows(ball, new double[2 * ball.Length], new double[2 * ball.Length]);
            for (int at = 0; at < _nodes[i].Length; at++)
            {
                dense[_nodes[i][at]] = _entries[i][at];
            }

            for (int b = 0; b < ball.Length; b++)
            {
                int j = ball[b];
                double square = 0;
                for (int at = 0; search.Distance(j) <= 2 && at < _nodes[j].Length; at++)
                {
                    square += _entries[j][at] * dense[_nodes[j][at]];
                }

                rows[i].P[2 * b] = square;
                rows[i].Q[2 * b] = i == j ? 1 : 0;
                rows[i].P[2 * b + 1] = dense[j];
                rows[i].Q[2 * b + 1] = -dense[j];
            }

            foreach (var j in _nodes[i])
            {
                dense[j] = 0;
            }
        }
    }
}
