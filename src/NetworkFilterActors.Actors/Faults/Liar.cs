using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Faults;

internal sealed class Liar : NodeFault
{
    public override string[] Keys => [.. Window, "nodes", "count", "size", "probability"];

    public override bool ChangesValues => true;

    public override bool StrikesAtOnce => false;

    public override void Begin(FaultRule rule, Machine node) => node.Lies = [.. node.Lies, new Lie(rule)];

    public override void End(FaultRule rule, Machine node) =>
        node.Lies = Array.FindAll(node.Lies, lie => lie.Rule.Source != rule.Source);

    public override FaultCounts Counts(long strikes) => new() { Falsified = strikes };
}

/// <summary>
/// What a liar does to the values that it sends. It lies alike about equal values, so a message that is sent again is
/// the same.
/// </summary>
internal readonly record struct Lie(FaultRule Rule)
{
    public double[] About(ReadOnlySpan<double> values)
    {
        double[] told = [.. values];
        foreach (ref double value in told.AsSpan())
        {
            bool lies =
                Rule.Probability == 1
                || new SeededRandom(0, BitConverter.DoubleToInt64Bits(value)).Chance(Rule.Probability);
            value = lies && value * (1 + Rule.Size) is var other && double.IsFinite(other) ? other : value;
        }

        return told;
    }
}
