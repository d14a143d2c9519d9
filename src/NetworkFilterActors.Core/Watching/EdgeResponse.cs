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
    /// One row's gradient and Gauss-Newton curvature in the weight. Their ratio is the change that fits it best. Above
    /// order 1 a large change is not linear, and with one given both are those of its secant.
    /// </summary>
    public (double Score, double Curvature) At(BlockSignals block, int t, double change = 0)
    {
        Span<double> pushes = stackalloc double[_size];
        WritePushes(block, t, change, pushes);
        double score = 0;
        for (int k = 0; k < share.Order; k++)
        {
            score += pushes[2 * k] * block.Backward(k, 0)[t];
            score += share.Family == ShiftFamily.Directed ? 0 : pushes[2 * k + 1] * block.Backward(k, neighbour + 1)[t];
        }

        return (score, Product(pushes, pushes));
    }

    /// <summary>
    /// The change that explains most of a block's rows from some row on, and its log-likelihood. That is a polynomial
    /// with several peaks, so a grid is searched and refined. The grid is finest for changes of about a given size.
    /// </summary>
    public (double Change, double Gain) Best(BlockSignals block, int first, double least, double size)
    {
        const int Points = 32;
        const int Refinements = 3;
        const double MostSizes = 40;
        (double low, double high) = (Math.Asinh(Math.Max(least / size, -MostSizes)), Math.Asinh(MostSizes));
        double GainAt(double place) => GainOf(block, first, size * Math.Sinh(place));
        double best = 0;
        for (int round = 0; round < Refinements; round++)
        {
            double spacing = (high - low) / Points;
            best = Enumerable.Range(0, Points + 1).Select(point => low + point * spacing).MaxBy(GainAt);
            (low, high) = (Math.Max(low, best - spacing), Math.Min(high, best + spacing));
        }

        return (size * Math.Sinh(best), GainAt(best));
    }

    public void Keep(Tape tape)
    {
        tape.Pass(_gram);
        tape.Pass(_atEnds);
    }

    private double GainOf(BlockSignals block, int first, double change)
    {
        double gain = 0;
        for (int t = first; t < block.Rows; t++)
        {
            (double score, double curvature) = At(block, t, change);
            gain += double.IsFinite(score + curvature) ? change * (score - change * curvature / 2) : 0;
        }

        return gain;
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
