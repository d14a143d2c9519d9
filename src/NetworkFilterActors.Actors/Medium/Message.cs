using Akka.Actor;
using NetworkFilterActors.Actors.Faults;

namespace NetworkFilterActors.Actors.Medium;

/// <summary>Everything that travels on a link. The medium and the runtime read only this much of it.</summary>
/// <param name="From">The sending node, or <see cref="Coordinator"/>.</param>
/// <param name="Handling">How it is carried.</param>
internal abstract record Message(int From, Handling Handling) : INoSerializationVerificationNeeded
{
    /// <summary>The address of the one actor beside the graph.</summary>
    public const int Coordinator = FaultRule.Coordinator;

    /// <summary>Kind, sender, length and a few numbers of the program's own.</summary>
    protected const int HeaderBytes = 24;

    public virtual long Bytes => HeaderBytes;

    /// <summary>
    /// The round that it announces, if any. Faults are scheduled by rounds, and this is how a worker process learns of
    /// them.
    /// </summary>
    public virtual RoundMark? Opens => null;

    /// <summary>Nobody minds how long its receiver waits before it runs.</summary>
    public virtual bool CanWait => false;

    /// <summary>What a diagram calls it.</summary>
    public virtual string Label => GetType().Name;

    /// <summary>The same, for a message that speaks of a node.</summary>
    public virtual string LabelWith(Func<int, string> nameOf) => Label;

    /// <summary>Its own fields in the event log, as JSON members that each end with a comma.</summary>
    public virtual string LogFields() => "";

    /// <summary>As a lying node sends it; null if it has no values that a lie touches.</summary>
    public virtual Message? Falsified(Lie lie) => null;

    public bool Is(Handling handling) => (Handling & handling) != 0;
}

[Flags]
internal enum Handling : byte
{
    None = 0,

    /// <summary>It is <see cref="FaultTraffic.Neighbour"/> traffic.</summary>
    BetweenNeighbours = 1,

    /// <summary>It is the loader's or an observer's, and so meets no faults and is counted apart.</summary>
    OutOfBand = 2,

    /// <summary>It need not wake a receiver that awaits several more of its kind.</summary>
    Awaited = 4,
}

/// <param name="Round">The round's number, from 1.</param>
/// <param name="SuspendsFaults">No fault strikes until the next round.</param>
internal readonly record struct RoundMark(long Round, bool SuspendsFaults);
