using NetworkFilterActors.Programs;

namespace NetworkFilterActors;

/// <summary>
/// One node, as its <see cref="NodeProgram"/> sees it. Use it only during that program's calls. All numbers that it is
/// given are copied, and must be finite.
/// </summary>
public abstract class Node
{
    internal Node(NodeFacts facts) => Facts = facts;

    /// <summary>Its name, signals and options.</summary>
    public NodeFacts Facts { get; }

    /// <summary>The neighbours' names. Elsewhere a neighbour is its position here.</summary>
    public IReadOnlyList<string> Neighbours => Facts.Neighbours;

    /// <summary>Seeded with <see cref="NodeFacts.Seed"/> at each start.</summary>
    public Random Random => field ??= new Random(Facts.Seed);

    /// <summary>The node's own clock, in seconds; virtual under simulation.</summary>
    public abstract double Time { get; }

    /// <summary>What <see cref="Store"/> was last given, even before a crash; null if nothing.</summary>
    public abstract IReadOnlyList<double>? Stored { get; }

    /// <summary>
    /// The seconds that an exchange waits at least before it asks a neighbour; null for the run's own.
    /// </summary>
    public double? ShortestWait
    {
        get;
        set =>
            field = value is null or (> 0 and <= Limits.Magnitude)
                ? value
                : throw new ProgramException($"it set a shortest wait of {value} s, which must be a number above 0.");
    }

    /// <summary>Sends a message to one neighbour. It counts as 24 bytes, and 8 for each number.</summary>
    /// <param name="neighbour">A position in <see cref="Neighbours"/>.</param>
    /// <param name="values">The numbers.</param>
    /// <param name="tag">Any number that tells the receiver what they are.</param>
    public void Send(int neighbour, ReadOnlySpan<double> values, int tag = 0) =>
        Transmit(Known(neighbour), Parcel.Of(values.ToArray()), tag);

    /// <summary>Sends one message to all the neighbours.</summary>
    /// <param name="values">The numbers.</param>
    /// <param name="tag">Any number that tells the receivers what they are.</param>
    public void Broadcast(ReadOnlySpan<double> values, int tag = 0) =>
        Transmit(neighbour: null, Parcel.Of(values.ToArray()), tag);

    /// <summary>Sends numbers that the program has compressed itself. They arrive as they are.</summary>
    /// <param name="neighbour">A position in <see cref="Neighbours"/>, or null for all of them.</param>
    /// <param name="values">The numbers.</param>
    /// <param name="bits">What they cost on the link, beside the message's 24 bytes.</param>
    /// <param name="tag">Any number that tells the receiver what they are.</param>
    public void SendCompressed(int? neighbour, ReadOnlySpan<double> values, long bits, int tag = 0) =>
        Transmit(neighbour is { } one ? Known(one) : null, Parcel.Of(values.ToArray(), bits), tag);

    /// <summary>
    /// Begins an exchange, in which all the neighbours get the same values. <see cref="NodeProgram.Exchanged"/> tells
    /// of its end, and only then may the next begin.
    /// </summary>
    /// <param name="values">The numbers.</param>
    /// <param name="onLoss">What to do if a neighbour's are lost.</param>
    /// <param name="bits">What they cost on the link, if the program has compressed them itself.</param>
    public NodeExchange Exchange(ReadOnlySpan<double> values, OnLoss onLoss = OnLoss.Resend, long? bits = null) =>
        Begun(new NodeExchange(Parcel.Of(values.ToArray(), bits), onLoss));

    /// <summary>As <see cref="Exchange"/>, with other values for each neighbour.</summary>
    /// <param name="values">One list for each of <see cref="Neighbours"/>.</param>
    /// <param name="onLoss">What to do if a neighbour's are lost.</param>
    /// <param name="bits">What each list costs on its link, if the program has compressed them itself.</param>
    public NodeExchange ExchangeEach(IEnumerable<double[]> values, OnLoss onLoss = OnLoss.Resend, long? bits = null) =>
        Begun(new NodeExchange([.. values.Select(own => Parcel.Of([.. own], bits))], onLoss));

    /// <summary>
    /// Whether the node senses work on its link to a neighbour: it has something waiting to leave, or something is
    /// coming in. What it waits for may then be on its way. Links with no limit on their rate are never busy.
    /// </summary>
    /// <param name="neighbour">A position in <see cref="Neighbours"/>.</param>
    public virtual bool IsLinkBusy(int neighbour) => false;

