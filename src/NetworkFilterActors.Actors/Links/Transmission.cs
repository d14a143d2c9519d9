using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// One node's turn on the air: a message's frames, with their retries and repairs. It is worked out whole when the turn
/// begins.
/// </summary>
internal sealed class Transmission(Radio radio, FaultyLinks links, Message message, long bytes)
{
    private readonly int _frames = (int)radio.FramesOf(bytes);

    /// <summary>Who sent how many frames and bytes to whom. A broadcast's receiver is null.</summary>
    public List<(int From, int? To, long Frames, long Bytes)> Aired { get; } = [];

    public long AiredBytes => Aired.Sum(part => part.Bytes);

    /// <summary>Each frame is acknowledged, or tried again. Returns whether all arrived.</summary>
    public bool Unicast(int to) =>
        Repair(to, [.. Enumerable.Range(0, _frames).Where(frame => !Try(message.From, to, PayloadOf(frame)))]);

    /// <summary>Each frame goes once, unacknowledged. Returns for each receiver whether all arrived.</summary>
    public bool[] Broadcast(int[] receivers, bool canFail)
    {
        Aired.Add((message.From, null, _frames, bytes + (long)_frames * radio.HeaderBytes));
        return Array.ConvertAll(receivers, to =>
            !canFail
            || Repair(to, [.. Enumerable.Range(0, _frames).Where(_ => links.LosesFrame(message.From, to, message))])
        );
    }

    private long PayloadOf(int frame) => Math.Min(radio.PayloadBytes, bytes - (long)frame * radio.PayloadBytes);

    /// <summary>
    /// A receiver that has part of a message asks for the frames that it lacks. One that has none knows of nothing to
    /// ask for.
    /// </summary>
    private bool Repair(int to, List<int> missing)
    {
        long request = radio.RequestBytes(_frames);
        for (
            int fruitless = 0;
            missing.Count > 0 && missing.Count < _frames && fruitless < Radio.MostFruitlessRequests;

        )
        {
            bool hasGained =
                Try(to, message.From, request)
                && missing.RemoveAll(frame => Try(message.From, to, PayloadOf(frame))) > 0;
            fruitless = hasGained ? 0 : fruitless + 1;
        }

        return missing.Count == 0;
    }

    /// <summary>Returns whether the frame arrived, which its sender may not learn.</summary>
    private bool Try(int from, int to, long payload)
    {
        (int tries, int arrivals, bool isAcknowledged) = (0, 0, false);
        for (; tries < radio.Tries && !isAcknowledged; tries++)
        {
            if (!links.LosesFrame(from, to, message))
            {
                arrivals++;
                isAcknowledged = !links.LosesFrame(to, from, message);
            }
        }

        Aired.Add((from, to, tries, tries * (payload + radio.HeaderBytes)));
        Aired.Add((to, from, arrivals, (long)arrivals * radio.AcknowledgementBytes));
        return arrivals > 0;
    }
}
