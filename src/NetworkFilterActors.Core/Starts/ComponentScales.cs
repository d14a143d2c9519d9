using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Starts;

/// <summary>
/// Commutation leaves each connected component its own scale (with a free diagonal, its own sign and shift too), but
/// one set of taps must serve them all. This fits the taps on the largest component and matches every other to them.
/// </summary>
internal sealed class ComponentScales(ShiftSpace space, double[] weights, Func<double[], double[]> timesH)
{
    private const int Probes = 3;
    private const int GridPoints = 400;

    private Topology Topology => space.Topology;

    public double[] Align(int order)
    {
        // Per component, the Gram matrix of v, Sv, ..., S^K v and Hv over random probes v.
        double[] shift = space.Spread(weights);
        double[][] grams =
        [
            .. Enumerable.Range(0, Topology.ComponentCount).Select(_ => new double[Gram.Size(order + 2)]),
        ];
        int[] starts =
        [
            .. Enumerable.Range(0, Topology.Count).Where(node => Topology.Parent[node] == Topology.NoParent),
            Topology.Count,
        ];
        var random = new SeededRandom(0);
        for (int probe = 0; probe < Probes; probe++)
        {
            List<double[]> columns =
            [
                [.. Enumerable.Range(0, Topology.Count).Select(_ => random.Between(-1, 1))],
            ];
            for (int k = 0; k < order; k++)
            {
                columns.Add(new double[Topology.Count]);
                Topology.Multiply(shift, columns[k], columns[k + 1]);
            }

            columns.Add(timesH(columns[0]));
            for (int c = 0; c < grams.Length; c++)
            {
                int length = starts[c + 1] - starts[c];
                Gram.AddLower([.. columns.Select(column => new Block(column, starts[c], length))], length, grams[c]);
            }
        }

        int largest = Enumerable.Range(0, grams.Length).MaxBy(c => starts[c + 1] - starts[c]);
        double[] taps = Gram.Solve(grams[largest], order + 1);
        (double Scale, double Shift)[] maps = [.. grams.Select((gram, c) => c == largest ? (1, 0) : Match(gram, taps))];
        return
        [
            .. weights.Select(
                (weight, p) =>
                    maps[Topology.Component[space.Low[p]]] is var map && space.IsEdge(p)
                        ? map.Scale * weight
                        : map.Scale * weight + map.Shift
            ),
        ];
    }

    /// <summary>The map S to aS + bI under which the taps best give this component's H.</summary>
    private (double Scale, double Shift) Match(double[] gram, double[] taps)
    {
        double Misfit((double Scale, double Shift) map)
        {
            double[] composed = new double[taps.Length];
            for (int k = taps.Length - 1; k >= 0; k--)
            {
                for (int m = taps.Length - 1; m >= 0; m--)
                {
                    composed[m] = map.Shift * composed[m] + (m > 0 ? map.Scale * composed[m - 1] : taps[k]);
                }
            }

            return Gram.Residual(gram, composed);
        }

        // A grid over four decades of scale, then finer grids around the best point.
        int shifts = space.IsSigned ? 30 : 0;
        (double Scale, double Shift) best = (1, 0);
        for (
            double logStep = 4 * Math.Log(10) / GridPoints, shiftStep = 0.5, reach = GridPoints / 2;
            logStep > 1e-7;
            logStep /= 4, shiftStep /= 4, reach = 8
        )
        {
            best = (
                from sign in space.IsSigned ? new[] { 1, -1 } : [1]
                from i in Enumerable.Range(-(int)reach, 2 * (int)reach + 1)
                from j in Enumerable.Range(-shifts, 2 * shifts + 1)
                select (sign * best.Scale * Math.Exp(i * logStep), best.Shift + j * shiftStep)
            )
                .Prepend(best)
                .MinBy(Misfit);
        }

        return best;
    }
}
