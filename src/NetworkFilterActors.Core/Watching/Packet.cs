namespace NetworkFilterActors.Watching;

/// <summary>What rides along with a signal.</summary>
internal enum Attachment
{
    /// <summary>The rows in which the signal is missing.</summary>
    Gaps,

    /// <summary>The strongest <see cref="Notice"/> that the sender knows of.</summary>
    Notice,

    /// <summary>Pairs of a neighbour's number and the weight of the sender's edge to it.</summary>
    Weights,

    /// <summary>See <see cref="Survey"/>.</summary>
    Responses,

    /// <summary>See <see cref="Threshold.Excess"/>.</summary>
    Excess,
}

/// <summary>
/// One message of a watcher: a signal's value in each row, then any attachments, each behind its kind and length.
/// </summary>
internal sealed class Packet
{
    private readonly List<double> _numbers = [];

    public static ReadOnlySpan<double> Find(ReadOnlySpan<double> packet, int rows, Attachment kind)
    {
        // A neighbour may lie, so no length is taken on trust.
        for (
            int at = rows;
            at + 1 < packet.Length && packet[at + 1] >= 0 && packet[at + 1] <= packet.Length - at - 2;
            at += 2 + (int)packet[at + 1]
        )
        {
            if (packet[at] == (int)kind)
            {
                return packet.Slice(at + 2, (int)packet[at + 1]);
            }
        }

        return [];
    }

    /// <summary>All of it is NaN if the packet never came.</summary>
    public static void ReadSignal(ReadOnlySpan<double> packet, Span<double> signal)
    {
        if (packet.Length < signal.Length)
        {
            signal.Fill(double.NaN);
            return;
        }

        packet[..signal.Length].CopyTo(signal);
        foreach (double row in signal.IsEmpty ? [] : Find(packet, signal.Length, Attachment.Gaps))
        {
            signal[(int)Math.Clamp(row, 0, signal.Length - 1)] = double.NaN;
        }
    }

    public void Begin(ReadOnlySpan<double> signal)
    {
        _numbers.Clear();
        List<double>? gaps = null;
        foreach (double value in signal)
        {
            if (!double.IsFinite(value))
            {
                (gaps ??= []).Add(_numbers.Count);
            }

            _numbers.Add(double.IsFinite(value) ? value : 0);
        }

        Attach(Attachment.Gaps, CollectionsMarshal.AsSpan(gaps));
    }

    public void Attach(Attachment kind, ReadOnlySpan<double> numbers)
    {
        if (!numbers.IsEmpty)
        {
            _numbers.AddRange((int)kind, numbers.Length);
            _numbers.AddRange(numbers);
        }
    }

    public double[] ToArray() => [.. _numbers];
}
