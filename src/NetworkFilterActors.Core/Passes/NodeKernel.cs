using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>
/// One node's part in a pass, the same in every engine. After <see cref="Begin"/>, each hop sends
/// <see cref="Outgoing"/> to the neighbours and hands their blocks to <see cref="Step"/>. After the last hop,
/// <see cref="Report"/> is ready. The kernel holds the node's state, and the pass's kind does the arithmetic.
/// </summary>
internal sealed class NodeKernel(int number, NodeSignals signals, NodeBuffers buffers)
{
    private NodeSignals _signals = signals;
    private bool _isMuted;
    private ViewedSignals? _viewed;
    private double[] _report = [];

    public int Number => number;

    /// <summary>The signals as the loader gave them.</summary>
    public NodeSignals Raw { get; } = signals;

    /// <summary>Under an elected leader, the node's entries of the solver's vectors.</summary>
    public NodeRegisters? Share { get; init; }

    /// <summary>Some neighbours are written off. Rows and inboxes then have only the others.</summary>
    public bool HasLostLinks { get; init; }

    /// <summary>See <see cref="PassSpec.Muting"/>.</summary>
    public int Muting { get; private set; }

    /// <summary>The signals under the pass's view.</summary>
    public ref readonly NodeSignals Signals => ref _signals;

    /// <summary>What the view takes out of them; null if it leaves them as they are.</summary>
    public NodeLevels? Levels => _viewed?.Levels;

    /// <summary>The square of the signals' own unit, on the view's scale.</summary>
    public double SquaredUnit => Levels is { Unit: var unit } ? unit * unit : 1;

    /// <summary>The outputs, with what the weighting adds to them.</summary>
    public Block Outputs => Pass.Weighting is not null && Weights!.Outputs is { } moved ? new Block(moved) : _signals.Y;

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

    /// <summary>What this pass shifts in place of the inputs, if anything.</summary>
    public double[]? StandIn { get; set; }

    /// <summary>The outputs of an inverse model on the pass's samples, as the last solve left them.</summary>
    public double[]? Estimates { get; set; }

    /// <summary>The solve that is under way.</summary>
    public KrylovVectors? Solve { get; set; }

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

        if (_viewed is null ? pass.HasView : _viewed.View != pass.View)
        {
            ChangeView(pass.View);
        }

        Pass = pass;
        StandIn = pass.ShiftsEstimates ? Estimates : null;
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

    /// <summary>Whether the node still has the setup that a pass builds on.</summary>
    public bool CanRun(PassSpec pass) => (pass.Muting == 0 || pass.Muting == Muting) && pass.Kind.CanRun(this, pass);

    /// <summary>A muted node's outputs all count as missing.</summary>
    public void Mute(int muting, bool isMuted)
    {
        Muting = muting;
        _isMuted = isMuted;
        ChangeView(Pass.View);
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

    private void ChangeView(SignalView view)
    {
        _viewed = view == default ? null : new ViewedSignals(Raw, view);
        _signals = _viewed?.Signals ?? Raw;
        if (_isMuted)
        {
            double[] nothing = new double[_signals.Y.Length];
            _signals = _signals with { Y = new Block(nothing), Observed = nothing };
        }
    }
}
