using NetworkFilterActors.Algebra;
using NetworkFilterActors.Kernels;

namespace NetworkFilterActors.Passes;

/// <summary>The questions that a solver can put to the network.</summary>
internal enum PassKind : byte
{
    /// <summary>The Gram matrix of X and Y, and each node's input energy. No exchange.</summary>
    Energy,

    /// <summary>The Gram matrix of Z_0..Z_K and Y, which gives the taps. K exchanges.</summary>
    TapSums,

    /// <summary>The squared residual, in total and per node. K exchanges.</summary>
    Cost,

    /// <summary>The squared residual and its derivative by each slot of S. 2K exchanges.</summary>
    Gradient,

    /// <summary>The 2K + 1 coefficients of the cost along S + a D. K exchanges.</summary>
    Line,

    /// <summary>As TapSums, for the target Y - D X: the paper's candidates are linear in D.</summary>
    LinearSums,

    /// <summary>The squared residual of that model and its derivative by each slot of D. K + 1 exchanges.</summary>
    LinearGradient,

    /// <summary>Each node's row of the filter, by regression on the inputs within K hops. K exchanges.</summary>
    Regression,
}

/// <summary>The part of a pass that is the same for every node.</summary>
/// <param name="Kind">The question.</param>
/// <param name="Basis">The polynomials that define Z_k = P_k(S) X.</param>
/// <param name="First">The first sample used.</param>
/// <param name="Count">How many samples are used.</param>
internal sealed record PassSpec(PassKind Kind, Basis Basis, int First, int Count)
{
    /// <summary>The filter in that basis.</summary>
    public double[] Coefficients { get; init; } = [];

    /// <summary>How many samples after the used ones get a Gram matrix of their own.</summary>
    public int Validation { get; init; }

    /// <summary>The nodes still hold the Z_k from the pass before, so the forward exchanges are skipped.</summary>
    public bool ReusesShifts { get; init; }

    /// <summary>The pass scores the final model: best-effort delivery must answer it without faults.</summary>
    public bool IsAudit { get; init; }

    /// <summary>For a regression, the most nodes within reach of one node.</summary>
    public int Reach { get; init; }

    public int Order => Basis.Steps.Length;

    public int Width => Count + Validation;

    public bool HasLinearTerm => Kind is PassKind.LinearSums or PassKind.LinearGradient;

    public bool ReportsGram => Kind is PassKind.Energy or PassKind.TapSums or PassKind.LinearSums;

    public bool ReportsSlots => Kind is PassKind.Gradient or PassKind.LinearGradient;

    public int ForwardHops => ReusesShifts ? 0 : Order;

    public int Hops =>
        ForwardHops
        + Kind switch
        {
            PassKind.Gradient => Order,
            PassKind.LinearGradient => 1,
            _ => 0,
        };

    public int SumCount =>
        ReportsGram ? Gram.Size(Order + 2) * (Validation > 0 ? 2 : 1)
        : Kind == PassKind.Line ? 2 * Order + 1
        : 1;

    /// <summary>At most how many numbers a node sends to a neighbour in one hop.</summary>
    public long LargestBlock =>
        Kind switch
        {
            PassKind.Line => (long)Order * Count,
            PassKind.Regression => Reach * (Count + 1L),
            _ => Width,
        };

    public int DetailCount(int degree) =>
        ReportsSlots ? degree + 1
        : Kind is PassKind.Energy or PassKind.Cost ? 1
        : 0;

    /// <summary>How many numbers at the head of a block are node numbers, not samples.</summary>
    public int LabelCount(int blockLength) => Kind == PassKind.Regression ? blockLength / (Count + 1) : 0;
}
