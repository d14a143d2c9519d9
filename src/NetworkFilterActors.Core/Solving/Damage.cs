namespace NetworkFilterActors.Solving;

/// <summary>What the loss of nodes or links has done to a fit.</summary>
/// <param name="LostLinks">How many links are gone.</param>
/// <param name="Reach">The outputs within this many hops of a node that has lost one are left out.</param>
/// <param name="Share">The share of the nodes whose outputs remain.</param>
internal sealed record Damage(int LostLinks, int Reach, double Share);
