using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Curvature;

/// <summary>
/// Columns that have the inner products of the inputs near one node, under its weights of the samples. There are only
/// as many rows as columns, and no row is a sample.
/// </summary>
/// <param name="Members">The nodes, nearest first.</param>
/// <param name="Columns">A triangular factor: column j has j + 1 numbers.</param>
internal sealed record BallInputs(int[] Members, double[][] Columns)
{
    public static BallInputs Unpack(double[] row)
    {
        int size = (int)row[0];
        return new BallInputs(
            Array.ConvertAll(row[1..(1 + size)], member => (int)member),
            [.. Enumerable.Range(0, size).Select(j => row.AsSpan(1 + size + Gram.Size(j), j + 1).ToArray())]
        );
    }

    public double[] Pack() => [Members.Length, .. Members, .. Columns.SelectMany(column => column)];
}
