using NetworkFilterActors.Actors.Messages;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>Rounds a block to signed integers of a few bits, with one scale for the block.</summary>
internal static class Quantizer
{
    public static long Bytes(HopValues message, int bits) =>
        message.Bytes
        - (long)sizeof(double) * (message.Values.Length - 1)
        + ((long)message.Values.Length * bits + 7) / 8;

    /// <summary>A rounded copy. The first <paramref name="labels"/> numbers name nodes, and stay exact.</summary>
    public static Block Round(Block block, int bits, int labels)
    {
        double[] values = [.. block.Span];
        double largest = values.Skip(labels).Select(Math.Abs).DefaultIfEmpty().Max();
        double step = largest / ((1L << (bits - 1)) - 1);
        for (int i = labels; step > 0 && i < values.Length; i++)
        {
            values[i] = Math.Round(values[i] / step) * step;
        }

        return new Block(values);
    }
}
