using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// Notices which of some actors have fallen silent. Any message is a sign of life, and whoever has been quiet for a
/// pulse is asked for one.
/// </summary>
internal sealed class FailureDetector(
    int address,
    IEnumerable<int> contacts,
    DetectorTimes times,
    Link link,
    RoundTrips trips
)
{
    /// <summary>While nothing moves, a pulse lasts this share of the stall so far.</summary>
    private const double ShareOfStall = 1.0 / 8;

    private const double TimeoutsPerPulse = 8;

    /// <summary>
    /// So many silent pulses make a suspect, or three times as many as any neighbour has yet come back from.
    /// </summary>
    private const int LeastPatience = 16;
    private const int MostPatience = 512;

    private readonly Dictionary<int, (int Pulses, double Since)> _quiet = contacts.ToDictionary(
        other => other,
        _ => (0, link.TimeAt(address))
    );
    private double _movedAt = link.TimeAt(address);
    private double _usualPass;
    private int _patience = LeastPatience;
    private int _busyBeats;

    /// <summary>Those that have been silent past the deadline.</summary>
    public int[] Overdue =>
        [
            .. _quiet.Keys.Where(other =>
                Suspects(other) && link.TimeAt(address) - _quiet[other].Since >= times.Deadline
            ),
        ];

    public bool Suspects(int other) => _quiet.GetValueOrDefault(other).Pulses > _patience;

    /// <summary>Takes any message as a sign of life, and beats. Returns whether it was a pulse.</summary>
    public bool Notice(object message)
    {
        if (message is Message sign)
        {
            Heard(sign.From);
        }

        bool isPulse = message is Pulse pulse && pulse.Detector == this;
        if (isPulse)
        {
            Beat();
        }

        return isPulse;
    }

    public void Heard(int other)
    {
        if (_quiet.TryGetValue(other, out (int Pulses, double) silence))
        {
            _patience = Math.Clamp(3 * silence.Pulses, _patience, Math.Min(MostPatience, 2 * _patience));
            _quiet[other] = (0, link.TimeAt(address));
        }
    }

    /// <summary>
    /// A pass has begun. Neighbours speak in nearly every pass, so a shorter pulse would only ask them in vain.
    /// </summary>
    public void NoteProgress()
    {
        _usualPass += (link.TimeAt(address) - _movedAt - _usualPass) / 8;
        _movedAt = link.TimeAt(address);
    }

    /// <summary>Listens to these from now on, and remembers the silence of those that it listened to before.</summary>
    public void Replace(int[] others)
    {
        _quiet.Keys.Except(others).ToList().ForEach(other => _quiet.Remove(other));
        Array.ForEach(others, other => _quiet.TryAdd(other, (0, link.TimeAt(address))));
    }

    /// <summary>Asks the quiet ones, and sets the next pulse. Silence on a busy link counts for nothing.</summary>
    public void Beat()
    {
        KeyValuePair<int, (int Pulses, double Since)>[] asked =
        [
            .. _quiet.Where(entry => !link.IsBusy(address, entry.Key)),
        ];
        foreach ((int other, (int pulses, double since)) in asked)
        {
            _quiet[other] = (pulses + 1, since);
            if (pulses > 0)
            {
                trips.Probe(other);
            }
        }

        double stall = link.TimeAt(address) - _movedAt;
        double shortest = TimeoutsPerPulse * trips.Timeout(times.LeastWait);
        double longest = times.LongestSuspense / _patience;
        double wanted = Math.Max(_usualPass, Math.Max(ShareOfStall * stall, trips.Unmeasured(stall)));
        double pulse = Math.Min(Math.Max(wanted, shortest), longest);
        link.Wake(address, asked.Length < _quiet.Count ? OutOfStep(pulse) : pulse, new Pulse(this));
    }

    /// <summary>
    /// A little shorter, by a share of the actor's own. Otherwise each of its pulses could fall just after a
    /// neighbour's, on a busy channel, and it would never notice a silence.
    /// </summary>
    private double OutOfStep(double pulse) => pulse * (1 - 0.1 * new SeededRandom(address, ++_busyBeats).NextDouble());
}
