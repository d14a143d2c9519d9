using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Condensing;

/// <summary>
/// Blocks that hold one number for each node of the ball: the share of that node's input. Z_k is then the node's row of
/// P_k(S), and the ball's factor stands in for the samples.
/// </summary>
internal class ResponseBlocks(Ball ball) : BlockForm
{
    protected Ball Ball => ball;

    [MethodImpl(Hot)]
    public override int Length(NodeKernel node, int k) => ball.Within(k);

    [MethodImpl(Hot)]
    public override Block Shifted(NodeKernel node, int k) => ball.Buffers.Shifted(k);

    [MethodImpl(Hot)]
    public override Block Adjoint(NodeKernel node, int k) => ball.Buffers.Adjoint(k);

    public override Block Outputs(NodeKernel node) => ball.Buffers.Zeros;

    public override Block Target(NodeKernel node) => ball.Buffers.Target;

    public override Block Coefficients(NodeKernel node, int k) => ball.Buffers.Coefficients(k, node.Pass.Order);

    [MethodImpl(Hot)]
    public override void Align(NodeKernel node, int k, Workspace work, int parts = 1)
    {
        // One more place takes the entries of nodes that are further away.
        int length = ball.Within(k);
        int stride = parts * length + 1;
        Span<Block> inbox = work.Inbox(node.Degree);
        Block room = work.Recast(inbox.Length * stride);
        room.Span.Clear();
        for (int j = 0; j < inbox.Length; j++)
        {
            int sent = inbox[j].Length / parts;
            ReadOnlySpan<int> places = ball.PlacesOf(j);
            for (int part = 0; part < parts; part++)
            {
                Span<double> aligned = room.Span.Slice(j * stride + part * length, length + 1);
                Scatter(inbox[j].Span.Slice(part * sent, Math.Min(sent, places.Length)), places, aligned);
            }

            inbox[j].Become(room.Slice(j * stride, stride - 1));
        }
    }

    [MethodImpl(Hot)]
    public override void Observe(NodeKernel node, Span<Block> columns, YColumn y, bool isValidation, Workspace work) =>
        Multiply(node, columns, y, isValidation, work);

    /// <summary>
    /// The residual of a row of H, as the factor sees it. Its first entries are what the first inputs could explain.
    /// </summary>
    public virtual Block Explainable(NodeKernel node, Block row, Workspace work) =>
        Residual(node, row, isValidation: false, work);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Block Residual(NodeKernel node, Block row, bool isValidation, Workspace work)
    {
        Multiply(node, new Span<Block>(ref row), YColumn.OfResidual, isValidation, work);
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected TriangularFactor FactorOf(NodeKernel node, Workspace work) =>
        ball.Factors.Of(node.Pass.Samples(isValidation: false), work);

    [MethodImpl(Hot)]
    private void Multiply(NodeKernel node, Span<Block> columns, YColumn y, bool isValidation, Workspace work)
    {
        TriangularFactor factor = ball.Factors.Of(node.Pass.Samples(isValidation), work);
        int level = Ball.LevelOf(node.Pass.Order);
        int height = factor.Height(level);
        Block room = work.Recast(columns.Length * height);
        for (int i = 0; i < columns.Length; i++)
        {
            Block product = room.Slice(i * height, height);
            factor.Multiply(columns[i].Span, product.Span);
            columns[i] = product;
        }

        if (node.StandInOutputs is null)
        {
            factor.AddOutputs(columns[y.Index].Span, y.Factor, level);
        }
    }

    [MethodImpl(Hot)]
    public override double Settle(NodeKernel node, Block residual, Workspace work)
    {
        Block product = Residual(node, residual, isValidation: false, work);
        FactorOf(node, work).MultiplyTransposed(product.Span, residual.Span);
        return Simd.Dot(product.Span, product.Span);
    }

    /// <summary>
    /// The columns of the triangular factor that gives the curvature of the loss in the node's row of the filter.
    /// </summary>
    public virtual double[][] InputFactor(NodeKernel node, Workspace work)
    {
        TriangularFactor factor = FactorOf(node, work);
        double[] Column(int column) => [.. Enumerable.Range(0, column + 1).Select(row => factor.At(row, column))];
        return [.. Enumerable.Range(0, ball.Within(node.Pass.Order)).Select(Column)];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(ReadOnlySpan<double> values, ReadOnlySpan<int> places, Span<double> aligned)
    {
        int spare = aligned.Length - 1;
        places = places[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            // The least of the two, without a branch that the processor could not predict.
            int beyond = places[i] - spare;
            aligned[spare + (beyond & (beyond >> 31))] = values[i];
        }

        aligned[spare] = 0;
    }
}
