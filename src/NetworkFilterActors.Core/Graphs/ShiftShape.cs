namespace NetworkFilterActors.Graphs;

/// <summary>
/// The part of a model that says how weights make up S. This class is the plain case: an edge has one weight, which is
/// both of its entries.
/// </summary>
internal class ShiftShape(ShiftFamily family, bool isSigned)
{
    private static readonly ShiftShape[] All =
    [
        new(ShiftFamily.Adjacency, isSigned: false),
        new LaplacianShape(),
        new(ShiftFamily.Symmetric, isSigned: true),
        new DirectedShape(),
    ];

    public ShiftFamily Family => family;

    /// <summary>The weights may be negative, and the diagonal is free.</summary>
    public bool IsSigned => isSigned;

    /// <summary>Lets an algorithm take the short way that S = S' allows.</summary>
    public virtual bool IsSymmetric => true;

    /// <summary>A family of higher rank contains those of lower rank.</summary>
    public virtual int Rank => isSigned ? 1 : 0;

    /// <summary>What stands between the names of a link's ends.</summary>
    public virtual string Joint => "-";

    /// <summary>The family whose weights are the entries themselves.</summary>
    public virtual ShiftFamily OfEntries => ShiftFamily.Symmetric;

    public static ShiftShape Of(ShiftFamily family) => All[(int)family];

    /// <summary>What has a weight of its own.</summary>
    public virtual IReadOnlyList<(int Source, int Target)> Links(Graph graph) => graph.Edges;

    /// <summary>A position in <see cref="Links"/>, or -1.</summary>
    public virtual int IndexOfLink(Graph graph, int source, int target) => graph.IndexOfEdge(source, target);

    /// <summary>Which directions of an edge are unknowns: the one from its lower node, and the one back.</summary>
    public virtual (bool Up, bool Down) UnknownsOn(Topology topology, int low, int high) => (true, false);

    /// <summary>The weights that need no data.</summary>
    public virtual double[] Fixed(ShiftSpace space) => space.Unit();

    /// <summary>The slots of S', which the backward hops need; null where they are those of S.</summary>
    public virtual double[]? Columns(Topology topology, double[] shift) => null;

    /// <summary>The derivative of S by one unknown.</summary>
    public virtual (int Row, int Column, double Value)[] Entries(int source, int target) =>
        source == target ? [(source, source, 1)] : [(target, source, 1), (source, target, 1)];

    /// <summary>Puts the unknowns into the slots of S, which are zero before.</summary>
    public virtual void Spread(ShiftSpace space, double[] weights, double[] slots)
    {
        for (int p = 0; p < space.EntryCount; p++)
        {
            slots[space.MirrorSlot[p]] = slots[space.Slot[p]] = weights[p];
        }
    }

    /// <summary>The derivative by one unknown, from those by the slots of S'.</summary>
    public virtual double Derivative(ShiftSpace space, double[] slots, int p) =>
        space.IsEdge(p) ? slots[space.MirrorSlot[p]] + slots[space.Slot[p]] : slots[space.MirrorSlot[p]];

    /// <summary>
    /// The sum over r of trace(E' P_r F Q_r'), where E and F are the derivatives of S by two unknowns, from i to j and
    /// from k to l.
    /// </summary>
    /// <param name="k">P[i, k], Q[i, k], P[j, k] and Q[j, k], each for every r.</param>
    /// <param name="l">The same for l.</param>
    /// <param name="diagonals">How many of the two unknowns are on the diagonal.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual double Trace(ReadOnlySpan<double> k, ReadOnlySpan<double> l, int diagonals)
    {
        double sum = 0;
        for (
            int terms = k.Length / 4, pi = 0, qi = terms, pj = 2 * terms, qj = 3 * terms;
            pi < terms;
            pi++, qi++, pj++, qj++
        )
        {
            sum += k[pj] * l[qi] + l[pj] * k[qi] + k[pi] * l[qj] + l[pi] * k[qj];
        }

        return sum / (1 << diagonals);
    }
}

/// <summary>An edge's weight is taken from its two entries, and added to the diagonal at both ends.</summary>
internal sealed class LaplacianShape() : ShiftShape(ShiftFamily.Laplacian, isSigned: false)
{
    public override (int Row, int Column, double Value)[] Entries(int source, int target) =>
        [(target, source, -1), (source, target, -1), (source, source, 1), (target, target, 1)];

    public override void Spread(ShiftSpace space, double[] weights, double[] slots)
    {
        for (int p = 0; p < space.EntryCount; p++)
        {
            slots[space.MirrorSlot[p]] = slots[space.Slot[p]] = -weights[p];
            slots[space.DiagonalSlot(space.Source[p])] += weights[p];
            slots[space.DiagonalSlot(space.Target[p])] += weights[p];
        }
    }

    public override double Derivative(ShiftSpace space, double[] slots, int p) =>
        slots[space.DiagonalSlot(space.Source[p])]
        + slots[space.DiagonalSlot(space.Target[p])]
        - base.Derivative(space, slots, p);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Trace(ReadOnlySpan<double> k, ReadOnlySpan<double> l, int diagonals)
    {
        double sum = 0;
        for (
            int terms = k.Length / 4, pi = 0, qi = terms, pj = 2 * terms, qj = 3 * terms;
            pi < terms;
            pi++, qi++, pj++, qj++
        )
        {
            sum += (k[pi] - l[pi] - k[pj] + l[pj]) * (k[qi] - l[qi] - k[qj] + l[qj]);
        }

        return sum;
    }
}

/// <summary>Each direction that the graph allows has a weight of its own.</summary>
internal sealed class DirectedShape() : ShiftShape(ShiftFamily.Directed, isSigned: true)
{
    public override bool IsSymmetric => false;

    public override int Rank => 2;

    public override string Joint => "->";

    public override ShiftFamily OfEntries => Family;

    public override IReadOnlyList<(int Source, int Target)> Links(Graph graph) => graph.Arcs;

    public override int IndexOfLink(Graph graph, int source, int target) => graph.IndexOfArc(source, target);

    public override (bool Up, bool Down) UnknownsOn(Topology topology, int low, int high)
    {
        (int a, int b) = (topology.GraphIndex[low], topology.GraphIndex[high]);
        return (topology.Graph.IndexOfArc(a, b) >= 0, topology.Graph.IndexOfArc(b, a) >= 0);
    }

    /// <summary>Each node takes the mean of its sources.</summary>
    public override double[] Fixed(ShiftSpace space)
    {
        Dictionary<int, int> sources = space.Edges.CountBy(p => space.Target[p]).ToDictionary();
        return space.Normalize(space.Build(p => 1.0 / sources[space.Target[p]]));
    }

    public override double[]? Columns(Topology topology, double[] shift) => topology.Transposed(shift);

    public override (int Row, int Column, double Value)[] Entries(int source, int target) => [(target, source, 1)];

    public override void Spread(ShiftSpace space, double[] weights, double[] slots)
    {
        for (int p = 0; p < space.EntryCount; p++)
        {
            slots[space.Slot[p]] = weights[p];
        }
    }

    public override double Derivative(ShiftSpace space, double[] slots, int p) => slots[space.MirrorSlot[p]];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Trace(ReadOnlySpan<double> k, ReadOnlySpan<double> l, int diagonals)
    {
        double sum = 0;
        for (int terms = k.Length / 4, qi = terms, pj = 2 * terms; qi < 2 * terms; qi++, pj++)
        {
            sum += l[pj] * k[qi];
        }

        return sum;
    }
}
