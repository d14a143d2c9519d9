using System.Reflection;
using System.Text.Json;

namespace NetworkFilterActors.Actors.Faults;

/// <summary>
/// One kind of fault: its keys, where it holds, what it does, and how chaos draws it. Each is a class, which its value
/// of <see cref="FaultKind"/> names. The families say what a fault can act on: a link, a node, a sensor or a worker.
/// </summary>
internal abstract class FaultType
{
    protected static readonly string[] Window = ["from-round", "from", "to-round", "until"];

    /// <summary>In the order of <see cref="FaultKind"/>.</summary>
    public static IReadOnlyList<FaultType> All { get; } = Array.ConvertAll(Enum.GetValues<FaultKind>(), Create);

    /// <summary>As a scenario has it.</summary>
    public string Name => JsonNamingPolicy.KebabCaseLower.ConvertName($"{Kind}");

    /// <summary>The scenario keys that it takes, beside 'kind'.</summary>
    public abstract string[] Keys { get; }

    /// <summary>One of those that has no default.</summary>
    public virtual string? RequiredKey => null;

    /// <summary>A message may not arrive, so a protocol needs its timers.</summary>
    public virtual bool MayLose => false;

    /// <summary>It changes what is measured or said, so the result depends on it.</summary>
    public virtual bool ChangesValues => false;

    protected FaultKind Kind { get; private set; }

    public static FaultType Of(FaultKind kind) => All[(int)kind];

    public virtual void Validate(Fault fault) { }

    /// <summary>The rules by which it acts on the network.</summary>
    /// <param name="fault">The fault.</param>
    /// <param name="rule">The same in node numbers and seconds.</param>
    /// <param name="resolver">Draws the nodes that it does not name.</param>
    public virtual IEnumerable<FaultRule> Rules(Fault fault, FaultRule rule, FaultResolver resolver) => [];

    /// <summary>Whether messages on a directed link meet the rule.</summary>
    public virtual bool Covers(FaultRule rule, int from, int to) => false;

    /// <summary>
    /// The share of messages lost at random; certain loss is an outage, and no reason to wait longer.
    /// </summary>
    public virtual double MeanLoss(FaultRule rule) => 0;

    /// <summary>What it adds to the counts by striking so many times.</summary>
    public virtual FaultCounts Counts(long strikes) => new();

    /// <summary>Faults of this kind under which a reliable fit must keep its model; none if there are none.</summary>
    public virtual Fault[] DrawHealing(FaultDice dice) => [];

    /// <summary>Smaller faults of the same kind, for a plan that is being shrunk.</summary>
    public virtual IEnumerable<Fault> Simpler(Fault fault, Graph graph, int rounds) =>
        Halves(fault.Nodes).Select(half => fault with { Nodes = half });

    public static IEnumerable<T[]> Halves<T>(IReadOnlyList<T> items) =>
        items.Count > 1 ? items.Chunk((items.Count + 1) / 2) : [];

    private static FaultType Create(FaultKind kind)
    {
        FaultType type = typeof(FaultKind).GetField($"{kind}")!.GetCustomAttribute<ActsAttribute>()!.Create();
        type.Kind = kind;
        return type;
    }
}

/// <summary>Names the class of a <see cref="FaultKind"/>.</summary>
[AttributeUsage(AttributeTargets.Field)]
internal abstract class ActsAttribute : Attribute
{
    public abstract FaultType Create();
}

[AttributeUsage(AttributeTargets.Field)]
internal sealed class ActsAttribute<T> : ActsAttribute
    where T : FaultType, new()
{
    public override FaultType Create() => new T();
}
