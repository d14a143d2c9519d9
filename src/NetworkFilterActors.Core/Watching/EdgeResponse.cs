namespace NetworkFilterActors.Watching;

/// <summary>
/// How the predictions answer to one weight. The weight enters S in a 2 x 2 block on the edge's ends, so all that it
/// does lies along the ends' impulse responses, and the node needs only their Gram matrix.
/// </summary>
internal sealed class EdgeResponse(NodeShare share, int neighbour)
{
    private readonly int _size = 2 * share.Order;
    private readonly double[] _gram = new double[4 * share.Order * share.Order];

    /// <summary>The ends' responses at this node, and then at the neighbour.</summary>
    private readonly double[] _atEnds = new double[4 * share.Order];

    public void Learn(Survey survey)
    {
        if (survey.HasHeard(neighbour))
        {
            survey.WriteGram(neighbour, _gram);
            survey.WriteResponses(neighbour, share.Id, _atEnds.AsSpan(.._size));
            survey.WriteResponses(neighbour, share.NeighbourIds[neighbour], _atEnds.AsSpan(_size..));
        }
    }

    /// <summary>
    /// One row's gradient and Gauss-Newton curvature in the weight. Their ratio is the change that fits it best.
    /// </summary>
    public (double Score, double Curvature) At(BlockSignals block, int t)
    {
        Span<double> pushes = stackalloc double[_size];
        WritePushes(block, t, change: 0, pushes);
        double score = 0;
        for (int k = 0; k < share.Order; k++)
        {
            score += pushes[2 * k] * block.Backward(k, 0)[t];
            score += share.Family == ShiftFamily.Directed ? 0 : pushes[2 * k + 1] * block.Backward(k, neighbour + 1)[t];
        }

        return (score, Product(pushes, pushes));
    }

    /// <summary>
    /// Above order 1 a large change is not linear. This is the change whose score over its curvature is the one that
    /// was seen.
    /// </summary>
    public double TrueChange(BlockSignals block, double seen)
    {
        const int Steps = 8;
        double change = seen;
        for (int step = 0; step < Steps && Amplification(block, change) is > 0.25 and < 4 and var factor; step++)
        {
            change = seen / factor;
        }

        return change;
    }

    public void Keep(Tape tape)
    {
        tape.Pass(_gram);
        tape.Pass(_atEnds);
    }

    private double Amplification(BlockSignals block, double change)
    {
        Span<double> linear = stackalloc double[_size];
        Span<double> exact = stackalloc double[_size];
        (double along, double curvature) = (0, 0);
        for (int t = 0; t < block.Rows; t++)
        {
            WritePushes(block, t, change: 0, linear);
            WritePushes(block, t, change, exact);
            if (Product(linear, exact) is not double.NaN and var product)
            {
                (along, curvature) = (along + product, curvature + Product(linear, linear));
            }
        }

        return along / curvature;
    }

    /// <summary>
    /// What a unit of the change adds at the two ends in each of Horner's steps. What earlier steps added comes round
    /// again.
    /// </summary>
    private void WritePushes(BlockSignals block, int t, double change, Span<double> pushes)
    {
        for (int k = share.Order - 1; k >= 0; k--)
        {
            (double own, double theirs) = (block.Forward(k + 1, 0)[t], block.Forward(k + 1, neighbour + 1)[t]);
            for (int place = 2 * k + 2; change != 0 && place < _size; place++)
            {
                own += change * pushes[place] * _atEnds[place - 2 * k - 2];
                theirs += change * pushes[place] * _atEnds[_size + place - 2 * k - 2];
            }

            (pushes[2 * k], pushes[2 * k + 1]) = share.Family switch
            {
                ShiftFamily.Laplacian => (own - theirs, theirs - own),
                ShiftFamily.Directed => (theirs, 0),
                _ => (theirs, own),
            };
        }
    }

    private double Product(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int a = 0; a < _size; a++)
        {
            for (int b = 0; b < _size; b++)
            {
                sum += left[a] * _gram[a * _size + b] * right[b];
            }
        }

        return sum;
    }
}
