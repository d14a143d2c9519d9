namespace NetworkFilterActors.Formats.Times;

/// <summary>Some steps that a series lacks.</summary>
/// <param name="After">The label before them.</param>
/// <param name="Steps">How many they are.</param>
internal sealed record Gap(string After, long Steps);

/// <summary>Where the records of a table stand in time. Records at one time share a position.</summary>
internal sealed class Timeline
{
    /// <summary>Beyond this many absent steps for each present one, every gap gets one position only.</summary>
    private const int MostAbsentPerPresent = 4;

    /// <param name="scale">What the instants count.</param>
    /// <param name="instants">Each record's time.</param>
    /// <param name="labels">Each record's label.</param>
    /// <param name="leavesRoomForGaps">Whether absent steps get positions too.</param>
    public Timeline(TimeScale scale, double[] instants, string[] labels, bool leavesRoomForGaps)
    {
        Scale = scale;
        Instants = new ParsedTimes(scale, instants).DistinctInOrder();
        int[] rankOf = Ranks(instants);
        string[] labelOfRank = new string[Instants.Length];
        for (int record = 0; record < labels.Length; record++)
        {
            labelOfRank[rankOf[record]] ??= labels[record];
        }

        Step = TimeStep.Of(scale, Instants);
        Gaps =
        [
            .. Step
                .Spans.Index()
                .Where(span => span.Item > 1)
                .Select(span => new Gap(labelOfRank[span.Index], span.Item - 1)),
        ];
        AreGapsShortened = AbsentSteps > (long)MostAbsentPerPresent * Instants.Length;
        long longestSpan = AreGapsShortened ? 2 : long.MaxValue;

        int[] positionOfRank = new int[Instants.Length];
        for (int rank = 1; rank < Instants.Length; rank++)
        {
            positionOfRank[rank] =
                positionOfRank[rank - 1] + (int)Math.Min(Step.Spans[rank - 1], leavesRoomForGaps ? longestSpan : 1);
        }

        PositionOf = Array.ConvertAll(rankOf, rank => positionOfRank[rank]);
        Labels = [.. Enumerable.Repeat("", positionOfRank[^1] + 1)];
        for (int rank = 0; rank < Instants.Length; rank++)
        {
            Labels[positionOfRank[rank]] = labelOfRank[rank];
        }
    }

    public TimeScale Scale { get; }

    /// <summary>The distinct times, rising.</summary>
    public double[] Instants { get; }

    /// <summary>Each record's position.</summary>
    public int[] PositionOf { get; }

    /// <summary>Each position's label; empty for an absent step.</summary>
    public string[] Labels { get; }

    public TimeStep Step { get; }

    /// <summary>Its instants are those of the wall clock, where that differs from a steady one.</summary>
    public bool IsOnWallClock { get; init; }

    public double LastOnWallClock { get; init; }

    public Gap[] Gaps { get; }

    public long AbsentSteps => Gaps.Sum(gap => gap.Steps);

    public bool AreGapsShortened { get; }

    /// <summary>The first record that is earlier than the one before it of the same node, or -1.</summary>
    public int FirstOutOfOrder(int[]? nodes)
    {
        int[] latest = new int[nodes is null ? 1 : nodes.Max() + 1];
        for (int record = 0; record < PositionOf.Length; record++)
        {
            int node = nodes?[record] ?? 0;
            if (PositionOf[record] < latest[node])
            {
                return record;
            }

            latest[node] = PositionOf[record];
        }

        return -1;
    }

    /// <summary>Most records have the time of the one before, or the next.</summary>
    private int[] Ranks(double[] instants)
    {
        int[] ranks = new int[instants.Length];
        int rank = 0;
        for (int record = 0; record < instants.Length; record++)
        {
            if (instants[record] != Instants[rank])
            {
                bool isNext = rank + 1 < Instants.Length && instants[record] == Instants[rank + 1];
                rank = isNext ? rank + 1 : Array.BinarySearch(Instants, instants[record]);
            }

            ranks[record] = rank;
        }

        return ranks;
    }
}
