using NetworkFilterActors.Actors.Runtime;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// What one actor has measured of its links, and from that how long it waits before it asks again. It knows nothing of
/// the faults, the latency or the rate.
/// </summary>
internal sealed class RoundTrips(int address, Link link)
{
    /// <summary>Once it has a measure, one request in so many is timed.</summary>
    private const int RequestsPerProbe = 8;

    /// <summary>Loss is best met by asking soon, so waits grow slowly, and only up to so many timeouts.</summary>
    private const double Growth = 1.25;
    private const double MostTimeouts = 8;

    /// <summary>
    /// Beyond those, a wait is this share of the stall so far. The requests of a long stall then grow with its
    /// logarithm.
    /// </summary>
    private const double ShareOfStall = 1.0 / 16;

    /// <summary>A trip counts as at most this many times the mean.</summary>
    private const double MostRise = 3;

    private double? _mean;
    private double _deviation;
    private int _requests;

    /// <summary>
    /// Jacobson's bound on a round trip, with one more round trip for a neighbour that is a step behind.
    /// </summary>
    /// <param name="least">The shortest that it may be.</param>
    public double Timeout(double least) => Math.Max(least, 2 * (_mean ?? 0) + 4 * _deviation);

    /// <summary>Until anything is measured, each wait is as long as all before it, up to a second.</summary>
    public double Unmeasured(double waited) => _mean is null ? Math.Min(waited, 1) : 0;

    /// <param name="least">The shortest that it may be.</param>
    /// <param name="requests">How often the actor has asked in vain.</param>
    /// <param name="waited">For how long.</param>
    public double Wait(double least, int requests, double waited)
    {
        double timeouts = Math.Min(MostTimeouts, Math.Pow(Growth, requests));
        return Math.Max(timeouts * Timeout(least), Math.Max(ShareOfStall * waited, Unmeasured(waited)));
    }

    /// <summary>Goes with a request, and now and then times the way to its receiver and back.</summary>
    public void PerhapsProbe(int other)
    {
        if (_mean is null || ++_requests % RequestsPerProbe == 0)
        {
            Probe(other);
        }
    }

    public void Probe(int other) => link.Send(other, new Ping(address, Asks: true, link.TimeAt(address)));

    public void Notice(Ping ping)
    {
        if (ping.Asks)
        {
            link.Send(ping.From, ping with { From = address, Asks = false });
            return;
        }

        // Nobody asks on a busy link, so a trip that waited behind a long message says little. Short ones count more.
        double trip = Math.Min(
            link.TimeAt(address) - ping.SentAt,
            _mean > 0 ? MostRise * _mean.Value : double.MaxValue
        );
        double mean = _mean ?? trip;
        _deviation += (Math.Max(0, trip - mean) - _deviation) / 4;
        _mean = mean + (trip - mean) / (trip < mean ? 2 : 8);
    }
}
