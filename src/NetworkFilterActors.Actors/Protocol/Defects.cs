namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Ways to break the nodes, which let a test show that the invariants catch it.</summary>
internal sealed record Defects(Func<int[], HopInbox>? CreateInbox = null, bool LacksTerms = false);
