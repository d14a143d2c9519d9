using NetworkFilterActors.Kernels;

namespace NetworkFilterActors;

/// <summary>How the shift S is built from the edge weights.</summary>
public enum ShiftFamily
{
    /// <summary>S is the weighted adjacency matrix, with weights of at least 0.</summary>
    Adjacency,

    /// <summary>S is the combinatorial Laplacian, with weights of at least 0.</summary>
    Laplacian,

    /// <summary>S has signed weights on the support and a free diagonal.</summary>
    Symmetric,

    /// <summary>S has a signed weight for each direction of an edge, and a free diagonal.</summary>
    Directed,
}

/// <summary>A graph filter: y = offsets + sum of taps[k] S^k (x - offsets).</summary>
/// <param name="Graph">The support.</param>
/// <param name="Shift">How S is built from the weights.</param>
/// <param name="Weights">One weight per entry of <see cref="Edges"/>.</param>
/// <param name="Taps">The taps h0 to hK.</param>
public sealed record FilterModel(
    Graph Graph,
    ShiftFamily Shift,
    IReadOnlyList<double> Weights,
    IReadOnlyList<double> Taps
)
{
    /// <summary>One number per node, added to the diagonal of S.</summary>
    public IReadOnlyList<double>? Diagonal { get; init; }

    /// <summary>One number per node: the training means of a series.</summary>
    public IReadOnlyList<double>? Offsets { get; init; }

    /// <summary>
    /// What the weights belong to: <see cref="Graph.Edges"/>, or for a directed shift <see cref="Graph.Arcs"/>, whose
    /// weights are S[target, source].
    /// </summary>
    public IReadOnlyList<(int Source, int Target)> Edges => Graph.LinksOf(Shift);

    /// <summary>The filter order K.</summary>
    public int Order => Taps.Count - 1;

    /// <summary>Whether it is the paper's model.</summary>
    internal bool IsPlain => Shift != ShiftFamily.Directed;

    internal IEnumerable<WeightedEdge> WeightedEdges =>
        Edges.Zip(Weights, (edge, weight) => new WeightedEdge(edge.Source, edge.Target, weight));

    /// <summary>Applies the filter. A missing input makes the outputs within K hops of it NaN.</summary>
    /// <param name="x">The inputs, as <c>x[node][sample]</c>.</param>
    /// <returns>The outputs, in the same layout and units.</returns>
    public double[][] Predict(double[][] x)
    {
        RequireShape(x);
        double[][] centred = AddOffsets(x, sign: -1);
        double[][] y = Array.ConvertAll(x, row => new double[row.Length]);
        double[][] next = Array.ConvertAll(x, row => new double[row.Length]);
        double[] diagonal = ShiftDiagonal();

        // Horner's rule: y becomes h_k x + S y.
        for (int k = Order; k >= 0; k--)
        {
            for (int node = 0; node < x.Length; node++)
            {
                Array.Clear(next[node]);
                Simd.AddScaled(next[node], Taps[k], centred[node]);
                Simd.AddScaled(next[node], diagonal[node], y[node]);
            }

            AddNeighbours(y, next);
            (y, next) = (next, y);
        }

        return AddOffsets(y, sign: 1);
    }

    /// <summary>A copy of a series in which each missing value is its forecast from the step before.</summary>
    /// <param name="series">
    /// The values in time order, as <c>series[node][time]</c>. Before the first, all are at their means.
    /// </param>
    /// <exception cref="InputException">The model is not that of a series.</exception>
    public double[][] FillGaps(double[][] series)
    {
        RequireShape(series);
        if (Offsets is null)
        {
            throw new InputException("Only the model of a series can fill gaps, and this one maps inputs to outputs.");
        }

        double[][] filled = Array.ConvertAll(series, values => values.ToArray());
        for (int t = 0; t < filled[0].Length; t++)
        {
            int[] missing = [.. Enumerable.Range(0, filled.Length).Where(node => double.IsNaN(filled[node][t]))];
            double[][]? forecast =
                t > 0 && missing.Length > 0 ? Predict(Array.ConvertAll(filled, values => values[(t - 1)..t])) : null;
            foreach (int node in missing)
            {
                filled[node][t] = forecast?[node][0] ?? Offsets[node];
            }
        }

        return filled;
    }

    internal double ShiftEntry(int edge) => Shift == ShiftFamily.Laplacian ? -Weights[edge] : Weights[edge];

    internal double[] ShiftDiagonal()
    {
        double[] diagonal = Diagonal is null ? new double[Graph.Nodes.Count] : [.. Diagonal];
        for (int edge = 0; Shift == ShiftFamily.Laplacian && edge < Weights.Count; edge++)
        {
            diagonal[Graph.Edges[edge].Source] += Weights[edge];
            diagonal[Graph.Edges[edge].Target] += Weights[edge];
        }

        return diagonal;
    }

    private void RequireShape(double[][] x)
    {
        if (x.Length != Graph.Nodes.Count || x.Any(row => row.Length != x[0].Length))
        {
            throw new InputException(
                $"The model has {Graph.Nodes.Count} nodes: give that many rows, all of one length."
            );
        }
    }

    private double[][] AddOffsets(double[][] signals, int sign)
    {
        if (Offsets is null)
        {
            return signals;
        }

        return [.. signals.Select((row, node) => Array.ConvertAll(row, value => value + sign * Offsets[node]))];
    }

    /// <summary>An edge of weight 0 is skipped, so that no NaN crosses it.</summary>
    private void AddNeighbours(double[][] signals, double[][] sums)
    {
        foreach ((int edge, (int source, int target)) in Edges.Index().Where(edge => Weights[edge.Index] != 0))
        {
            Simd.AddScaled(sums[target], ShiftEntry(edge), signals[source]);
            if (Shift != ShiftFamily.Directed)
            {
                Simd.AddScaled(sums[source], ShiftEntry(edge), signals[target]);
            }
        }
    }
}
