using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

internal enum RoundNoteKind : byte
{
    /// <summary>The sender's values for an exchange.</summary>
    Values,

    /// <summary>The sender lacks the receiver's values, and wants them again.</summary>
    Resend,

    /// <summary>The sender lacks them, and wants to know whether they were sent.</summary>
    Probe,

    /// <summary>Only how far the sender is.</summary>
    Status,

    /// <summary>Likewise, and it will get no further.</summary>
    Ended,
}

/// <summary>The numbers in the header of a <see cref="RoundNote"/>.</summary>
/// <param name="Kind">What it says.</param>
/// <param name="Exchange">The exchange that it is about.</param>
/// <param name="Reached">The last exchange that its sender has begun.</param>
/// <param name="AskedAt">A request's time by its sender's clock, which the answer repeats; else NaN.</param>
/// <param name="WantsSignOfLife">A request must be answered even if there is nothing to say.</param>
internal readonly record struct RoundHeader(
    RoundNoteKind Kind,
    long Exchange,
    long Reached,
    double AskedAt = double.NaN,
    bool WantsSignOfLife = false
);

/// <summary>A message between the <see cref="Barrier"/>s of two neighbours.</summary>
internal sealed record RoundNote(int From, RoundHeader Header, Parcel Parcel, long Round, int Precision)
    : NeighbourNote(From, Parcel, Round, Precision)
{
    public override string Label => $"{Header.Kind} {Header.Exchange}";

    public override string LogFields() =>
        FormattableString.Invariant($"\"round\":{Header.Exchange},\"kind\":\"{Header.Kind}\",");
}
