namespace NetworkFilterActors.Actors.Faults;

/// <summary>
/// A node's clock, and so its timers, run fast by a share for the whole run, or slow if it is negative.
/// </summary>
internal sealed class ClockDrift : NodeFault
{
    public override string[] Keys => ["nodes", "count", "size"];

    public override string? RequiredKey => "size";

    public override void Validate(Fault fault)
    {
        InputException.Require(fault.Size > -1, "size", fault.Size, "above -1, at which a clock would stand still");
        InputException.Require(
            fault is { From: null, Until: null, FromRound: null, ToRound: null },
            "A clock-drift's window",
            "given",
            "left out, since it holds for the whole run"
        );
    }

    public override void Begin(FaultRule rule, Machine node) => node.ClockRate *= 1 + rule.Size;

    public override Fault[] DrawHealing(FaultDice dice) =>
        [new(Kind) { Nodes = dice.SomeNodes(), Size = dice.Share(-0.2, 0.2) }];
}
