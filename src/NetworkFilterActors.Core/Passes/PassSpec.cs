using NetworkFilterActors.Signals;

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

    /// <summary>The pass scores the final model: best-effort delivery must answer it without faults.</summary>
    public bool IsAudit { get; init; }

    public BlockForm Form { get; init; } = BlockForm.Samples;

    /// <summary>For impulse responses, the most nodes within K hops of one node.</summary>
    public int Reach { get; init; }

    /// <summary>The weights of the samples; null if all known outputs count alike.</summary>
    public Weighting? Weighting { get; init; }

    /// <summary>The outputs are the model's own, as an <see cref="AnchorPass"/> of the same window left them.</summary>
    public bool IsAnchored { get; init; }

    /// <summary>For a pass that weighs the samples, the id of the weighting that it leaves.</summary>
    public int Leaves { get; init; }

    /// <summary>
    /// The pass must shift the samples: no flood has cut them at its window, or weighed them as it does.
    /// </summary>
    public bool StaysOnSamples { get; init; }

    /// <summary>
    /// The filter gives the inputs from the outputs. Nodes never see such a pass, only those that it is taken apart
    /// into.
    /// </summary>
    public Inversion? Inversion { get; init; }

    /// <summary>The inputs are the outputs that the last solve estimated.</summary>
    public bool ShiftsEstimates { get; init; }

    /// <summary>
    /// After a loss, which <see cref="MutingPass"/> the nodes must have had last: its order plus 1. Otherwise 0.
    /// </summary>
    public int Muting { get; init; }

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
    public bool NeedsSetup => Muting > 0 || Kind.NeedsSetup(this);

    /// <summary>One for each lag and each order from 0.</summary>
    public int Taps => Lags * (Order + 1);

    public int Width => Count + Validation;

    public int ForwardHops => ReusesShifts ? 0 : Order;

    public int Hops => Kind.Hops(this);

    public int SumCount => Kind.SumCount(this);

    public long LargestBlock => Kind.LargestBlock(this);

    public (int First, int Count) Samples(bool isValidation) =>
        isValidation ? (First + Count, Validation) : (First, Count);
}

/// <summary>How x = h(S) y is solved for y.</summary>
/// <param name="IsSingular">S is a Laplacian and h0 is 0, so each sample's y is known only up to a constant.</param>
/// <param name="KnowsOutputs">No output is missing, so the measured ones can supply that constant.</param>
internal sealed record Inversion(bool IsSingular, bool KnowsOutputs);
