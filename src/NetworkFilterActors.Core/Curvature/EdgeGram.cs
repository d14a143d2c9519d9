using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// One node's rows of the matrices P_r and Q_r: for each listed node, the entries of every r in turn.
/// </summary>
internal sealed record LocalRows(int[] Nodes, double[] P, double[] Q);

/// <summary>
/// Assembles G[e, f] = sum over r of trace(E_e' P_r E_f Q_r'), where E_e is the derivative of S by unknown e. Both the
/// commutator's normal matrix and the Gauss-Newton model have this form. G[e, f] is zero if e and f are further apart
/// than the reach.
/// </summary>
internal sealed class EdgeGram
{
    private readonly ShiftSpace _space;
    private readonly int[] _first;

    public EdgeGram(ShiftSpace space, int reach)
    {
        _space = space;
        Topology topology = space.Topology;

        // In breadth-first numbering, the lowest node within r hops is the r-th ancestor.
        _first = new int[space.Count];
        for (int p = 0; p < space.Count; p++)
        {
            int lowest = Math.Min(space.Source[p], space.Target[p]);
            for (int hop = 0; hop < reach && topology.Parent[lowest] != Topology.NoParent; hop++)
            {
                lowest = topology.Parent[lowest];
            }

            _first[p] = space.FirstOf[lowest];
            double width = p - _first[p] + 1;
            Entries += width;
            FactorWork += width * width / 2;
        }
    }

    public ShiftSpace Space => _space;

    /// <summary>How many numbers the matrix stores.</summary>
    public double Entries { get; }

    /// <summary>About how many multiply-adds its factorization takes.</summary>
    public double FactorWork { get; }

    public EnvelopeMatrix Empty() => new(_first);

    /// <summary>Builds the matrix from each node's rows, which hold <paramref name="terms"/> pairs of matrices.
    /// </summary>
    public EnvelopeMatrix Assemble(LocalRows[] rows, int terms)
    {
        EnvelopeMatrix matrix = Empty();
        int parts = matrix.Size < 1000 ? 1 : Environment.ProcessorCount;
        ParallelRanges.Run(matrix.Size, parts, (from, to) => AssembleRows(matrix, rows, terms, from, to));
        return matrix;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AssembleRows(EnvelopeMatrix matrix, LocalRows[] rows, int terms, int from, int to)
    {
        // For the unknown (i, j) in hand, node k's cell holds P[i, k], Q[i, k], P[j, k] and Q[j, k], each for every r.
        int cell = 4 * terms;
        ShiftShape shape = _space.Shape;
        double[] cells = new double[_space.Topology.Count * cell];
        int[] touchedBy = new int[_space.Topology.Count];
        for (int e = from; e < to; e++)
        {
            Scatter(rows[_space.Source[e]], 0);
            Scatter(rows[_space.Target[e]], 2 * terms);
            Span<double> row = matrix.Row(e);
            for (int f = _first[e]; f <= e; f++)
            {
                int k = _space.Source[f];
                int l = _space.Target[f];
                if (touchedBy[k] == e + 1 || touchedBy[l] == e + 1)
                {
                    int diagonals = (_space.IsEdge(e) ? 0 : 1) + (k != l ? 0 : 1);
                    row[f - matrix.First(e)] = shape.Trace(
                        cells.AsSpan(k * cell, cell),
                        cells.AsSpan(l * cell, cell),
                        diagonals
                    );
                }
            }

            foreach (int end in (ReadOnlySpan<int>)[_space.Source[e], _space.Target[e]])
            {
                foreach (int node in rows[end].Nodes)
                {
                    cells.AsSpan(node * cell, cell).Clear();
                }
            }

            void Scatter(LocalRows local, int offset)
            {
                for (int i = 0; i < local.Nodes.Length; i++)
                {
                    touchedBy[local.Nodes[i]] = e + 1;
                    for (int r = 0, at = local.Nodes[i] * cell + offset; r < terms; r++)
                    {
                        cells[at + r] = local.P[i * terms + r];
                        cells[at + terms + r] = local.Q[i * terms + r];
                    }
                }
            }
        }
    }
}
