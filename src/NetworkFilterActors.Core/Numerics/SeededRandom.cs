namespace NetworkFilterActors.Numerics;

/// <summary>
/// SplitMix64: eight bytes of state, so every link can have its own stream, and the same numbers on every runtime.
/// </summary>
internal sealed class SeededRandom
{
    private ulong _state;

    public SeededRandom(long seed, long stream = 0)
    {
        _state = (ulong)seed;
        _state = NextBits() ^ (ulong)stream;
        _state = NextBits();
    }

    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1L << 53));

    public int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public double Between(double low, double high) => low + (high - low) * NextDouble();

    public bool Chance(double probability) => probability > 0 && NextDouble() < probability;

    public double StartingWeight(bool isEdge) => isEdge ? Between(0.1, 1) : Between(-1, 1);

    public double NextGaussian() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());

    public double[] Gaussians(int count, double deviation) =>
        [.. Enumerable.Range(0, count).Select(_ => deviation * NextGaussian())];

    private ulong NextBits()
    {
        ulong bits = _state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
