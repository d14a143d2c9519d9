using MathNet.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// One radio's view of the air. It hears all its neighbours equally well. It locks on to the first frame that begins
/// while it listens, and any frame that overlaps that one is interference.
/// </summary>
/// <param name="bitsPerSecond">The rate on the air.</param>
internal sealed class Transceiver(double bitsPerSecond)
{
    /// <summary>With more frames than this at once, nothing is decoded.</summary>
    private const int MostInterferers = 8;

    /// <summary>By the number of interfering frames: the logarithm of the chance that one bit is right.</summary>
    private static readonly double[] LogOfRightBit =
    [
        0,
        .. Enumerable.Range(1, MostInterferers).Select(others => Math.Log(1 - BitErrorRate(1.0 / others))),
    ];

    private int _audible;
    private int? _lockedOn;
    private double _logOfSurvival;
    private double _changedAt;

    /// <summary>Until when a neighbour is sending.</summary>
    public double HearsUntil { get; private set; } = double.NegativeInfinity;

    /// <summary>Until when it is turning round or sending, and so hears nothing.</summary>
    public double DeafUntil { get; private set; } = double.NegativeInfinity;

    /// <summary>IEEE 802.15.4's formula for O-QPSK at 2.4 GHz, from the ratio of signal to interference.</summary>
    public static double BitErrorRate(double ratio) =>
        Enumerable
            .Range(2, 15)
            .Sum(k => Math.Pow(-1, k) * SpecialFunctions.Binomial(16, k) * Math.Exp(20 * ratio * (1.0 / k - 1))) / 30;

    public void TurnToSend(double until) => (_lockedOn, DeafUntil) = (null, until);

    public void FrameBegins(int sender, double now, double until)
    {
        Suffer(now);
        _audible++;
        HearsUntil = Math.Max(HearsUntil, until);
        if (_lockedOn is null && now >= DeafUntil)
        {
            (_lockedOn, _logOfSurvival) = (sender, 0);
        }
    }

    /// <summary>Returns the chance that the frame was decoded.</summary>
    public double FrameEnds(int sender, double now)
    {
        Suffer(now);
        _audible--;
        if (_lockedOn != sender)
        {
            return 0;
        }

        _lockedOn = null;
        return Math.Exp(_logOfSurvival);
    }

    private void Suffer(double now)
    {
        int others = Math.Clamp(_audible - 1, 0, MostInterferers);
        _logOfSurvival += (now - _changedAt) * bitsPerSecond * LogOfRightBit[others];
        _changedAt = now;
    }
}
