namespace NetworkFilterActors.Watching;

/// <summary>
/// What a node knows of one block after its exchanges. Source 0 is the node itself, and source j + 1 its neighbour j.
/// </summary>
internal sealed class BlockSignals(int order, int neighbours, int rows)
{
    private readonly double[] _forward = new double[(order + 1) * (neighbours + 1) * rows];
    private readonly double[] _backward = new double[(order + 1) * (neighbours + 1) * rows];

    public int Rows => rows;

    /// <summary>The rows before the block.</summary>
    public long First { get; set; }

    /// <summary>Horner's u_k = S u_(k+1) + h_k x, of which u_0 is the prediction.</summary>
    public Span<double> Forward(int k, int source) => _forward.AsSpan(Start(k, source), rows);

    /// <summary>The weighted residuals, shifted k times by the transpose of S.</summary>
    public Span<double> Backward(int k, int source) => _backward.AsSpan(Start(k, source), rows);

    /// <summary>No gap crosses an edge of weight 0.</summary>
    public static void AddScaled(Span<double> sum, double factor, ReadOnlySpan<double> values)
    {
        for (int t = 0; factor != 0 && t < sum.Length; t++)
        {
            sum[t] += factor * values[t];
        }
    }

    private int Start(int k, int source) => (k * (neighbours + 1) + source) * rows;
}
