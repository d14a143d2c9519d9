using NetworkFilterActors.Actors.Faults;
using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Programs;

namespace NetworkFilterActors.Actors.Programs;

/// <summary>What one node of a program sends to another.</summary>
/// <param name="From">The sender.</param>
/// <param name="Parcel">The program's numbers.</param>
/// <param name="Round">Only the faults and the observer use it.</param>
/// <param name="Precision">The bits of each number, unless the parcel says what it costs.</param>
internal abstract record NeighbourNote(int From, Parcel Parcel, long Round, int Precision)
    : Message(From, Handling.BetweenNeighbours)
{
    public sealed override long Bytes { get; } =
        HeaderBytes
        + Parcel switch
        {
            { Bits: { } bits } => (bits + 7) / 8,
            { Values: [] } => 0,
            _ => Rounding.BytesOf(Parcel.Values.Length, Precision),
        };

    public override RoundMark? Opens => new(Round, SuspendsFaults: false);

    /// <summary>Rounds the numbers, in place, to what a link of that precision carries.</summary>
    public static Parcel Rounded(Parcel parcel, int precision)
    {
        Rounding.ToFloatingPoint(parcel.Values, parcel.Bits is null ? precision : Rounding.FullPrecision);
        return parcel;
    }

    public override Message Falsified(Lie lie) =>
        this with
        {
            Parcel = Rounded(Parcel with { Values = lie.About(Parcel.Values) }, Precision),
        };
}

/// <summary>A bare message. Its round is the longest chain of messages that ends with it.</summary>
internal sealed record Note(int From, int Tag, Parcel Parcel, long Round, int Precision)
    : NeighbourNote(From, Parcel, Round, Precision)
{
    public override string Label => $"tag {Tag}";

    public override string LogFields() => FormattableString.Invariant($"\"round\":{Round},\"tag\":{Tag},");
}
