using Akka.Actor;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>A timer of one life of a node.</summary>
/// <param name="owner">That life's timers.</param>
/// <param name="tag">The program's tag; null if the runtime has set it.</param>
internal sealed class Alarm(Timers owner, int? tag) : INoSerializationVerificationNeeded
{
    public Timers Owner => owner;

    public int? Tag => tag;

    /// <summary>The rest of an event that was postponed.</summary>
    public Action? Rest { get; init; }

    public bool IsCancelled { get; set; }
}

/// <summary>The timers of one life of a node. Each is a pending event until it has run out or is cancelled.</summary>
internal sealed class Timers(int node, ProgramHost host)
{
    private readonly Dictionary<int, HashSet<Alarm>> _byTag = [];
    private List<Alarm>? _missed;

    /// <summary>Whether the program has any.</summary>
    public bool AreSet => _byTag.Count > 0;

    public Alarm Set(double seconds, int? tag = null)
    {
        var alarm = new Alarm(this, tag);
        if (tag is { } own && !_byTag.TryAdd(own, [alarm]))
        {
            _byTag[own].Add(alarm);
        }

        Wind(alarm, seconds);
        return alarm;
    }

    public void Postpone(Action rest) => Wind(new Alarm(this, tag: null) { Rest = rest }, seconds: 0);

    public void Cancel(int tag)
    {
        if (_byTag.Remove(tag, out HashSet<Alarm>? alarms))
        {
            alarms.ToList().ForEach(Cancel);
        }
    }

    public void Cancel(Alarm alarm)
    {
        alarm.IsCancelled = true;
        host.Pending?.Settle();
    }

    public void NoteRunOut(Alarm alarm)
    {
        if (alarm.Tag is { } tag && _byTag[tag].Remove(alarm) && _byTag[tag].Count == 0)
        {
            _byTag.Remove(tag);
        }
    }

    /// <summary>Keeps one that has run out while the node was down.</summary>
    public void NoteMissed(Alarm alarm) => (_missed ??= []).Add(alarm);

    public void RingMissed()
    {
        _missed?.ForEach(alarm => Wind(alarm, seconds: 0));
        _missed = null;
    }

    private void Wind(Alarm alarm, double seconds)
    {
        host.Pending?.Create();
        host.Link.Wake(node, seconds, alarm);
    }
}
