using NetworkFilterActors.Parts;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// All that a coordinator is told of a fit. Its size does not depend on the graph, so every node can know it.
/// </summary>
/// <param name="Options">What to fit.</param>
/// <param name="Samples">How the samples are divided.</param>
/// <param name="Data">What is known of the data, apart from its values.</param>
/// <param name="WhyUnchecked">Why the checks are skipped, or null.</param>
internal sealed record FitPlan(FitOptions Options, SamplePlan Samples, DataFacts Data, string? WhyUnchecked)
{
    /// <summary>What a search must not run into.</summary>
    public Restriction[] Restrictions { get; init; } = [];

    public Restriction? Denying(Demand demand) =>
        Array.Find(Restrictions, restriction => Compatibility.Denies(restriction, demand));
}
