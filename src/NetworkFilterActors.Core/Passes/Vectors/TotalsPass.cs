using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Passes.Vectors;

/// <summary>Sums over the vectors that the nodes keep for an elected leader. No hops.</summary>
internal sealed record TotalsPass(Total[] Totals) : LocalPass
{
    /// <summary>
    /// The few registers that the totals use are listed once, and each total names three by their places there.
    /// </summary>
    private readonly int[] _registers = [.. Totals.SelectMany(total => total.Registers).Distinct()];

    public override long ArgumentBytes => sizeof(int) * _registers.Length + 4 * Totals.Length;

    public override int SumCount(PassSpec pass) => Totals.Length;

    [MethodImpl(Hot)]
    protected override void ApplyLoss(NodeKernel node, Workspace work)
    {
        NodeRegisters registers = node.Kept<NodeRegisters>()!;
        Span<double> report = node.Report.Span;
        for (int i = 0; i < Totals.Length; i++)
        {
            report[i] = registers.TermOf(Totals[i]);
        }
    }
}
