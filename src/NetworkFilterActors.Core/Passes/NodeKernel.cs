using System.Runtime.CompilerServices;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Passes;

/// <summary>
/// One node's part in a pass, the same in every engine. After <see cref="Begin"/>, each hop sends
/// <see cref="Outgoing"/> to the neighbours and hands their blocks to <see cref="Step"/>. After the last hop,
/// <see cref="Report"/> is ready. The kernel holds the node's state, and the pass's kind does the arithmetic.
/// </summary>
internal sealed class NodeKernel(int number, NodeSignals signals, NodeBuffers buffers)
{
    private readonly NodeSignals _signals = signals;
    private double[] _report = [];

    public int Number => number;

    public ref readonly NodeSignals Signals => ref _signals;

    public NodeBuffers Buffers => buffers;

    public PassSpec Pass { get; private set; } = null!;

    /// <summary>The node's slots of S.</summary>
    public Block Row { get; private set; }

    /// <summary>Its slots of D, in the passes that have one.</summary>
    public Block Direction { get; private set; }

    /// <summary>Its slots of S'. A gradient pass brings them in place of D, unless S is symmetric.</summary>
    public Block Column => Direction.Length > 0 ? Direction : Row;

    public int Degree => Row.Length - 1;

    /// <summary>Every block sent must stay readable until the next pass, since a neighbour may ask again.</summary>
    public bool KeepsEveryHop { get; private set; }

    /// <summary>What an <see cref="AnchorPass"/> left.</summary>
    public double[]? Anchor { get; set; }

    /// <summary>The latest weighting.</summary>
    public SampleWeights? Weights { get; set; }

    /// <summary>The factor on each sample's residual in this pass; null if all are 1.</summary>
    public double[]? Factors => Pass.Weighting is null ? _signals.Observed : Weights!.Factors;

    /// <summary>The inputs, unless this pass shifts something else in their place.</summary>
    public Block Inputs => PassMemory is double[] others ? new Block(others) : _signals.X;

    /// <summary>What the survey and the flood have left, for passes on impulse responses.</summary>
    public Ball? Ball { get; set; }

    /// <summary>What the kind needs between hops, beyond the buffers. It lasts until a pass of another kind.</summary>
    public object? PassMemory { get; set; }

    /// <summary>The pass's sums, then this node's own details.</summary>
    public Block Report { get; set; }

    /// <summary>Begins a pass. An empty row keeps the one from the pass before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(PassSpec pass, Block row, Block direction, bool keepsEveryHop, Workspace work)
    {
        if (PassMemory is not null && Pass.Kind != pass.Kind)
        {
            PassMemory = null;
        }

        Pass = pass;
        Direction = direction;
        KeepsEveryHop = keepsEveryHop;
        if (row.Length > 0)
        {
            Row = row;
        }

        ClearReport();
        pass.Kind.Begin(this, work);
    }

    /// <summary>Multiplies values of the pass's samples by their factors.</summary>
    public void Weigh(Span<double> values)
    {
        if (Factors is { } factors)
        {
            Simd.Multiply(values, factors.AsSpan(Pass.First), values);
        }
    }

    public Block Outgoing(int hop) => Pass.Kind.Outgoing(this, hop);

    public Block OutgoingTo(int hop, int neighbour) => Pass.Kind.OutgoingTo(this, hop, neighbour);

    /// <summary>Takes in the neighbours' blocks of one hop, from the workspace's inbox.</summary>
    public void Step(int hop, Workspace work) => Pass.Kind.Step(this, hop, work);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ClearReport()
    {
        int details = Pass.Kind.Details switch
        {
            DetailLayout.PerSlot => Row.Length,
            DetailLayout.PerNode => 1,
            _ => 0,
        };
        int length = Pass.SumCount + details;
        if (_report.Length < length)
        {
            _report = new double[length];
        }

        Report = new Block(_report, 0, length);
        Report.Span.Clear();
    }
}
