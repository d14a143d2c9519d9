using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Solving.Starts;

/// <summary>
/// Commutation leaves each connected component its own scale (with a free diagonal, its own sign and shift too), but
/// one set of taps must serve them all. This fits the taps on the largest component and matches every other to them.
/// </summary>
internal sealed class ComponentScales(ShiftSpace space, double[] weights, Func<double[], double[]> timesH)
{
    /// <summary>Keeps a small component's match from resting on one unlucky vector.</summary>
    private const int Probes = 3;

    /// <summary>The match has local minima, and the first grid must be fine enough to land in the right one.</summary>
    private const int GridPoints = 400;

    private Topology Topology => space.Topology;

    public double[] Align(int order)
    {
        // A component's nodes are numbered consecutively, from its root.
        int[] starts = [.. Topology.Roots, Topology.Count];
        double[][] grams = ProbeGrams(order, starts);
        int largest = Enumerable.Range(0, grams.Length).MaxBy(c => starts[c + 1] - starts[c]);
        double[] taps = Gram.Solve(grams[largest], order + 1);

        AffineMap[] maps = [.. grams.Select((gram, c) => c == largest ? AffineMap.Identity : Match(gram, taps))];
        return space.Map(p =>
        {
            AffineMap map = maps[Topology.Component[space.Source[p]]];
            return space.IsEdge(p) ? map.Scale * weights[p] : map.Scale * weights[p] + map.Shift;
        });
    }

    /// <summary>The taps of h(aS + bI), by Horner's rule.</summary>
    private static double[] Compose(double[] taps, AffineMap map)
    {
        double[] composed = new double[taps.Length];
        for (int k = taps.Length - 1; k >= 0; k--)
        {
            for (int m = taps.Length - 1; m >= 0; m--)
            {
                composed[m] = map.Shift * composed[m] + (m > 0 ? map.Scale * composed[m - 1] : taps[k]);
            }
        }

        return composed;
    }

    /// <summary>Per component, the Gram matrix of v, Sv, ..., S^K v and Hv over random probes v.</summary>
    private double[][] ProbeGrams(int order, int[] starts)
    {
        double[] shift = space.Spread(weights);
        double[][] grams = [.. starts.Skip(1).Select(_ => new double[Gram.Size(order + 2)])];
        var random = new SeededRandom(0);
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] vector = [.. Enumerable.Range(0, Topology.Count).Select(_ => random.Between(-1, 1))];
            List<double[]> columns = [vector];
            for (int k = 0; k < order; k++)
            {
                columns.Add(new double[Topology.Count]);
                Topology.Multiply(shift, columns[k], columns[k + 1]);
            }

            columns.Add(timesH(vector));
            for (int c = 0; c < grams.Length; c++)
            {
                int length = starts[c + 1] - starts[c];
                Block[] parts = [.. columns.Select(column => new Block(column, starts[c], length))];
                Gram.AddLower(parts, length, grams[c]);
            }
        }

        return grams;
    }

    /// <summary>
    /// The map under which the taps best give a component's H: a grid over four decades of scale, then finer ones.
    /// </summary>
    private AffineMap Match(double[] gram, double[] taps)
    {
        AffineMap best = AffineMap.Identity;
        double logStep = 4 * Math.Log(10) / GridPoints;
        double shiftStep = 0.5;
        for (int reach = GridPoints / 2; logStep > 1e-7; reach = 8)
        {
            best = Grid(best, reach, logStep, shiftStep).MinBy(map => Gram.Residual(gram, Compose(taps, map)));
            logStep /= 4;
            shiftStep /= 4;
        }

        return best;
    }

    private IEnumerable<AffineMap> Grid(AffineMap centre, int reach, double logStep, double shiftStep)
    {
        yield return centre;
        int shifts = space.IsSigned ? 30 : 0;
        int[] signs = space.IsSigned ? [1, -1] : [1];
        foreach (int sign in signs)
        {
            for (int i = -reach; i <= reach; i++)
            {
                for (int j = -shifts; j <= shifts; j++)
                {
                    yield return new AffineMap(
                        sign * centre.Scale * Math.Exp(i * logStep),
                        centre.Shift + j * shiftStep
                    );
                }
            }
        }
    }

    /// <summary>S becomes Scale S + Shift I.</summary>
    private readonly record struct AffineMap(double Scale, double Shift)
    {
        public static AffineMap Identity => new(1, 0);
    }
}
