using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// Notices which of some actors have fallen silent. Any message is a sign of life, and whoever has been quiet for a
/// pulse is asked for one.
/// </summary>
internal sealed class Watch(int address, IEnumerable<int> watched, WatchTimes times, Link link)
{
    /// <summary>While nothing moves, a pulse lasts this share of the stall so far.</summary>
    private const double ShareOfStall = 1.0 / 8;

    private readonly Dictionary<int, (int Pulses, double Since)> _quiet = watched.ToDictionary(
        other => other,
        _ => (0, link.Now)
    );
    private double _movedAt = link.Now;

    /// <summary>Those that have been silent past the deadline.</summary>
    public int[] Overdue =>
        [.. _quiet.Keys.Where(other => Suspects(other) && link.Now - _quiet[other].Since >= times.Deadline)];

    public bool Suspects(int other) => _quiet.GetValueOrDefault(other).Pulses > times.Patience;

    /// <summary>
    /// Takes any message as a sign of life, answers a request for one, and beats. Returns whether it was a pulse.
    /// </summary>
    public bool Notice(object message)
    {
        if (message is Message sign)
        {
            Heard(sign.From);
        }

        if (message is Ping { Asks: true } ping)
        {
            link.Send(ping.From, new Ping(address, Asks: false));
        }

        bool isPulse = message is Pulse pulse && pulse.Watch == this;
        if (isPulse)
        {
            Beat();
        }

        return isPulse;
    }

    public void Heard(int other)
    {
        if (_quiet.ContainsKey(other))
        {
            _quiet[other] = (0, link.Now);
        }
    }

    /// <summary>The run has moved on, so pulses are short again.</summary>
    public void NoteProgress() => _movedAt = link.Now;

    /// <summary>Watches these from now on, and remembers the silence of those that it watched before.</summary>
    public void Replace(int[] others)
    {
        _quiet.Keys.Except(others).ToList().ForEach(other => _quiet.Remove(other));
        Array.ForEach(others, other => _quiet.TryAdd(other, (0, link.Now)));
    }

    /// <summary>Asks the quiet ones, and sets the next pulse.</summary>
    public void Beat()
    {
        foreach ((int other, (int pulses, double since)) in _quiet.ToList())
        {
            _quiet[other] = (pulses + 1, since);
            if (pulses > 0)
            {
                link.Send(other, new Ping(address, Asks: true));
            }
        }

        double longest = Math.Max(times.Pulse, times.Deadline / (2 * times.Patience));
        link.Wake(address, Math.Clamp(ShareOfStall * (link.Now - _movedAt), times.Pulse, longest), new Pulse(this));
    }
}
