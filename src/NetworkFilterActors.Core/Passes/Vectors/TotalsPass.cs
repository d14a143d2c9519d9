using System.Runtime.CompilerServices;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Passes.Vectors;

/// <summary>Sums over the vectors that the nodes keep for an elected leader. No hops.</summary>
internal sealed record TotalsPass(Total[] Totals) : LocalPass
{
    /// <summary>
    /// The few registers that the totals use are listed once, and each total names three by their places there.
    /// </summary>
    private readonly int[] _registers = [.. Totals.SelectMany(total => total.Registers).Distinct()];

    public override long ArgumentBytes => sizeof(int) * _registers.Length + 4 * Totals.Length;

    public static TotalsPass Read(WireReader wire)
    {
        int[] registers = wire.List<int>();
        return new([
            .. wire.List<byte>()
                .Chunk(4)
                .Select(total => new Total(
                    (TotalKind)(total[0] >> 4),
                    (ShiftFamily)(total[0] & 15),
                    registers[total[1]],
                    registers[total[2]],
                    registers[total[3]]
                )),
        ]);
    }

    public override void Write(WireWriter wire)
    {
        byte[] Packed(Total total) =>
            [
                (byte)((int)total.Kind << 4 | (int)total.Family),
                .. total.Registers.Select(register => checked((byte)Array.IndexOf(_registers, register))),
            ];
        wire.List<int>(_registers).List<byte>([.. Totals.SelectMany(Packed)]);
    }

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
