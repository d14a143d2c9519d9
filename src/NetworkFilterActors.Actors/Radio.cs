namespace NetworkFilterActors.Actors;

/// <summary>How radios get the air.</summary>
public enum RadioAccess
{
    /// <summary>Nodes within two hops of each other take turns, so nothing collides and no time is lost.</summary>
    Scheduled,

    /// <summary>The standard's unslotted CSMA/CA, with backoffs, collisions and hidden nodes.</summary>
    Csma,
}

/// <summary>
/// A radio in place of separate links: frames, broadcast, a shared channel and energy. The defaults are IEEE 802.15.4
/// at 2.4 GHz on a CC2420. Its rate is <see cref="NetworkOptions.Bandwidth"/>, or else 250 kbit/s.
/// </summary>
public sealed record Radio
{
    internal const double UsualBitsPerSecond = 250_000;

    /// <summary>A receiver gives a message up after so many requests in a row that brought no frame.</summary>
    internal const int MostFruitlessRequests = 32;

    /// <summary>How the nodes get the air.</summary>
    public RadioAccess Access { get; init; }

    /// <summary>The most bytes of a message that one frame carries.</summary>
    public int PayloadBytes { get; init; } = 116;

    /// <summary>What each frame adds to those on the air.</summary>
    public int HeaderBytes { get; init; } = 17;

    /// <summary>The size of an acknowledgement on the air.</summary>
    public int AcknowledgementBytes { get; init; } = 11;

    /// <summary>How often a frame for one neighbour is sent before it counts as lost.</summary>
    public int Tries { get; init; } = 4;

    /// <summary>The current while sending.</summary>
    public double SendingMilliamperes { get; init; } = 17.4;

    /// <summary>The current while receiving.</summary>
    public double ReceivingMilliamperes { get; init; } = 18.8;

    /// <summary>The share of its idle time for which a node's receiver is on, and draws that current.</summary>
    public double Listening { get; init; }

    /// <summary>The supply's voltage.</summary>
    public double Volts { get; init; } = 3;

    internal long FramesOf(long bytes) => (bytes + PayloadBytes - 1) / PayloadBytes;

    /// <summary>A request for missing frames names the message in four bytes, and has a bit for each frame.</summary>
    internal long RequestBytes(int frames) => Math.Min(PayloadBytes, 4 + (frames + 7) / 8);

    internal void Validate()
    {
        InputException.RequireWithin("radio-payload", PayloadBytes, 8, 1_000_000);
        InputException.RequireWithin("radio-header", HeaderBytes, 0, 1000);
        InputException.RequireWithin("radio-ack", AcknowledgementBytes, 0, 1000);
        InputException.RequireWithin("radio-tries", Tries, 1, 100);
        InputException.RequireWithin("radio-send-ma", SendingMilliamperes, 0, 1e9);
        InputException.RequireWithin("radio-receive-ma", ReceivingMilliamperes, 0, 1e9);
        InputException.RequireWithin("radio-listen", Listening, 0, 1);
        InputException.Require(Volts is > 0 and < 1e9, "radio-volts", Volts, "above 0");
    }
}

/// <summary>How well one direction of a link works.</summary>
/// <param name="From">The sender's name.</param>
/// <param name="To">The receiver's.</param>
/// <param name="Delivery">The share of the frames that arrive, or without a radio of the messages.</param>
public readonly record struct LinkQuality(string From, string To, double Delivery);
