using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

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

    private int Order => _count / 2;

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

    /// <summary>
    /// P_r is nonzero within r hops, and is needed only as far out as can still flow back to the entries that are kept.
    /// </summary>
    private int Radius(int r) => Math.Min(r, Math.Max(3 * Order - 2, 2 * Order) - r);

    private void Fill(double[] shift, Basis basis, double[][] mixing, int from, int to)
    {
        var search = new BreadthFirst(_topology);
        int widest = Enumerable.Range(0, _count).Max(Radius);

        // For each node, P_0..P_2K applied to the impulse.
        double[] field = new double[_topology.Count * _count];
        for (int origin = from; origin < to; origin++)
        {
            ReadOnlySpan<int> ball = search.From(origin, widest);
            field[origin * _count] = 1;
            for (int r = 0; r < _count - 1; r++)
            {
                Propagate(shift, basis.Steps[r], r, search.Within(ball, Radius(r + 1)), field);
            }

            KeepSlots(origin, ball, field);
            Rows[origin] = Mix(search.Within(ball, Order), mixing, field);
            foreach (int node in ball)
            {
                field.AsSpan(node * _count, _count).Clear();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Propagate(double[] shift, Recurrence step, int r, ReadOnlySpan<int> nodes, double[] field)
    {
        int count = _count;
        foreach (int node in nodes)
        {
            int slot = _topology.FirstSlot(node);
            int own = node * count + r;
            double sum = r > 0 ? -step.Lag * field[own - 1] : 0;
            foreach (int neighbour in _topology.Neighbours(node))
            {
                sum += shift[slot++] * field[neighbour * count + r];
            }

            field[own + 1] = step.Gain * (sum + (shift[slot] - step.Centre) * field[own]);
        }
    }

    /// <summary>
    /// The search lists the origin and then its neighbours in slot order; the diagonal's slot is the last.
    /// </summary>
    private void KeepSlots(int origin, ReadOnlySpan<int> ball, double[] field)
    {
        int degree = _topology.Degree(origin);
        for (int i = 0; i <= degree; i++)
        {
            int slot = _topology.FirstSlot(origin) + (i == 0 ? degree : i - 1);
            field.AsSpan(ball[i] * _count, _count).CopyTo(_onSlots.AsSpan(slot * _count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private LocalRows Mix(ReadOnlySpan<int> nodes, double[][] mixing, double[] field)
    {
        int terms = mixing.Length;
        var rows = new LocalRows([.. nodes], new double[nodes.Length * terms], new double[nodes.Length * terms]);
        for (int i = 0; i < nodes.Length; i++)
        {
            Span<double> values = field.AsSpan(nodes[i] * _count, _count);
            for (int r = 0; r < terms; r++)
            {
                rows.P[i * terms + r] = values[r];
                rows.Q[i * terms + r] = Simd.Dot(mixing[r], values);
            }
        }

        return rows;
    }
}
