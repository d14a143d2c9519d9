namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// The mean cost of bytes over one hop of a radio, in full frames, each of which is sent until it has arrived.
/// </summary>
internal sealed class RadioCarriage(MediumSettings settings) : Carriage
{
    /// <summary>A link that delivers nothing has no finite price.</summary>
    private const double LeastDelivery = 1e-3;

    public override (double Forward, double Back) OnTheLink(int from, int to, long bytes)
    {
        Radio radio = settings.Radio!;
        double arrives = Math.Max(LeastDelivery, settings.MeanDelivery(from, to));
        double goesUnanswered = 1 - arrives * settings.MeanDelivery(to, from);
        double triesInABatch = Enumerable.Range(0, radio.Tries).Sum(earlier => Math.Pow(goesUnanswered, earlier));
        double tries = triesInABatch / (1 - Math.Pow(1 - arrives, radio.Tries));
        long frames = radio.FramesOf(bytes);
        return (tries * (bytes + frames * radio.HeaderBytes), tries * arrives * frames * radio.AcknowledgementBytes);
    }

    public override double? Joules(double sent, double heard) => settings.Joules(sent, heard);
}
