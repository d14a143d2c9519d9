using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Passes.Vectors;

/// <summary>
/// One node's entries of an elected coordinator's vectors. A register has one number for each of the node's edges,
/// which the other end has too, and a last one for a free diagonal.
/// </summary>
/// <param name="node">The node.</param>
/// <param name="neighbours">Its neighbours, those that it has lost included.</param>
/// <param name="numbers">The registers from 1, one after another.</param>
internal sealed class NodeRegisters(int node, int[] neighbours, double[] numbers) : INodeState
{
    private double[] _numbers = numbers;

    private int Degree => neighbours.Length;

    private int Width => Degree + 1;

    public Span<double> this[int register] => _numbers.AsSpan((register - 1) * Width, Width);

    public void Write(WireWriter wire) => wire.List<double>(_numbers);

    /// <summary>A register that is about to be written.</summary>
    public Span<double> Room(int register)
    {
        if (_numbers.Length < register * Width)
        {
            Array.Resize(ref _numbers, (register + register / 4 + 4) * Width);
        }

        return this[register];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Define(Definition definition)
    {
        Span<double> made = Room(definition.Register);
        Span<double> inputs = stackalloc double[definition.Inputs.Length];
        made[Degree] = 0;
        for (int slot = 0; slot < (definition.IsSigned ? Width : Degree); slot++)
        {
            for (int i = 0; i < inputs.Length; i++)
            {
                inputs[i] = _numbers[(definition.Inputs[i] - 1) * Width + slot];
            }

            bool isEdge = slot < Degree;
            made[slot] = definition.Origin switch
            {
                Origin.Formula => definition.Formula.Entry(
                    definition.Scalars,
                    inputs,
                    isEdge,
                    isBounded: !definition.IsSigned
                ),
                Origin.Unit => isEdge ? 1 : 0,
                Origin.NeighbourMean => isEdge ? 1.0 / Degree : 0,
                Origin.UnitLaplacian => isEdge ? 1 : -Degree,
                _ => Drawn(definition.Scalars, isEdge ? neighbours[slot] : node),
            };
        }
    }

    /// <summary>The node's row of the matrix that some weights give.</summary>
    public void Spread(int register, ShiftFamily family, Span<double> row)
    {
        this[register].CopyTo(row);
        for (int slot = 0; family == ShiftFamily.Laplacian && slot < Degree; slot++)
        {
            row[Degree] += row[slot];
            row[slot] = -row[slot];
        }
    }

    /// <summary>This node's term of a sum. Each end of an edge gives half of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double TermOf(in Total total)
    {
        Span<double> left = this[total.Left];
        bool isLaplacian = total.Family == ShiftFamily.Laplacian;
        double Diagonal(Span<double> weights) => isLaplacian ? EdgeSum(weights) : weights[Degree];
        return total.Kind switch
        {
            TotalKind.Product => Product(left, this[total.Right], total.Weight == 0 ? [] : this[total.Weight]),
            TotalKind.Magnitude => left[..Degree].ToArray().Sum(Math.Abs) / 2,
            TotalKind.Edges => EdgeSum(left) / 2,
            TotalKind.Diagonal => left[Degree],
            TotalKind.Trace => Diagonal(left),
            _ => Simd.Dot(left[..Degree], left) + Diagonal(left) * Diagonal(left),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Product(Span<double> left, Span<double> right, Span<double> weights)
    {
        double edges = 0;
        double last = 0;
        for (int slot = 0; slot < left.Length; slot++)
        {
            edges += last;
            last = left[slot] * right[slot] * (weights.IsEmpty ? 1 : weights[slot]);
        }

        return edges / 2 + last;
    }

    private double EdgeSum(Span<double> values)
    {
        double sum = 0;
        foreach (double value in values[..Degree])
        {
            sum += value;
        }

        return sum;
    }

    private double Drawn(double[] seedAndIndex, int other)
    {
        long seed = ((long)seedAndIndex[0] << 32) + (long)seedAndIndex[1];
        long ends = ((long)Math.Min(node, other) << 32) + Math.Max(node, other);
        return new SeededRandom(seed, ends).StartingWeight(isEdge: other != node);
    }
}
