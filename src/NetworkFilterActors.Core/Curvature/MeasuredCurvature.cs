using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// The true Gauss-Newton matrix of y = h(S) x, from the inputs' real covariance. Node i adds (R J)' (R J), where R is
/// its <see cref="BallInputs"/> and J the derivative of its row of the filter.
/// </summary>
/// <param name="gram">Where the matrix has entries.</param>
/// <param name="refreshSteps">How many steps one factorization serves.</param>
/// <param name="inputs">Each node's factor.</param>
/// <param name="outputEnergy">What the cost is divided by.</param>
/// <param name="firstTap">The taps before this one are held at 0.</param>
internal sealed class MeasuredCurvature(
    EdgeGram gram,
    int refreshSteps,
    BallInputs[] inputs,
    double outputEnergy,
    int firstTap
) : CurvatureModel(gram, refreshSteps)
{
    /// <summary>For each node, the unknowns that have an entry in its row of S.</summary>
    private readonly ILookup<int, int> _unknownsInRow = Enumerable
        .Range(0, gram.Space.EntryCount)
        .SelectMany(p =>
            gram.Space.Shape.Entries(gram.Space.Source[p], gram.Space.Target[p])
                .Select(entry => (entry.Row, p))
                .Distinct()
        )
        .ToLookup(pair => pair.Row, pair => pair.p);

    /// <summary>The pattern of the matrix and the steps that a build serves, or null if it costs too much.</summary>
    public static (EdgeGram Pattern, int RefreshSteps)? Plan(
        ShiftSpace space,
        int order,
        BallSizes balls,
        CurvatureBudget budget
    )
    {
        // Two unknowns meet in one node's row if each is within K - 1 hops of it.
        var pattern = new EdgeGram(space, 2 * order - 2);
        double assembly = balls.Squares * balls.Largest * space.Count / space.Topology.Count;
        return StepsPerBuild(pattern, assembly, budget) is { } steps ? (pattern, steps) : null;
    }

    protected override CurvatureBlocks BlocksAt(double[] shift, Filter filter)
    {
        int taps = filter.Order + 1 - firstTap;
        var blocks = new CurvatureBlocks(
            Pattern.Empty(),
            [.. Enumerable.Range(0, taps).Select(_ => new double[Space.Count])],
            new double[Gram.Size(taps)]
        );
        SparseRows[] left = FilterDerivatives.LeftOf(
            SparseRows.OfSlots(Space.Topology, shift),
            filter.Basis,
            filter.Coefficients
        );
        foreach ((int node, BallInputs ball) in inputs.Index().Where(node => node.Item.Members.Length > 0))
        {
            var shifted = new ShiftedBall(Space.Topology, shift, filter.Basis, ball);
            Dictionary<int, double>[] reach = Array.ConvertAll(left, factor => factor.Row(node).ToDictionary());
            int[] unknowns =
            [
                .. reach
                    .SelectMany(row => row.Keys)
                    .Distinct()
                    .SelectMany(row => _unknownsInRow[row])
                    .Distinct()
                    .Order(),
            ];
            Block[] byUnknown = Array.ConvertAll(unknowns, p => new Block(Derivative(p, reach, shifted)));
            Block[] byTap = [.. Enumerable.Range(firstTap, taps).Select(k => new Block(shifted.At(k, node)))];
            Add(blocks, unknowns, byUnknown, byTap);
        }

        return blocks;
    }

    /// <summary>The sum over k of the node's row of Left_k, times the unknown's entries, times Z_k.</summary>
    private double[] Derivative(int p, Dictionary<int, double>[] left, ShiftedBall shifted)
    {
        double[] column = new double[shifted.Height];
        foreach ((int row, int other, double value) in Space.Shape.Entries(Space.Source[p], Space.Target[p]))
        {
            for (int k = 0; k < left.Length; k++)
            {
                if (left[k].TryGetValue(row, out double factor))
                {
                    Simd.AddScaled(column, value * factor, shifted.At(k, other));
                }
            }
        }

        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(CurvatureBlocks blocks, int[] unknowns, Block[] byUnknown, Block[] byTap)
    {
        double scale = 2 / outputEnergy;
        double[] dots = new double[unknowns.Length];
        for (int e = 0; e < unknowns.Length; e++)
        {
            Array.Clear(dots);
            Simd.AddDots(byUnknown[e].Span, byUnknown.AsSpan(0, e + 1), scale, dots);
            Span<double> row = blocks.Weights.Row(unknowns[e]);
            int first = blocks.Weights.First(unknowns[e]);
            for (int f = 0; f <= e; f++)
            {
                row[unknowns[f] - first] += dots[f];
            }
        }

        for (int k = 0; k < byTap.Length; k++)
        {
            Simd.AddDots(byTap[k].Span, byTap.AsSpan(0, k + 1), scale, blocks.Taps.AsSpan(Gram.Size(k)));
            for (int e = 0; e < unknowns.Length; e++)
            {
                blocks.Coupling[k][unknowns[e]] += scale * Simd.Dot(byTap[k].Span, byUnknown[e].Span);
            }
        }
    }

    /// <summary>
    /// Z_k = P_k(S) X on one ball, with its factor's columns in place of X. Each is formed when it is asked for.
    /// </summary>
    private sealed class ShiftedBall(Topology topology, double[] shift, Basis basis, BallInputs ball)
    {
        private readonly Dictionary<int, int> _places = ball
            .Members.Index()
            .ToDictionary(member => member.Item, member => member.Index);
        private readonly double[]?[] _known = new double[]?[(basis.Steps.Length + 1) * ball.Members.Length];

        public int Height => ball.Members.Length;

        /// <summary>Zeros for a node that is not in the ball, as beyond a lost link.</summary>
        public double[] At(int k, int node) =>
            _places.TryGetValue(node, out int place)
                ? _known[k * Height + place] ??=
                    k == 0 ? [.. ball.Columns[place], .. new double[Height - place - 1]] : Shifted(k - 1, node)
                : new double[Height];

        private double[] Shifted(int k, int node)
        {
            double[] product = new double[Height];
            int slot = topology.FirstSlot(node);
            foreach (int neighbour in topology.Neighbours(node))
            {
                Simd.AddScaled(product, shift[slot++], At(k, neighbour));
            }

            Simd.AddScaled(product, shift[slot], At(k, node));
            return basis.Next(k, product, At(k, node), At(Math.Max(0, k - 1), node));
        }
    }
}
