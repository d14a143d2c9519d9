using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Passes.Vectors;

/// <summary>Sums over the vectors that the nodes keep for an elected leader. No hops.</summary>
internal sealed record TotalsPass(Total[] Totals) : LocalPass
{
    public override long ArgumentBytes => Totals.Length * Total.Bytes;

    public static TotalsPass Read(WireReader wire) => new(wire.List<Total>());

    public override void Write(WireWriter wire) => wire.List<Total>(Totals);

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
