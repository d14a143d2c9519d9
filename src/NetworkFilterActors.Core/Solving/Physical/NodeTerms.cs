using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Passes.Physical;

namespace NetworkFilterActors.Solving.Physical;

/// <summary>The sum of all the nodes' terms, as a quadratic in the weights.</summary>
internal sealed class NodeTerms
{
    /// <summary>
    /// This share of its size is added to each weight's curvature, so that an open direction takes no step.
    /// </summary>
    public const double Ridge = 1e-10;

    private readonly (int[] Unknowns, NodeTerm Term)[] _terms;

    public NodeTerms(ShiftSpace space, double[][] rows)
    {
        Topology topology = space.Topology;
        int[] unknownOf = new int[topology.SlotCount];
        foreach (int p in space.Edges)
        {
            unknownOf[space.Slot[p]] = unknownOf[space.MirrorSlot[p]] = p;
        }

        HasEquation = Array.ConvertAll(rows, row => row is not []);
        _terms =
        [
            .. from node in Enumerable.Range(0, rows.Length)
            where HasEquation[node]
            let unknowns = unknownOf.AsSpan(topology.FirstSlot(node), topology.Degree(node)).ToArray()
            select (unknowns, NodeTerm.Unpack(rows[node], unknowns.Length)),
        ];
        (Gradient, Sizes) = (new double[space.Count], new double[space.Count]);
        foreach ((int[] unknowns, NodeTerm term) in _terms)
        {
            Cost += term.Cost;
            foreach ((int place, int p) in unknowns.Index())
            {
                Gradient[p] += term.Gradient[place];
                Sizes[p] += term.Sizes[place];
            }
        }
    }

    public bool[] HasEquation { get; }

    public double Cost { get; }

    public double[] Gradient { get; }

    /// <summary>See <see cref="NodeTerm.Sizes"/>.</summary>
    public double[] Sizes { get; }

    /// <summary>
    /// The Cholesky factor of the curvature. Two weights are coupled only if their edges share a node.
    /// </summary>
    public EnvelopeMatrix Factor(bool[]? isHeld = null)
    {
        int[] first = [.. Enumerable.Range(0, Sizes.Length)];
        Array.ForEach(_terms, node =>
            Array.ForEach(node.Unknowns, p => first[p] = Math.Min(first[p], node.Unknowns[0]))
        );
        Limits.RequireMemory(
            sizeof(double) * first.Select((column, row) => row - column + 1.0).Sum(),
            "Solving for the weights"
        );
        var matrix = new EnvelopeMatrix(first);
        foreach ((int[] unknowns, NodeTerm term) in _terms)
        {
            foreach ((int place, int p) in unknowns.Index())
            {
                matrix.Diagonal(p) += Ridge * term.Sizes[place];
                for (int other = 0; other <= place; other++)
                {
                    matrix.Row(p)[unknowns[other] - matrix.First(p)] += term.Curvature[Gram.Size(place) + other];
                }
            }
        }

        matrix.Decouple(isHeld ?? new bool[Sizes.Length]);
        matrix.Factor(floor: Ridge);
        return matrix;
    }

    /// <summary>Newton's step under some factor of the curvature, apart from the weights that are held.</summary>
    public double[] Step(EnvelopeMatrix factor, bool[]? isHeld = null)
    {
        double[] step = [.. Gradient.Select((slope, p) => isHeld?[p] == true ? 0 : -slope)];
        factor.Solve(step);
        return step;
    }
}
