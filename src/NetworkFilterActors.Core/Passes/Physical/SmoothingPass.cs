using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Physical;

/// <summary>
/// The one flood of a physical network: each node sends its series to its neighbours. It then keeps only sums, for each
/// window and each stretch of the rows, so no later pass depends on the number of rows.
/// </summary>
/// <param name="Dynamics">The derivative.</param>
/// <param name="HasFriction">Whether a leak or a damping is among a node's own terms.</param>
/// <param name="Windows">The widths, in rows.</param>
internal sealed record SmoothingPass(DynamicsOrder Dynamics, bool HasFriction, int[] Windows) : PassKind
{
    /// <summary>The fitted rows are cut into so many stretches. The held-out rows are one more.</summary>
    public const int Stretches = 10;

    public const int AllStretches = (1 << Stretches) - 1;

    /// <summary>A smoothed signal is taken so many times in a window's width, which loses nothing of it.</summary>
    private const int SamplesPerWindow = 8;

    /// <summary>An equation needs so many independent samples for each of its terms.</summary>
    private const int SamplesPerTerm = 2;

    public override int Order => 1;

    public override bool IsSetup => true;

    public override long LargestBlock(PassSpec pass) => pass.Width;

    public override Narrowing NarrowingOf(PassSpec pass, int hop) => Narrowing.Exact;

    public override void Begin(NodeKernel node, Workspace work)
    {
        double[] series = [.. node.Signals.X.Span];
        for (int t = 0; node.Signals.Guessed is { } guessed && t < series.Length; t++)
        {
            series[t] = guessed[t] > 0 ? double.NaN : series[t];
        }

        node.Remember(series);
    }

    public override Block Outgoing(NodeKernel node, int hop) => new(node.Recall<double[]>()!);

    public override void Step(NodeKernel node, int hop, Workspace work)
    {
        double[][] series =
        [
            Smoothing.Bridged(node.Recall<double[]>()!),
            .. work.Inbox(node.Degree)
                .ToArray()
                .Select(heard => Smoothing.Bridged(heard.Length == heard.Data!.Length ? heard.Data : [.. heard.Span])),
        ];
        double[][] outside = [.. (node.Signals.OwnTerms ?? []).Skip(1).Select(Smoothing.Bridged)];
        bool hasEquation = node.Degree > 0 && node.Signals.Observed?.Contains(1) != false;
        NodeEquation? EquationAt(int window) => hasEquation ? Summed(window, series, outside, node.Pass, work) : null;
        node.Keep(new NodeEquations(Array.ConvertAll(Windows, EquationAt), Array.ConvertAll(series, NoiseIn)));
    }

    /// <summary>The variance of white noise in a smooth series, from its fourth differences.</summary>
    private static double NoiseIn(double[] series)
    {
        (double squares, int count) = (0, 0);
        for (int t = 4; t < series.Length; t++)
        {
            double rough = series[t] - 4 * series[t - 1] + 6 * series[t - 2] - 4 * series[t - 3] + series[t - 4];
            (squares, count) = double.IsNaN(rough) ? (squares, count) : (squares + rough * rough, count + 1);
        }

        return squares / (70.0 * Math.Max(1, count));
    }

    private NodeEquation? Summed(int window, double[][] series, double[][] outside, PassSpec pass, Workspace work)
    {
        var kernels = new Smoothing(window, Dynamics);
        (double[] Kernel, double[] Signal)[] ownTerms =
        [
            .. outside.Select(signal => (kernels.Held, signal)),
            .. HasFriction ? [(kernels.Friction, series[0])] : Array.Empty<(double[], double[])>(),
        ];
        int stride = Math.Max(1, window / SamplesPerWindow);
        int StartOf(int stretch) => (int)((long)Math.Max(0, pass.Count - kernels.Length + 1) * stretch / Stretches);
        double[][] grams =
        [
            .. Enumerable.Range(0, Stretches).Select(stretch => GramOf(StartOf(stretch), StartOf(stretch + 1))),
            GramOf(pass.Count, pass.Width - kernels.Length + 1),
        ];
        double independent = grams[..Stretches].Sum(gram => gram[0]) * stride / Smoothing.Spacing(window);
        return independent < SamplesPerTerm * (ownTerms.Length + series.Length)
            ? null
            : NodeEquation.Of(grams, kernels, ownTerms: 1 + ownTerms.Length, neighbours: series.Length - 1);

        // A window that touches a long gap is left out.
        [MethodImpl(Hot)]
        double[] GramOf(int first, int end)
        {
            int most = Math.Max(0, end - first) / stride + 1;
            Block room = work.Scratch((ownTerms.Length + series.Length + 1) * most);
            Block[] columns =
            [
                .. Enumerable.Range(0, room.Length / most).Select(place => room.Slice(place * most, most)),
            ];
            int count = 0;
            for (int t = first; t < end; t += stride)
            {
                (int place, double sum) = (0, 0);
                void Put(double value) => sum += columns[place++].Span[count] = value;
                Put(1);
                foreach ((double[] kernel, double[] signal) in ownTerms)
                {
                    Put(Simd.Dot(kernel, signal.AsSpan(t)));
                }

                double level = Simd.Dot(kernels.Level, series[0].AsSpan(t));
                for (int neighbour = 1; neighbour < series.Length; neighbour++)
                {
                    Put(Simd.Dot(kernels.Level, series[neighbour].AsSpan(t)) - level);
                }

                Put(Simd.Dot(kernels.Derivative, series[0].AsSpan(t)));
                count += double.IsFinite(sum) ? 1 : 0;
            }

            double[] gram = new double[Gram.Size(columns.Length)];
            Gram.AddLower(columns, count, gram);
            return gram;
        }
    }
}

/// <summary>What the flood leaves on a node.</summary>
/// <param name="ByWindow">Its equation under each window; null where it has none.</param>
/// <param name="Noise">The variance of its own sensor's noise, and then of each neighbour's.</param>
internal sealed record NodeEquations(NodeEquation?[] ByWindow, double[] Noise) : INodeState;
