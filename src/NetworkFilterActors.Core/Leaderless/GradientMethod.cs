using MathNet.Numerics.LinearAlgebra;

namespace NetworkFilterActors.Leaderless;

/// <summary>
/// What the leaderless methods share. In each step the nodes shift some rows forward K times and their errors back K
/// times, move their own edges, and mix weights, taps and Gram sums with their neighbours.
/// </summary>
internal abstract class GradientMethod : RoundProgram
{
    /// <summary>The steps at each lower order, which has fewer local minima.</summary>
    private const int StepsPerOrder = 30;

    /// <summary>Each named iteration is scored on all the rows, so only some are named.</summary>
    private const double GrowthPerRow = 1.15;

    protected NodeFilter Filter { get; private set; } = null!;

    protected sealed override IEnumerable<NodeExchange> Run(Node node)
    {
        (int order, int degree) = (node.Facts.Order, node.Neighbours.Count);
        Filter = new NodeFilter(degree, order, node.Facts.Shift == ShiftFamily.Laplacian);
        Matrix<double> mixed = CreateMatrix.Dense<double>(order + 2, order + 2);
        double share = Option(node, "step", 0.1);
        node.ShortestWait = node.Facts.Options.ContainsKey("wait") ? Option(node, "wait", 0) : null;
        int steps = Math.Min(Steps(node), node.Facts.MaxIterations ?? int.MaxValue);
        for (int step = 0, named = 0; step < steps; step++)
        {
            (double[] inputs, double[] outputs) = Known(node, Rows(node, step));
            double[][] shifts = [inputs, .. new double[order][]];
            var theirShifts = new ReadOnlyMemory<double>[order][];
            bool lacksABlock = false;
            for (int k = 0; k < order; k++)
            {
                NodeExchange heard = node.Exchange(shifts[k], OnLoss.Skip);
                yield return heard;
                theirShifts[k] = Gather(node, heard, hop: k);
                lacksABlock |= theirShifts[k].Where((block, j) => block.IsEmpty && !heard.IsGivenUp(j)).Any();
                shifts[k + 1] = Filter.Shift(shifts[k], theirShifts[k]);
            }

            // A lost block would pass for an error of the model, so this node's outputs then sit the step out.
            if (lacksABlock)
            {
                Array.Fill(outputs, double.NaN);
            }

            Matrix<double> sums = Update(mixed, NodeFilter.Gram([.. shifts, outputs]));
            Filter.FitTaps(sums, upTo: Math.Min(order, 1 + step / StepsPerOrder));
            double[] residual = Filter.Residual(shifts, outputs);
            double[] error = new double[residual.Length];
            double[][] derivatives = [.. node.Neighbours.Select(_ => new double[residual.Length])];
            for (int k = order; k > 0; k--)
            {
                NodeFilter.AddScaled(error, Filter.Taps[k], residual);
                NodeExchange heard = node.Exchange(error, OnLoss.Skip);
                yield return heard;
                ReadOnlyMemory<double>[] theirErrors = Gather(node, heard, hop: -k);
                for (int j = 0; j < degree; j++)
                {
                    Filter.AddDerivatives(
                        derivatives[j],
                        (shifts[k - 1], theirShifts[k - 1][j]),
                        (error, theirErrors[j])
                    );
                }

                error = k > 1 ? Filter.Shift(error, theirErrors) : error;
            }

            Filter.Step(derivatives, residual, share);
            double[] shared = [.. Filter.Taps, .. sums.AsColumnMajorArray()];
            NodeExchange estimates = node.ExchangeEach(
                Filter.Weights.Select(double[] (weight) => [weight, degree, .. shared]),
                OnLoss.Skip
            );
            yield return estimates;
            double[] mixture = Mix(shared, estimates, degree);
            mixture.AsSpan(..(order + 1)).CopyTo(Filter.Taps);
            mixed = CreateMatrix.Dense(order + 2, order + 2, mixture[(order + 1)..]);
            Publish(node, step);
            if (step + 1 >= GrowthPerRow * named || step + 1 == steps)
            {
                node.Publish(new Publication { Iteration = named = step + 1 });
            }
        }
    }

    protected static double Option(Node node, string name, double usual) =>
        !node.Facts.Options.TryGetValue(name, out string? text) ? usual
        : double.TryParse(text, CultureInfo.InvariantCulture, out double value) && value is > 0 and < 1e8 ? value
        : throw new ProgramException($"its option {name} is '{text}', but must be a number above 0.");

    protected abstract int Steps(Node node);

    protected abstract Range Rows(Node node, int step);

    /// <summary>The Gram sums from which the node solves for its taps.</summary>
    /// <param name="mixed">Those of the last step, mixed with the neighbours'.</param>
    /// <param name="own">This node's, on this step's rows.</param>
    protected abstract Matrix<double> Update(Matrix<double> mixed, Matrix<double> own);

    /// <summary>
    /// What stands for a neighbour's block in one hop, given what has arrived. The hops of the errors count below 0.
    /// </summary>
    protected virtual ReadOnlyMemory<double> Use(int hop, int neighbour, NodeExchange heard) => heard[neighbour];

    protected virtual void Publish(Node node, int step) => node.Publish(Filter.Weights, Filter.Taps);

    /// <summary>A missing input counts as zero, and leaves its row's output unknown.</summary>
    private static (double[] Inputs, double[] Outputs) Known(Node node, Range rows)
    {
        (double[] inputs, double[] outputs) = (node.Facts.X[rows].ToArray(), node.Facts.Y[rows].ToArray());
        for (int t = 0; t < inputs.Length; t++)
        {
            (inputs[t], outputs[t]) = double.IsNaN(inputs[t]) ? (0, double.NaN) : (inputs[t], outputs[t]);
        }

        return (inputs, outputs);
    }

    private ReadOnlyMemory<double>[] Gather(Node node, NodeExchange heard, int hop) =>
        [.. node.Neighbours.Select((_, j) => Use(hop, j, heard))];

    /// <summary>
    /// The two ends of an edge meet halfway. Taps and Gram sums mix with Metropolis weights, and a lost message's share
    /// stays at home.
    /// </summary>
    private double[] Mix(double[] own, NodeExchange heard, int degree)
    {
        double[] mixed = [.. own];
        for (int j = 0; j < degree; j++)
        {
            if (heard[j].Span is [var weight, var theirDegree, .. var theirs])
            {
                double share = 1 / (1 + Math.Max(degree, theirDegree));
                Filter.Weights[j] = (Filter.Weights[j] + weight) / 2;
                NodeFilter.AddScaled(mixed, share, theirs);
                NodeFilter.AddScaled(mixed, -share, own);
            }
        }

        return mixed;
    }
}
