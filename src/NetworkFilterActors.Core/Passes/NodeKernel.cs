using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Passes;

/// <summary>Something that a pass leaves on a node for later passes, and that a crash loses.</summary>
internal interface INodeState
{
    /// <summary>Takes effect, at the start of each pass that has it among its <see cref="PassSpec.Needs"/>.</summary>
    void Enter(NodeKernel node) { }
}

/// <summary>
/// One node's part in a pass, the same in every engine. After <see cref="Begin"/>, each hop sends
/// <see cref="Outgoing"/> to the neighbours and hands their blocks to <see cref="Step"/>. After the last hop,
/// <see cref="Report"/> is ready. The kernel holds the node's state, and the pass's kind does the arithmetic.
/// </summary>
internal sealed class NodeKernel(int number, NodeSignals signals, NodeBuffers buffers)
{
    private NodeSignals _signals = signals;
    private ViewedSignals? _viewed;
    private double[] _report = [];
    private INodeState[] _kept = [];

    /// <summary>Those of the states that this pass has left so far.</summary>
    private INodeState[] _keptInPass = [];
    private object? _memory;

    public int Number => number;

    /// <summary>The signals as the loader gave them.</summary>
    public NodeSignals Raw { get; } = signals;

    /// <summary>Some neighbours are written off. Rows and inboxes then have only the others.</summary>
    public bool HasLostLinks { get; init; }

    /// <summary>The signals that this pass reads.</summary>
    public ref readonly NodeSignals Signals => ref _signals;

    /// <summary>What the view takes out of them; null if it leaves them as they are.</summary>
    public NodeLevels? Levels => _viewed?.Levels;

    /// <summary>The square of the signals' own unit, on the view's scale.</summary>
    public double SquaredUnit => Levels is { Unit: var unit } ? unit * unit : 1;

    /// <summary>The measured outputs, as this pass takes them.</summary>
    public Block Outputs { get; set; }

    /// <summary>The factor on each sample's residual in this pass; null if all are 1.</summary>
    public double[]? Factors { get; set; }

    /// <summary>What this pass shifts in place of the inputs, if anything.</summary>
    public double[]? StandInInputs { get; set; }

    /// <summary>What it fits in place of the outputs, if anything.</summary>
    public double[]? StandInOutputs { get; set; }

    /// <summary>Where this pass has its shifted samples, if not in the buffers.</summary>
    public KeptShifts? Shifts { get; set; }

    /// <summary>What its blocks are.</summary>
    public BlockForm Blocks { get; set; } = BlockForm.Samples;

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

    /// <summary>The pass's sums, then this node's own details.</summary>
    public Block Report { get; set; }

    /// <summary>Begins a pass. An empty row keeps the one from the pass before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(PassSpec pass, Block row, Block direction, bool keepsEveryHop, Workspace work)
    {
        if (_memory is not null && Pass.Kind.GetType() != pass.Kind.GetType())
        {
            _memory = null;
        }

        _keptInPass = [];
        Pass = pass;
        Direction = direction;
        KeepsEveryHop = keepsEveryHop;
        if (row.Length > 0)
        {
            Row = row;
        }

        EnterSignals();
        ClearReport();
        pass.Kind.Begin(this, work);
    }

    public Block Outgoing(int hop) => Pass.Kind.Outgoing(this, hop);

    public Block OutgoingTo(int hop, int neighbour) => Pass.Kind.OutgoingTo(this, hop, neighbour);

    /// <summary>Takes in the neighbours' blocks of one hop, from the workspace's inbox.</summary>
    public void Step(int hop, Workspace work) => Pass.Kind.Step(this, hop, work);

    /// <summary>Whether the node still has all that a pass builds on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool CanRun(PassSpec pass)
    {
        foreach (Type need in pass.Needs)
        {
            if (IndexOf(need) < 0)
            {
                return false;
            }
        }

        return pass.Kind.CanRun(this, pass);
    }

    /// <summary>Keeps a state for later passes, in place of any other of its type.</summary>
    public void Keep(INodeState state)
    {
        _keptInPass = [.. _keptInPass, state];
        if (IndexOf(state.GetType()) is >= 0 and var index)
        {
            _kept[index] = state;
        }
        else
        {
            _kept = [.. _kept, state];
        }
    }

    /// <summary>Gives up a pass halfway. What it has left so far is not whole, and must not be built on.</summary>
    public void Abandon() =>
        _kept = Array.FindAll(_kept, state => !_keptInPass.Any(partial => ReferenceEquals(partial, state)));

    public T? Kept<T>()
        where T : class, INodeState => IndexOf(typeof(T)) is >= 0 and var index ? (T)_kept[index] : null;

    /// <summary>The state of a type, if this pass builds on it.</summary>
    public T? InEffect<T>()
        where T : class, INodeState => Pass.Needs.Contains(typeof(T)) ? Kept<T>() : null;

    /// <summary>
    /// Holds what a kind needs between hops, beyond the buffers. It lasts until a pass of another kind.
    /// </summary>
    public void Remember(object memory) => _memory = memory;

    public T? Recall<T>()
        where T : class => _memory as T;

    /// <summary>Reads these signals in this pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Read(in NodeSignals read)
    {
        _signals = read;
        Outputs = read.Y;
        Factors = read.Observed;
    }

    /// <summary>Multiplies values of the pass's samples by their factors.</summary>
    public void Weigh(Span<double> values)
    {
        if (Factors is { } factors)
        {
            Simd.Multiply(values, factors.AsSpan(Pass.First), values);
        }
    }

    /// <summary>The signals under the pass's view, and then under each state that it builds on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EnterSignals()
    {
        if (_viewed is null ? Pass.HasView : _viewed.View != Pass.View)
        {
            _viewed = Pass.HasView ? new ViewedSignals(Raw, Pass.View) : null;
        }

        Read(_viewed?.Signals ?? Raw);
        StandInInputs = null;
        StandInOutputs = null;
        Shifts = null;
        Blocks = Pass.View.Parts.Have(PartTraits.HasOwnTerms) ? ProjectedBlocks.Instance : BlockForm.Samples;
        foreach (Type need in Pass.Needs)
        {
            _kept[IndexOf(need)].Enter(this);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexOf(Type state)
    {
        int index = _kept.Length - 1;
        while (index >= 0 && _kept[index].GetType() != state)
        {
            index--;
        }

        return index;
    }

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
