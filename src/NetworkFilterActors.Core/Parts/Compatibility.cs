using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>What a part or an option may need of a fit.</summary>
[Flags]
internal enum Needs
{
    None = 0,
    Series = 1,
    Pairs = 1 << 1,

    /// <summary>Every row keeps its place in time.</summary>
    EveryRow = 1 << 2,

    /// <summary>No outside input stands for the time.</summary>
    OwnTime = 1 << 3,
    Coordinator = 1 << 4,
    Newton = 1 << 5,

    /// <summary>The coordinator holds the weights, and knows the graph.</summary>
    HeldWeights = 1 << 6,

    /// <summary>No node is written off.</summary>
    EveryNode = 1 << 7,

    /// <summary>The run may fit several forms of model, whose costs do not compare.</summary>
    SeveralForms = 1 << 8,

    /// <summary>The loss has no model of the noise, which works on condensed passes alone.</summary>
    Samples = 1 << 9,

    /// <summary>The filter gives Y from X.</summary>
    Forward = 1 << 10,

    /// <summary>The nodes' signals need not be in one unit.</summary>
    AnyUnits = 1 << 11,
    NoPenalty = 1 << 12,
}

/// <summary>An option, as users write it, and what it needs.</summary>
internal sealed record Demand(string Option, Needs Needs);

/// <summary>Something about a fit that denies some needs, and what to do about that.</summary>
internal sealed record Restriction(string Name, Needs Denies, string Remedy);

/// <summary>What may go together. Options that are given, and parts that a search tries, pass the same check.</summary>
internal static class Compatibility
{
    private const Needs Wide = Needs.Coordinator | Needs.Newton | Needs.SeveralForms;
    private const string NoiseOptions = "--noise both, --noise-x or --noise-y";

    public static Demand Inverse { get; } =
        new("--inverse", Needs.Pairs | Wide | Needs.HeldWeights | Needs.EveryNode | Needs.NoPenalty);

    public static Demand Directed { get; } = new("--shift directed", Needs.Coordinator | Needs.HeldWeights);

    /// <summary>Refuses the options that are given and cannot be honoured.</summary>
    /// <param name="options">The options.</param>
    /// <param name="data">Null before the data is read.</param>
    /// <param name="network">What the engine offers.</param>
    public static void Require(FitOptions options, DataKind? data, NetworkTraits network)
    {
        foreach (Restriction restriction in RestrictionsOf(options, data, network))
        {
            IEnumerable<Demand> denied = DemandsOf(options, data).Where(demand => Denies(restriction, demand));
            if (denied.Select(demand => demand.Option).ToArray() is [_, ..] given)
            {
                throw new InputException(
                    $"{string.Join(", ", given)} cannot go with {restriction.Name}. {restriction.Remedy}"
                );
            }
        }
    }

    public static bool Denies(Restriction restriction, Demand demand) => (restriction.Denies & demand.Needs) != 0;

    public static IEnumerable<Demand> DemandsOf(FitOptions options, DataKind? data)
    {
        Needs ofWidening = Wide | (data is { IsSeries: true } ? Needs.EveryRow : Needs.None);
        (bool IsGiven, Demand Demand)[] table =
        [
            (options.Widen, new("--widen", ofWidening)),
            (options.Inverse == true, Inverse),
            (options.Shift == ShiftFamily.Directed, Directed),
            (options.Shift == ShiftFamily.Symmetric, new("--shift symmetric", Needs.Coordinator)),
            (options.Horizon is not null, new("--horizon", Needs.Series)),
            (options.KnownWeights is not null, new("--known", Needs.Coordinator | Needs.HeldWeights)),
            (options.Boundary.Count > 0, new("--boundary", Needs.Coordinator)),
            (options.InitialWeights is not null, new("--initial", Needs.Coordinator)),
            (options.Starts?.Contains(StartKind.Commutation) == true, new("--starts commutation", Needs.HeldWeights)),
            (options.L1 > 0, new("--l1", Needs.Coordinator | Needs.Newton)),
            (options.Robust == true, new("--robust yes", Needs.Coordinator)),
            (options.ModelsNoise, new(NoiseOptions, Needs.Coordinator | Needs.Newton)),
        ];
        IEnumerable<Demand?> ofParts = Part.Kinds.Select(kind => kind.DemandOf(options, data));
        return [.. table.Where(row => row.IsGiven).Select(row => row.Demand), .. ofParts.OfType<Demand>()];
    }

    public static Restriction[] RestrictionsOf(FitOptions options, DataKind? data, NetworkTraits network)
    {
        (bool Holds, Restriction Restriction)[] table =
        [
            (data is { IsSeries: false }, new("--x and --y", Needs.Series, "Give --series in their place.")),
            (
                data is { IsSeries: true },
                new("--series", Needs.Pairs, "A series has its means removed, and is no steady state.")
            ),
            (
                options.IsLeaderless,
                new(
                    "a node program",
                    Needs.Coordinator,
                    "It publishes edge weights and taps alone. Use --method newton."
                )
            ),
            (options.Method == FitMethod.Paper, new("--method paper", Needs.Newton, "Use --method newton.")),
            (
                network.IsElected && !options.IsLeaderless,
                new("--coordinator elected", Needs.HeldWeights, "Use --coordinator fixed.")
            ),
            (network.Survives, new("--survive", Needs.EveryNode, "Such a model needs every node.")),
            (options.DropGaps, new("dropping gaps (--drop-gaps)", Needs.EveryRow, "Every row must keep its place.")),
            (options.HasBudget, new("--max-bytes or --max-time", Needs.SeveralForms, "Use --max-iterations.")),
            (options.ModelsNoise, new(NoiseOptions, Needs.Samples, "The model of the noise has one lag, and no time.")),
            (options.Inverse == true, new("--inverse", Needs.Forward, "x = h(S) y has no earlier rows.")),
            (options.L1 > 0, new("--l1", Needs.NoPenalty, "Leave the penalty out.")),
        ];
        IEnumerable<Restriction?> ofParts = Part.Kinds.Select(kind => kind.AskedBy(options, data)?.Restriction);
        return [.. table.Where(row => row.Holds).Select(row => row.Restriction), .. ofParts.OfType<Restriction>()];
    }
}
