namespace NetworkFilterActors.Actors.Faults;

/// <summary>A fault that changes how some nodes work while it holds.</summary>
internal abstract class NodeFault : FaultType
{
    /// <summary>It counts as having struck once it has begun, and not only when a message shows it.</summary>
    public virtual bool StrikesAtOnce => true;

    public override IEnumerable<FaultRule> Rules(Fault fault, FaultRule rule, FaultResolver resolver) =>
        [rule with { Nodes = [.. resolver.Victims(fault)] }];

    public abstract void Begin(FaultRule rule, Machine node);

    public virtual void End(FaultRule rule, Machine node) { }
}
