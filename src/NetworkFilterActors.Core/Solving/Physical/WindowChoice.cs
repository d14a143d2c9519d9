using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Physical;

namespace NetworkFilterActors.Solving.Physical;

/// <summary>
/// The weights under one window. A narrow window leaves noise that biases them, and a wide one leaves few samples. So
/// their error is taken as the jackknife's, together with their move to the next width.
/// </summary>
/// <param name="Fit">The window.</param>
/// <param name="Weights">Its minimum.</param>
/// <param name="Steps">How many steps led there.</param>
/// <param name="Variances">Each weight's, by the jackknife.</param>
internal sealed record WindowChoice(WindowFit Fit, double[] Weights, int Steps, double[] Variances)
{
    /// <summary>The force on a node is -L x.</summary>
    public static Filter Pull { get; } = Filter.FromTaps([0, -1]);

    /// <summary>The weights under the next width.</summary>
    public double[] Wider { get; private init; } = Weights;

    /// <summary>The position of the widest window that was tried.</summary>
    public int Widest { get; private init; }

    /// <summary>
    /// Noise shrinks all the weights alike. This is the least share that the much wider windows show. It is a bound,
    /// and so counts as two deviations.
    /// </summary>
    private double Shrinkage { get; init; }

    /// <summary>
    /// The bias goes with the noise that a window leaves, so the move shows only the part that the next width removes.
    /// This is the whole over that part.
    /// </summary>
    private double BiasPerMove { get; init; } = 1;

    public double[] SquaredErrors =>
        [
            .. Variances.Select(
                (variance, p) =>
                    variance
                    + Math.Pow(BiasPerMove * (Wider[p] - Weights[p]), 2)
                    + Math.Pow(Shrinkage * Weights[p] / 2, 2)
            ),
        ];

    public string Name => $"window {Fit.Rows}";

    private double Score => SquaredErrors.Sum() / Simd.Dot(Weights, Weights);

    /// <summary>The widths double until some node has too few samples, or they are plainly getting worse.</summary>
    public static async Task<WindowChoice> FindAsync(SolverContext context, PhysicalNetwork network)
    {
        const double PlainlyWorse = 4;

        // An error of 10%. Beyond it, one width says little of the others.
        const double Settled = 0.01;
        List<WindowChoice> tried = [];
        for (int window = 0; window < network.Windows.Length; window++)
        {
            context.SolverState.Enter(Stage.Choosing, $"smoothing over {network.Windows[window]} rows");
            WindowFit fit = await WindowFit.OfAsync(network, window);
            if (tried is [var narrowest, ..] && !fit.HasEquation.SequenceEqual(narrowest.Fit.HasEquation))
            {
                break;
            }

            WindowChoice next = await SolveAsync(context, network, fit);
            tried = tried is [.., var last] ? [.. tried[..^1], last.Before(next, network), next] : [next];
            if (
                tried.Count > 2
                && next.Score > PlainlyWorse * tried[..^1].Min(earlier => earlier.Score)
                && tried[^2].Score < Settled
            )
            {
                break;
            }
        }

        WindowChoice best = tried.Take(Math.Max(1, tried.Count - 1)).MinBy(choice => choice.Score)!;
        context.SolverState.Enter(Stage.Checking, "checking the model");
        return best with
        {
            Widest = tried.Count - 1,
            Shrinkage = tried
                .SkipWhile(choice => choice != best)
                .Skip(2)
                .Where(wider => wider.Score < Settled)
                .Select(best.ShrinkageBeside)
                .DefaultIfEmpty()
                .Min(),
            Variances = await best.Fit.VariancesAsync(best.Weights, isRough: false),
        };
    }

    public static double NmseOf(IEnumerable<NodeOutcome?> nodes) =>
        nodes.Sum(node => node?.Residual ?? 0) / nodes.Sum(node => node?.Energy ?? 0);

    /// <summary>Each width is one entry of the journal and one line of the trace.</summary>
    private static async Task<WindowChoice> SolveAsync(SolverContext context, PhysicalNetwork network, WindowFit fit)
    {
        if (!fit.HasEquation.Contains(true))
        {
            throw new InputException(
                "No inner node has enough rows in which it and all its neighbours vary and have values. "
                    + "Give more rows, or a narrower --window, or leave out the nodes that have few values."
            );
        }

        Entry entry = Entry.Window(fit.Rows);
        if (context.Journal.Find(entry) is not { } end)
        {
            (double[] weights, int steps) = await fit.DescendAsync(fit.Start());
            double nmse = NmseOf(await network.OutcomesAsync(fit.Window, weights, network.GivenGains));
            end = new Descent(new Point(weights, Pull, nmse, nmse, double.NaN, EdgeVector.Empty)) { Steps = steps };
            context.Journal.Commit(entry, end, $"window {fit.Rows}");
        }

        double[] found = end.Point.Weights.Values;
        return new(
            fit,
            found,
            end.Steps,
            await context.Journal.RememberNumbersAsync(entry, () => fit.VariancesAsync(found, isRough: true))
        );
    }

    private double ShrinkageBeside(WindowChoice wider) =>
        Math.Max(0, 1 - Simd.Dot(Weights, Weights) / Simd.Dot(Weights, wider.Weights));

    private WindowChoice Before(WindowChoice next, PhysicalNetwork network)
    {
        double NoiseLeft(int rows) =>
            new Smoothing(rows, network.Options.Dynamics!.Value).Level.Sum(share => share * share);
        return this with
        {
            Wider = next.Weights,
            BiasPerMove = 1 / (1 - NoiseLeft(next.Fit.Rows) / NoiseLeft(Fit.Rows)),
        };
    }
}
