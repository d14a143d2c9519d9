namespace NetworkFilterActors.Actors.Faults;

internal sealed class Duplicate : LinkFault
{
    public override string[] Keys => [.. Window, "probability", .. Where];

    public override string? RequiredKey => "probability";

    public override bool Befall(FaultRule rule, LinkLuck luck, ref Fate fate)
    {
        bool strikes = luck.Random.Chance(rule.Probability);
        fate.IsDuplicated |= strikes;
        return strikes;
    }

    public override Fault[] DrawHealing(FaultDice dice) => [new(Kind) { Probability = dice.Share(0.05, 0.5) }];
}

internal class Delay : LinkFault
{
    public override string[] Keys => [.. Window, "probability", "delay", "jitter", .. Where];

    public override void Validate(Fault fault) =>
        InputException.Require(
            fault.Delay + fault.Jitter > TimeSpan.Zero,
            "delay",
            fault.Delay,
            "above 0, unless there is jitter"
        );

    public override bool Befall(FaultRule rule, LinkLuck luck, ref Fate fate)
    {
        bool strikes = luck.Random.Chance(rule.Probability);
        fate.Delay += strikes ? rule.Delay + rule.Jitter * luck.Random.NextDouble() : 0;
        return strikes;
    }

    public override FaultCounts Counts(long strikes) => new() { Delayed = strikes };

    public override Fault[] DrawHealing(FaultDice dice) =>
        [new(Kind) { Probability = dice.Share(0.05, 0.5), Jitter = dice.Milliseconds(30) }];
}

internal sealed class Straggler : Delay
{
    public override string[] Keys => [.. Window, "nodes", "count", "delay", "jitter"];

    public override IEnumerable<FaultRule> Rules(Fault fault, FaultRule rule, FaultResolver resolver) =>
        [rule with { Nodes = [.. resolver.Victims(fault)] }];

    public override bool Covers(FaultRule rule, int from, int to) => rule.Nodes.Contains(from);

    public override Fault[] DrawHealing(FaultDice dice) =>
        [new(Kind) { Nodes = dice.SomeNodes(), Delay = dice.Milliseconds(20) }];
}
