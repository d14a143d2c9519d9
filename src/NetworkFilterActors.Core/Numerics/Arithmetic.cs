namespace NetworkFilterActors.Numerics;

/// <summary>Tells whether two processes compute alike.</summary>
internal static class Arithmetic
{
    private const int Samples = 20_003;

    /// <summary>
    /// A hash of the bits of the vector loops' results, and of the functions that come from the system's own library.
    /// </summary>
    public static int Fingerprint { get; } = Compute();

    private static int Compute()
    {
        double[] values = [.. Enumerable.Range(1, Samples).Select(i => Math.Sqrt(i) / 7)];
        Func<double, double>[] functions = [Math.Log, Math.Exp, Math.Sin, Math.Cos, value => Math.Pow(0.9, value)];
        Block[] results = Array.ConvertAll(functions, function => new Block([.. values.Select(function)]));

        double[] dots = new double[results.Length];
        Simd.AddDots(values, results, 1, dots);
        double[] combined = new double[Samples];
        Simd.Combine(dots, results, combined);

        const long Prime = 1_099_511_628_211;
        IEnumerable<double> all = results.SelectMany(result => result.Data!).Concat(dots).Concat(combined);
        return all.Aggregate(0L, (hash, value) => (hash ^ BitConverter.DoubleToInt64Bits(value)) * Prime).GetHashCode();
    }
}
