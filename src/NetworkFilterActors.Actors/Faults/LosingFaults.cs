namespace NetworkFilterActors.Actors.Faults;

internal class Loss : LinkFault
{
    public override string[] Keys => [.. Window, "probability", .. Where];

    public override string? RequiredKey => "probability";

    public override bool MayLose => true;

    public override bool Loses(FaultRule rule, LinkLuck luck) => luck.Random.Chance(rule.Probability);

    public override double MeanLoss(FaultRule rule) => rule.Probability < 1 ? rule.Probability : 0;

    public override Fault[] DrawHealing(FaultDice dice) =>
        [new(Kind) { Probability = dice.Share(0.01, 0.3), Traffic = dice.Traffic() }];
}

/// <summary>A checksum is taken to catch the damage.</summary>
internal sealed class Corrupt : Loss
{
    public override FaultCounts Counts(long strikes) => new() { Corrupted = strikes };

    public override Fault[] DrawHealing(FaultDice dice) => [new(Kind) { Probability = dice.Share(0.01, 0.05) }];
}

/// <summary>Gilbert and Elliott's chain of two states, which takes a step with each message.</summary>
internal sealed class Burst : LinkFault
{
    public override string[] Keys => [.. Window, "probability", "enter", "leave", .. Where];

    public override bool MayLose => true;

    public override bool Loses(FaultRule rule, LinkLuck luck)
    {
        luck.IsInBadSpell = luck.IsInBadSpell ? !luck.Random.Chance(rule.Leave) : luck.Random.Chance(rule.Enter);
        return luck.IsInBadSpell && luck.Random.Chance(rule.Probability);
    }

    public override double MeanLoss(FaultRule rule) =>
        rule.Probability * rule.Enter / (rule.Enter + rule.Leave) is < 1 and var share ? share : 0;

    public override Fault[] DrawHealing(FaultDice dice) =>
        [new(Kind) { Enter = dice.Share(0.01, 0.1), Leave = dice.Share(0.2, 0.6) }];
}

internal class Outage : LinkFault
{
    public override string[] Keys => [.. Window, .. Where];

    public override bool Silences => true;

    public override bool MayLose => true;

    public override bool Loses(FaultRule rule, LinkLuck luck) => luck.Random.Chance(rule.Probability);

    public override Fault[] DrawHealing(FaultDice dice) =>
        [dice.ForAWhile(new(Kind) { Links = [dice.Link()], OneWay = dice.Chance(0.5) })];
}

internal sealed class Partition : Outage
{
    public override string[] Keys => [.. Window, "nodes", "one-way", "traffic"];

    public override void Validate(Fault fault) =>
        InputException.Require(fault.Nodes.Count > 0, "nodes", "empty", "one side of the partition");

    public override bool Covers(FaultRule rule, int from, int to) =>
        rule.Nodes.Contains(from) != rule.Nodes.Contains(to) && (!rule.OneWay || rule.Nodes.Contains(from));

    public override Fault[] DrawHealing(FaultDice dice) =>
        [dice.ForAWhile(new(Kind) { Nodes = dice.SomeNodes(), OneWay = dice.Chance(0.5) })];
}
