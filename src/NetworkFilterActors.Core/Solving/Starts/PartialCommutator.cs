using MathNet.Numerics.Statistics;
using NetworkFilterActors.Curvature;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// The <see cref="Commutator"/> where some nodes have no output, and so no row of H. As H is symmetric, the entry
/// (i, j) of HS - SH needs only the rows i and j. So with P picking the nodes that have a row, and G = PH, this
/// minimizes |GSP - PSG'|, for the families whose weights are at least 0.
/// </summary>
internal sealed class PartialCommutator
{
    /// <summary>
    /// Under noise a few weights near the rim come out many times too large, which leads a descent astray. So all are
    /// capped at this quantile.
    /// </summary>
    private const double CapQuantile = 0.95;

    private readonly ShiftSpace _space;
    private readonly double[][] _rows;
    private readonly int _radius;
    private readonly bool[] _hasRow;

    /// <param name="space">The unknowns.</param>
    /// <param name="rows">Each node's row: its nodes, then its entries, which are all 0 if it has no output.</param>
    /// <param name="radius">How far the rows reach.</param>
    public PartialCommutator(ShiftSpace space, double[][] rows, int radius)
    {
        _space = space;
        _rows = rows;
        _radius = radius;
        _hasRow = Array.ConvertAll(rows, row => row.Skip(row.Length / 2).Any(entry => entry != 0));
    }

    /// <summary>
    /// The weights, or none if H says nothing about them. Each connected piece of nodes with rows has a scale of its
    /// own, so only the largest is solved for, and the edges away from it are 1.
    /// </summary>
    public double[] Minimize()
    {
        HashSet<int> piece = LargestPiece();
        int EndsInPiece(int p) =>
            (piece.Contains(_space.Source[p]) ? 1 : 0) + (piece.Contains(_space.Target[p]) ? 1 : 0);
        int[] inner = [.. _space.Edges.Where(p => EndsInPiece(p) == 2)];
        if (inner.Length == 0)
        {
            return [];
        }

        // Only the inner edges fix the mean: one at the rim may be free, and would then take all the weight.
        double[] weights = _space.Build(p => EndsInPiece(p) == 2 ? 1 : 0);
        FactoredNormalMatrix().Solve(weights);
        double mean = inner.Average(p => Math.Abs(weights[p]));
        double cap = inner.Select(p => Math.Abs(weights[p])).Quantile(CapQuantile);
        double[] start = _space.Build(p => EndsInPiece(p) > 0 ? Math.Clamp(weights[p], 0, cap) / mean : 1);
        return start.All(double.IsFinite) ? _space.Normalize(start) : [];
    }

    private HashSet<int> LargestPiece()
    {
        var search = new BreadthFirst(_space.Topology);
        HashSet<int> seen = [];
        HashSet<int> largest = [];
        foreach (int node in Enumerable.Range(0, _rows.Length).Where(node => _hasRow[node] && !seen.Contains(node)))
        {
            HashSet<int> piece = [.. search.From(node, allowed: other => _hasRow[other])];
            seen.UnionWith(piece);
            largest = piece.Count > largest.Count ? piece : largest;
        }

        return largest;
    }

    /// <summary>trace(E_e G'G E_f P) - trace(E_e G' E_f G').</summary>
    private EnvelopeMatrix FactoredNormalMatrix()
    {
        var picked = SparseRows.Diagonal(_hasRow.Select(has => has ? 1.0 : 0));
        SparseRows regressed = RegressedRows();

        // The mean diagonal commutes with everything, and would only cost digits.
        double meanDiagonal = regressed.Dot(picked) / _hasRow.Count(has => has);
        var g = SparseRows.Sum((1, regressed), (-meanDiagonal, picked));
        SparseRows transposed = g.Transposed();
        LocalRows[] rows = SparseRows.Interleave([
            (transposed.Times(g), picked),
            (transposed, SparseRows.Sum((-1, g))),
        ]);

        EnvelopeMatrix matrix = new EdgeGram(_space, _radius).Assemble(rows, terms: 2);
        double usual = Enumerable.Range(0, matrix.Size).Average(p => matrix.Diagonal(p));
        for (int p = 0; p < matrix.Size; p++)
        {
            matrix.Diagonal(p) += 1e-13 * usual;
        }

        matrix.Factor(1e-15);
        return matrix;
    }

    private SparseRows RegressedRows()
    {
        double[][] rows = [.. _rows.Select((row, node) => _hasRow[node] ? row : [])];
        int[][] nodes = Array.ConvertAll(rows, row => Array.ConvertAll(row[..(row.Length / 2)], node => (int)node));
        return new SparseRows(nodes, Array.ConvertAll(rows, row => row[(row.Length / 2)..]));
    }
}
