using System.Runtime.CompilerServices;
using NetworkFilterActors.Algebra;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Solvers.Newton;

/// <summary>
/// The entries of P_0(S)..P_2K(S) near the diagonal, by running the recurrence from a unit impulse at each node.
/// </summary>
internal sealed class ImpulseResponses
{
    private readonly Topology _topology;
    private readonly int _count;
    private readonly double[] _onSlots;

    /// <param name="topology">The support.</param>
    /// <param name="shift">The slots of S.</param>
    /// <param name="basis">A basis of order 2K.</param>
    /// <param name="mixing">The symmetric C of Q_r = sum over q of C[r, q] P_q, for r and q up to 2K - 2.</param>
    public ImpulseResponses(Topology topology, double[] shift, Basis basis, double[][] mixing)
    {
        _topology = topology;
        _count = basis.Steps.Length + 1;
        _onSlots = new double[topology.SlotCount * _count];
        Rows = new LocalRows[topology.Count];
        ParallelRanges.Run(Rows.Length, Rows.Length < 300 ? 1 : Environment.ProcessorCount, (from, to) =>
            Fill(shift, basis, mixing, from, to)
        );
    }

    /// <summary>P_r and Q_r within K hops. Entries further out only ever multiply zeros.</summary>
    public LocalRows[] Rows { get; }

    /// <summary>A polynomial of S, on the slots of S.</summary>
    public double[] OnSlots(double[] polynomial)
    {
        double[] slots = new double[_topology.SlotCount];
        for (int slot = 0; slot < slots.Length; slot++)
        {
            slots[slot] = Simd.Dot(polynomial, _onSlots.AsSpan(slot * _count));
        }

        return slots;
    }

    public double Trace(double[] polynomial)
    {
        double sum = 0;
        for (int node = 0; node < _topology.Count; node++)
        {
            sum += Simd.Dot(polynomial, _onSlots.AsSpan((_topology.FirstSlot(node + 1) - 1) * _count));
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(double[] shift, Basis basis, double[][] mixing, int from, int to)
    {
        var search = new BreadthFirst(_topology);
        int count = _count;
        int order = count / 2;
        int terms = mixing.Length;
        double[] field = new double[_topology.Count * count];

        // P_r is nonzero within r hops, and is needed only as far out as can still flow back to the entries that are
        // kept.
        int Radius(int r) => Math.Min(r, Math.Max(3 * order - 2, 2 * order) - r);
        int widest = Enumerable.Range(0, count).Max(Radius);
        for (int origin = from; origin < to; origin++)
        {
            ReadOnlySpan<int> ball = search.From(origin, widest);
            field[origin * count] = 1;
            for (int r = 0; r < count - 1; r++)
            {
                Recurrence step = basis.Steps[r];
                for (int i = 0, radius = Radius(r + 1); i < ball.Length && search.Distance(ball[i]) <= radius; i++)
                {
                    int slot = _topology.FirstSlot(ball[i]);
                    int own = ball[i] * count + r;
                    double sum = r > 0 ? -step.Lag * field[own - 1] : 0;
                    foreach (int neighbour in _topology.Neighbours(ball[i]))
                    {
                        sum += shift[slot++] * field[neighbour * count + r];
                    }

                    field[own + 1] = step.Gain * (sum + (shift[slot] - step.Centre) * field[own]);
                }
            }

            int kept = 0;
            int first = _topology.FirstSlot(origin);
            while (kept < ball.Length && search.Distance(ball[kept]) <= order)
            {
                kept++;
            }

            LocalRows rows = Rows[origin] = new LocalRows(
                [.. ball[..kept]],
                new double[kept * terms],
                new double[kept * terms]
            );
            for (int i = 0; i < ball.Length; i++)
            {
                Span<double> values = field.AsSpan(ball[i] * count, count);
                if (i <= _topology.Degree(origin))
                {
                    // The search lists the origin and then its neighbours in slot order; the diagonal's slot is the
                    // last.
                    values.CopyTo(_onSlots.AsSpan((first + (i == 0 ? _topology.Degree(origin) : i - 1)) * count));
                }

                for (int r = 0; i < kept && r < terms; r++)
                {
                    rows.P[i * terms + r] = values[r];
                    rows.Q[i * terms + r] = Simd.Dot(mixing[r], values);
                }

                values.Clear();
            }
        }
    }
}
