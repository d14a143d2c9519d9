namespace NetworkFilterActors.Actors.Faults;

/// <summary>A fault that stops an actor at one moment. Each of its rules is one crash of one victim.</summary>
internal class Crash : FaultType
{
    /// <summary>Even the shortest fit has this many rounds, so an unscheduled crash always happens.</summary>
    private const int SureRounds = 6;

    public override string[] Keys => [.. Window, "nodes", "count", "duration"];

    public override bool MayLose => true;

    public virtual bool TakesStorage => false;

    /// <summary>Whether its victims never return.</summary>
    public virtual bool Kills(CoordinatorKind coordinator) => false;

    public override IEnumerable<FaultRule> Rules(Fault fault, FaultRule rule, FaultResolver resolver)
    {
        bool isTimed = (fault.From ?? fault.Until) is not null;
        int first = fault.FromRound ?? 1;
        int last = fault.ToRound ?? (isTimed || fault.FromRound is not null ? first : SureRounds);
        FaultRule Of(int victim) =>
            rule with
            {
                Nodes = [victim],
                IsOnLeader = resolver.Coordinator == CoordinatorKind.Elected && victim == FaultRule.Coordinator,
                IsTimed = isTimed,
                Downtime = Kills(resolver.Coordinator) ? double.MaxValue : fault.Duration?.TotalSeconds ?? 0,
                FromRound = first + resolver.Random.Next(last - first + 1),
                ToRound = long.MaxValue,
                From = fault.Until is null ? rule.From : resolver.Random.Between(rule.From, rule.Until),
                Until = double.MaxValue,
            };
        return [.. Victims(fault, resolver).Where(resolver.CanCrash).Select(Of)];
    }

    public override bool Covers(FaultRule rule, int from, int to) => rule.IsOnLeader || rule.Nodes.Contains(to);

    /// <summary>Each has its own victim and moment, so that taking one away changes no other.</summary>
    public override Fault[] DrawHealing(FaultDice dice) =>
        FaultDice.Each(dice.UpTo(6), () =>
            OnOneNode(dice) with
            {
                Duration = dice.Chance(0.5) ? dice.Milliseconds(100) : null,
            }
        );

    public Fault OnOneNode(FaultDice dice) => dice.AtSomeMoment(new(Kind) { Nodes = [dice.Node()] });

    public override IEnumerable<Fault> Simpler(Fault fault, Graph graph, int rounds) =>
        [
            .. base.Simpler(fault, graph, rounds),
            .. fault.Duration is null ? [] : new[] { fault with { Duration = null } },
        ];

    protected virtual int[] Victims(Fault fault, FaultResolver resolver) => resolver.Victims(fault);
}

internal sealed class CoordinatorCrash : Crash
{
    public override string[] Keys => [.. Window, "count", "duration"];

    public override Fault[] DrawHealing(FaultDice dice) =>
        FaultDice.Each(dice.HasCoordinator ? dice.UpTo(2) : 0, () => dice.AtSomeMoment(new(Kind)));

    /// <summary>
    /// Crashes of an elected leader all through the fit and in quick succession, which hit the next election and its
    /// first round; and a partition that heals.
    /// </summary>
    public static Fault[] AgainstLeaders(FaultDice dice)
    {
        var crash = new Fault(FaultKind.CoordinatorCrash);
        int round = dice.UpTo(2 * dice.Rounds);
        TimeSpan? away = dice.Chance(0.5) ? dice.Milliseconds(2000) : null;
        return
        [
            .. FaultDice.Each(dice.UpTo(3), () =>
                crash with
                {
                    FromRound = dice.UpTo(3 * dice.Rounds),
                    Duration = away,
                }
            ),
            .. FaultDice.Each(dice.UpTo(4) - 1, () => crash with { FromRound = round + dice.UpTo(2) - 1 }),
            new(FaultKind.Partition)
            {
                Nodes = dice.SomeNodes(),
                OneWay = dice.Chance(0.3),
                FromRound = round,
                ToRound = round + dice.UpTo(4) - 1,
            },
        ];
    }

    protected override int[] Victims(Fault fault, FaultResolver resolver) =>
        [.. Enumerable.Repeat(FaultRule.Coordinator, fault.Count)];
}

internal sealed class Death : Crash
{
    public override string[] Keys => [.. Window, "nodes", "count"];

    public override bool Kills(CoordinatorKind coordinator) => true;

    public override Fault[] DrawHealing(FaultDice dice) => [];
}

internal sealed class StorageLoss : Crash
{
    public override bool TakesStorage => true;

    /// <summary>As in Raft, a voter that has forgotten its term and its log must not vote again.</summary>
    public override bool Kills(CoordinatorKind coordinator) => coordinator == CoordinatorKind.Elected;

    public override Fault[] DrawHealing(FaultDice dice) => [];
}