    /// <summary>Has <see cref="NodeProgram.Wake"/> called once.</summary>
    /// <param name="seconds">After how long.</param>
    /// <param name="tag">Tells this timer from others.</param>
    public void SetTimer(double seconds, int tag = 0)
    {
        if (seconds is not (>= 0 and <= Limits.Magnitude))
        {
            throw new ProgramException($"it set a timer for {seconds} s, which must be a number of at least 0.");
        }

        Schedule(seconds, tag);
    }

    /// <summary>Cancels the timers that have a tag, if there are any. The run does not wait for them.</summary>
    /// <param name="tag">Their tag.</param>
    public void CancelTimer(int tag = 0) => Cancel(tag);

    /// <summary>Replaces what the node keeps across crashes.</summary>
    /// <param name="values">The numbers.</param>
    public void Store(ReadOnlySpan<double> values) => Keep(Finite(values.ToArray(), "stored"));

    /// <summary>Shows the observer this node's estimate. It costs no traffic, and no other node sees it.</summary>
    /// <param name="weights">One for each of <see cref="Neighbours"/>, or empty to leave them as they were.</param>
    /// <param name="taps">h0 to hK, or empty likewise.</param>
    public void Publish(ReadOnlySpan<double> weights, ReadOnlySpan<double> taps) =>
        Publish(new NodeEstimate(Finite(weights.ToArray(), "published"), taps.ToArray()), iteration: null);

    /// <summary>Likewise, with a vector, metrics or an iteration too.</summary>
    /// <param name="publication">What is new.</param>
    public void Publish(Publication publication) =>
        Publish(
            new NodeEstimate(Finite([.. publication.Weights ?? []], "published"), [.. publication.Taps ?? []])
            {
                Vector = [.. publication.Vector ?? []],
                Metrics = [.. publication.Metrics?.AsEnumerable() ?? []],
            },
            publication.Iteration
        );

    /// <summary>Says that the node is done with the rows of <see cref="NodeProgram.Measure"/>.</summary>
    /// <param name="report">What it found in them, for the observer alone. It may be empty.</param>
    public void Finish(ReadOnlySpan<double> report) => Answer(Finite(report.ToArray(), "reported"));

    internal void Publish(NodeEstimate news, int? iteration)
    {
        if (news.Weights.Length > 0 && news.Weights.Length != Neighbours.Count)
        {
            throw new ProgramException(
                $"it published {Plural.Of(news.Weights.Length, "weight")}, and has "
                    + $"{Plural.Of(Neighbours.Count, "neighbour")}."
            );
        }

        Show(
            news.Checked(),
            iteration < 0 ? throw new ProgramException($"it published the iteration {iteration}, below 0.") : iteration
        );
    }

    internal static double[] Finite(double[] values, string deed)
    {
        foreach (double value in values)
        {
            if (!double.IsFinite(value))
            {
                throw new ProgramException($"it {deed} {value}, and only finite numbers are allowed.");
            }
        }

        return values;
    }

    internal NodeExchange Begun(NodeExchange exchange)
    {
        if (!exchange.IsBroadcast && exchange.Sent.Length != Neighbours.Count)
        {
            throw new ProgramException(
                $"it has {Plural.Of(Neighbours.Count, "neighbour")}, "
                    + $"and gave an exchange values for {exchange.Sent.Length}."
            );
        }

        Begin(exchange);
        return exchange;
    }

    /// <summary>Finishes this event in another, once all the nodes have had those of this instant.</summary>
    internal virtual void Postpone(Action rest) => rest();

    internal abstract void Begin(NodeExchange exchange);

    /// <summary>To all the neighbours if none is named.</summary>
    internal abstract void Transmit(int? neighbour, Parcel parcel, int tag);

    internal abstract void Schedule(double seconds, int tag);

    internal abstract void Cancel(int tag);

    internal abstract void Keep(double[] values);

    internal abstract void Answer(double[] report);

    /// <summary>An empty list, or a weight of NaN, leaves what was shown before.</summary>
    internal abstract void Show(NodeEstimate news, int? iteration);

    private int Known(int neighbour) =>
        (uint)neighbour < Neighbours.Count
            ? neighbour
            : throw new ProgramException(
                $"it sent to neighbour number {neighbour}, and has only {Neighbours.Count}, counted from 0."
            );
}
