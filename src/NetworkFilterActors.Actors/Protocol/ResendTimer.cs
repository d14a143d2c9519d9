using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>Tells a waiting node when to ask again: after growing waits, and a bounded number of times.</summary>
internal sealed class ResendTimer(int node, Link link, RoundTrips trips)
{
    /// <summary>
    /// After this many unanswered requests in one hop, a node keeps quiet until the coordinator's next round.
    /// </summary>
    public const int MostResends = 200;

    private int _resends;
    private int _serial;
    private double _since = link.TimeAt(node);

    /// <summary>The node has made progress, or a new round has begun.</summary>
    public void Reset() => (_resends, _since) = (0, link.TimeAt(node));

    public void CountResend() => _resends++;

    /// <summary>Sets an alarm, which outdates the earlier ones.</summary>
    public void Set(BeginPass order)
    {
        if (_resends < MostResends)
        {
            link.Wake(
                node,
                trips.Wait(order.WaitLimits.Resend, _resends, link.TimeAt(node) - _since),
                new ResendAlarm(order.Stamp, ++_serial)
            );
        }
    }

    public bool IsLatest(ResendAlarm alarm) => alarm.Serial == _serial;
}
