using System.Text.Json.Serialization;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>A model's parts, in the order of their kinds. The default has none, and equal lists are equal.</summary>
internal readonly record struct ModelParts
{
    [JsonConstructor]
    public ModelParts(Part[] all)
    {
        All = [.. all.OrderBy(KindOf)];
        Traits = all.Aggregate(PartTraits.None, (traits, part) => traits | part.Traits);
        History = all.Sum(part => part.History);
    }

    public Part[] All
    {
        get => field ?? [];
    }

    /// <summary>They are learnt and stored from the last kind to the first.</summary>
    public IEnumerable<Part> LastKindFirst => All.OrderByDescending(KindOf);

    /// <summary>So many rows at the start are only inputs, and samples count from the next.</summary>
    public int History { get; }

    /// <summary>A factor holds one lag, and what follows time differs from fold to fold.</summary>
    public bool CanCondense => History == 0 && !Have(PartTraits.FollowsTime);

    private PartTraits Traits { get; }

    public static ModelParts AskedBy(FitOptions options, DataKind? data) =>
        new([.. Part.Kinds.Select(kind => kind.AskedBy(options, data)).OfType<Part>()]);

    public static int KindOf(Part part) => Array.FindIndex(Part.Kinds, kind => kind.GetType() == part.GetType());

    public bool Have(PartTraits trait) => (Traits & trait) != 0;

    /// <summary>With a part in place of any others of its kind.</summary>
    public ModelParts With(Part part) => Without(part).And(part);

    public ModelParts And(Part part) => new([.. All, part]);

    public ModelParts Without(Part kind) => new(Array.FindAll(All, part => part.GetType() != kind.GetType()));

    public bool Equals(ModelParts other) => All == other.All || All.SequenceEqual(other.All);

    public override int GetHashCode() => All.Aggregate(0, HashCode.Combine);
}

/// <summary>What every node does to its own signals before a pass. The default leaves them as they are.</summary>
/// <param name="Parts">What it takes out.</param>
/// <param name="Learnt">The parts are learnt from the rows before this one.</param>
/// <param name="IsSwapped">Y is then the input and X the output.</param>
internal readonly record struct SignalView(ModelParts Parts, int Learnt = 0, bool IsSwapped = false)
{
    /// <summary>The rows that the parts' columns are not fitted to, since they are validated on.</summary>
    public (int First, int Count) Unseen { get; init; }

    public int History => Parts.History;
}
