namespace NetworkFilterActors.Cluster.Wire;

/// <summary>
/// How many bytes a stream may have unacknowledged, and how long it waits before it sends them again. Heartbeats share
/// the connection, so the window grows only while the round trip shows that little is queued.
/// </summary>
/// <param name="most">The largest window.</param>
internal sealed class SendWindow(long most)
{
    /// <summary>Keeps a stream moving after timeouts have shrunk its window.</summary>
    private const int Least = 4 << 10;

    /// <summary>Small enough not to hold up the heartbeats on a slow link before a trip is measured.</summary>
    private const int First = 16 << 10;

    /// <summary>The time that a chunk may spend in queues, in milliseconds.</summary>
    private const double QueueTarget = 400;

    /// <summary>Keeps a peer's pause for garbage collection from causing resends.</summary>
    private const double LeastPatience = 2000;

    /// <summary>Keeps the doubling from delaying a recovery without bound.</summary>
    private const double MostPatience = 60_000;

    private double _shortestTrip = double.PositiveInfinity;
    private double _usualTrip;
    private long _shrunkAt;
    private int _timeouts;

    public long Bytes { get; private set; } = Math.Min(most, First);

    /// <summary>How long nothing may be acknowledged, in milliseconds. It doubles with each resend.</summary>
    public double Patience => Math.Min(MostPatience, Math.Max(LeastPatience, 4 * _usualTrip) * Math.Pow(2, _timeouts));

    /// <param name="bytes">The chunk's size.</param>
    /// <param name="sentAt">When it was sent; null if more than once, since the trip is then unknown.</param>
    /// <param name="now">When it was acknowledged.</param>
    /// <param name="isFull">Whether more is waiting. A window that is not used says nothing about a larger one.</param>
    public void Acknowledged(int bytes, long? sentAt, long now, bool isFull)
    {
        if (now - sentAt is not { } trip)
        {
            return;
        }

        _timeouts = 0;
        _shortestTrip = Math.Min(_shortestTrip, trip);
        _usualTrip += (trip - _usualTrip) / 4;
        double queued = trip - _shortestTrip;
        if (queued <= QueueTarget)
        {
            Resize(Bytes + (isFull ? bytes * (1 - queued / QueueTarget) : 0));
        }
        else if (sentAt >= _shrunkAt)
        {
            // Once for each round trip: chunks that were already on their way still show the old window.
            _shrunkAt = now;
            Resize(Bytes * QueueTarget / queued);
        }
    }

    public void TimedOut()
    {
        _timeouts++;
        Resize(Least);
    }

    private void Resize(double bytes) => Bytes = (long)Math.Clamp(bytes, Math.Min(Least, most), most);
}
