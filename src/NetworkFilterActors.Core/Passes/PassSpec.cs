using System.Text.Json.Serialization;
using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Passes;

/// <summary>The part of a pass that is the same for every node.</summary>
/// <param name="Kind">The question.</param>
/// <param name="First">The first sample used.</param>
/// <param name="Count">How many samples are used.</param>
internal sealed record PassSpec(PassKind Kind, int First, int Count)
{
    public PassKind Kind
    {
        get;
        init
        {
            field = value;
            Order = value.Order;
        }
    } = Kind;

    public int Order { get; private init; } = Kind.Order;

    /// <summary>How many samples after the used ones get a Gram matrix of their own.</summary>
    public int Validation { get; init; }

    /// <summary>The nodes still hold the Z_k from the pass before, so the forward exchanges are skipped.</summary>
    public bool ReusesShifts { get; init; }

    /// <summary>Likewise, but because the pass builds on <see cref="KeptShifts"/>.</summary>
    public bool HasKeptShifts { get; init; }

    /// <summary>The pass scores the final model: best-effort delivery must answer it without faults.</summary>
    public bool IsAudit { get; init; }

    /// <summary>
    /// The types of <see cref="INodeState"/> that the pass builds on, in the order in which they take effect.
    /// </summary>
    [JsonIgnore]
    public Type[] Needs { get; init; } = [];

    /// <summary>
    /// If the blocks are impulse responses, the most nodes within K hops of one node. On samples it is 0.
    /// </summary>
    public int LargestBall { get; init; }

    /// <summary>What its bytes are counted as.</summary>
    public Stage Stage
    {
        get => Kind.IsSetup ? Stage.Flooding : field;
        init;
    }

    public bool IsCondensed => LargestBall > 0;

    /// <summary>At most how many numbers one shifted block has.</summary>
    public int BlockLength => IsCondensed ? LargestBall : Width + History;

    public SignalView View
    {
        get;
        init
        {
            field = value;
            History = value.History;
            HasView = value != default;
        }
    }

    public bool HasView { get; private init; }

    /// <summary>How many samples a block has before the first that is used.</summary>
    public int History { get; private init; }

    public int Lags => History + 1;

    /// <summary>Whether the pass builds on something that a crash or a move of the nodes loses.</summary>
    public bool NeedsSetup => Needs.Length > 0 || Kind.ContinuesThePassBefore;

    /// <summary>One for each lag and each order from 0.</summary>
    public int Taps => Lags * (Order + 1);

    public int Width => Count + Validation;

    public int ForwardHops => ReusesShifts || HasKeptShifts ? 0 : Order;

    public int Hops => Kind.Hops(this);

    public int SumCount => Kind.SumCount(this);

    public long LargestBlock => Kind.LargestBlock(this);

    public (int First, int Count) Samples(bool isValidation) =>
        isValidation ? (First + Count, Validation) : (First, Count);
}
