using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Passes;

/// <summary>
/// The shape that most kinds share: K hops form Z_k = P_k(S) X, a loss that is local to the node follows, and further
/// hops may carry its derivative back.
/// </summary>
/// <param name="Basis">The polynomials P_k.</param>
internal abstract record ShiftingPass(Basis Basis) : PassKind
{
    public sealed override int Order => Basis.Steps.Length;

    public sealed override int Hops(PassSpec pass) => pass.ForwardHops + BackwardHops(pass);

    public sealed override long LargestBlock(PassSpec pass) => pass.BlockLength;

    public sealed override BlockRole? RoleOf(PassSpec pass, int hop) =>
        hop < pass.ForwardHops ? new BlockRole("shift", hop) : new BlockRole("adjoint", hop - pass.ForwardHops);

    [MethodImpl(Hot)]
    public override void Begin(NodeKernel node, Workspace work)
    {
        if (node.Shifts is { } kept)
        {
            kept.NeighbourInputs.CopyTo(work.Inbox(node.Degree));
            OnNeighbourInputs(node, work);
        }

        if (node.Pass.ForwardHops == 0)
        {
            ApplyLoss(node, work);
        }
    }

    [MethodImpl(Hot)]
    public sealed override Block Outgoing(NodeKernel node, int hop)
    {
        PassSpec pass = node.Pass;
        return hop < pass.ForwardHops ? Shifted(node, hop) : Adjoint(node, pass.Order - (hop - pass.ForwardHops));
    }

    [MethodImpl(Hot)]
    public sealed override void Step(NodeKernel node, int hop, Workspace work)
    {
        PassSpec pass = node.Pass;
        if (hop >= pass.ForwardHops)
        {
            int k = pass.Order - 1 - (hop - pass.ForwardHops);
            node.Blocks.Align(node, ReachOfAdjoint(k), work);
            ShiftBack(node, k, work);
            return;
        }

        node.Blocks.Align(node, hop + 1, work);

        if (hop == 0)
        {
            OnNeighbourInputs(node, work);
        }

        Shift(node, hop, work);
        if (hop == pass.Order - 1)
        {
            ApplyLoss(node, work);
        }
    }

    public sealed override Narrowing NarrowingOf(PassSpec pass, int hop) =>
        pass.IsCondensed || !BearsRounding(pass) ? Narrowing.None
        : hop == 0 && pass.ForwardHops > 0 && !pass.View.Parts.Have(PartTraits.FollowsTime) ? Narrowing.Exact
        : Narrowing.Rounded;

    protected virtual bool BearsRounding(PassSpec pass) => false;

    protected virtual int BackwardHops(PassSpec pass) => 0;

    /// <summary>Within how many hops the neighbours' B_(k+1) are needed.</summary>
    protected virtual int ReachOfAdjoint(int k) => k;

    /// <summary>With the neighbours' inputs in the inbox, before the first shift. It must leave them there.</summary>
    protected virtual void OnNeighbourInputs(NodeKernel node, Workspace work) { }

    /// <summary>With Z_0..Z_K at hand: fills the report, and the residual if hops follow.</summary>
    protected abstract void ApplyLoss(NodeKernel node, Workspace work);

    /// <summary>With the neighbours' B_(k+1) in the inbox.</summary>
    protected virtual void ShiftBack(NodeKernel node, int k, Workspace work) { }

    protected static Block Shifted(NodeKernel node, int k) => node.Blocks.Shifted(node, k);

    protected static Block Adjoint(NodeKernel node, int k) => node.Blocks.Adjoint(node, k);

    protected static Block Outputs(NodeKernel node) =>
        node.StandInOutputs is { } standIn ? new Block(standIn) : node.Blocks.Outputs(node);

    /// <summary>The part of Z_k that counts toward the cost.</summary>
    protected static Span<double> Fitted(NodeKernel node, int k) =>
        Shifted(node, k).Span[..node.Blocks.Length(node, k)];

    /// <summary>The room that <see cref="ReportGram"/> needs.</summary>
    protected static int GramSums(PassSpec pass) => Gram.Size(pass.Taps + 1) * (pass.Validation > 0 ? 2 : 1);

    /// <summary>
    /// Reports the lower triangle of the Gram matrix of Z_0..Z_K and a target: for the training samples, then for the
    /// validation samples.
    /// </summary>
    [MethodImpl(Hot)]
    protected static void ReportGram(NodeKernel node, Block target, Workspace work)
    {
        PassSpec pass = node.Pass;
        for (int part = 0; part < (pass.Validation > 0 ? 2 : 1); part++)
        {
            Span<Block> columns = ListColumns(node, target, work);
            node.Blocks.Observe(node, columns, new(columns.Length - 1, Factor: 1), isValidation: part == 1, work);
            Gram.AddLower(columns, columns[0].Length, node.Report.Span[(part * Gram.Size(columns.Length))..]);
        }

        if (pass.HasView && pass.Validation > 0 && !pass.View.Parts.Have(PartTraits.ValidatesInItsUnits))
        {
            // Scaled and unscaled models are compared in the signals' own units.
            Span<double> validation = node.Report.Span[(GramSums(pass) / 2)..GramSums(pass)];
            Simd.AddScaled(validation, node.SquaredUnit - 1, validation);
        }
    }

    /// <summary>Z_(k+1) = gain_k ((S - centre_k) Z_k - lag_k Z_(k-1)).</summary>
    [MethodImpl(Hot)]
    private void Shift(NodeKernel node, int k, Workspace work)
    {
        Recurrence step = Basis.Steps[k];
        int terms = work.SetRow(node.Row, step.Gain, step.Centre, Shifted(node, k));
        if (step.Lag != 0)
        {
            work.Set(terms++, -step.Gain * step.Lag, Shifted(node, k - 1));
        }

        work.Combine(terms, Shifted(node, k + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Span<Block> ListColumns(NodeKernel node, Block target, Workspace work)
    {
        Span<Block> columns = work.Terms.AsSpan(0, node.Pass.Taps + 1);
        int orders = node.Pass.Order + 1;
        int history = node.Pass.History;
        for (int k = 0; k < orders; k++)
        {
            // A lag is a view of the same shifted series.
            Block shifted = Shifted(node, k);
            for (int lag = 0; lag <= history; lag++)
            {
                columns[lag * orders + k] = shifted.Slice(history - lag, shifted.Length - history);
            }
        }

        columns[^1] = target;
        return columns;
    }
}

/// <summary>A pass that needs nothing from the neighbours.</summary>
internal abstract record LocalPass() : ShiftingPass(Basis.Powers(0));
