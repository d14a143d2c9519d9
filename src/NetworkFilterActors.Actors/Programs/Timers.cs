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

    /// <summary>Where its owner keeps it.</summary>
    public int Place { get; set; }

    public bool IsCancelled { get; set; }
}

/// <summary>The timers of one life of a node. Each is a pending event until it has run out or is cancelled.</summary>
internal sealed class Timers(int node, ProgramHost host)
{
    /// <summary>The program's own, in no order.</summary>
    private readonly List<Alarm> _set = [];
    private List<Alarm>? _missed;

    /// <summary>Whether the program has any.</summary>
    public bool AreSet => _set.Count > 0;

    public Alarm Set(double seconds, int? tag = null)
    {
        var alarm = new Alarm(this, tag);
        if (tag is not null)
        {
            alarm.Place = _set.Count;
            _set.Add(alarm);
        }

        Wind(alarm, seconds);
        return alarm;
    }

    public void Postpone(Action rest) => Wind(new Alarm(this, tag: null) { Rest = rest }, seconds: 0);

    public void Cancel(int tag)
    {
        foreach (Alarm alarm in _set.FindAll(own => own.Tag == tag))
        {
            Forget(alarm);
            Cancel(alarm);
        }
    }

    public void Cancel(Alarm alarm)
    {
        alarm.IsCancelled = true;
        host.Pending?.Settle();
    }

    /// <summary>One of the program's has run out, or is cancelled.</summary>
    public void Forget(Alarm alarm)
    {
        Alarm last = _set[alarm.Place] = _set[^1];
        last.Place = alarm.Place;
        _set.RemoveAt(_set.Count - 1);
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
