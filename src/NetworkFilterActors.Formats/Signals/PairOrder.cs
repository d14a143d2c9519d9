using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Inputs and outputs pair by their times or labels where those show how, and else by position.</summary>
internal static class PairOrder
{
    public static (SignalSet Inputs, SignalSet Outputs) Align(SignalSet inputs, SignalSet outputs, ReadOptions options)
    {
        if (options is { RoundTimes: not null, KeepOrder: false })
        {
            (inputs, outputs) = (Rounded(inputs, options), Rounded(outputs, options));
        }

        if (options.KeepOrder || outputs.Times is not { } own || inputs.Times is not { } other)
        {
            return (inputs, outputs);
        }

        if (own.Parsed is not { Question: null } ownTimes || other.Parsed is not { Question: null } otherTimes)
        {
            return (inputs, Reordered(outputs, own.Labels, other.Labels, StringComparer.Ordinal) ?? outputs);
        }

        if (Reordered(outputs, ownTimes.Instants, otherTimes.Instants, Comparer<double>.Default) is { } reordered)
        {
            return (inputs, reordered);
        }

        outputs = outputs with
        {
            Times = own with
            {
                Parsed = ownTimes with { Instants = OnInputsTimes(ownTimes.Instants, otherTimes.Instants) },
            },
        };
        double[] shared = [.. otherTimes.Instants.Intersect(outputs.Times.Parsed.Instants).Order()];
        bool areDistinct =
            ownTimes.DistinctInOrder().Length == outputs.Samples
            && otherTimes.DistinctInOrder().Length == inputs.Samples;
        if (
            areDistinct
            && 2 * shared.Length > Math.Min(inputs.Samples, outputs.Samples)
            && ownTimes.Scale == otherTimes.Scale
        )
        {
            bool areInStep = otherTimes.Instants.SequenceEqual(outputs.Times.Parsed.Instants);
            return areInStep || AreOneSeries(inputs, outputs) ? (inputs, outputs) : ByTime(inputs, outputs, shared);
        }

        // Outputs may all be stamped a little later than their inputs, as when a step takes time.
        double[] starts = otherTimes.DistinctInOrder();
        double step = starts.Length > 1 ? (starts[^1] - starts[0]) / (starts.Length - 1) : 0;
        bool IsSoonAfter((double Output, double Input) pair) =>
            pair.Output - pair.Input is > 0 and var delay && delay < step;
        if (inputs.Samples == outputs.Samples && !ownTimes.Instants.Zip(otherTimes.Instants).All(IsSoonAfter))
        {
            int first = Enumerable
                .Range(0, own.Labels.Length)
                .First(i => ownTimes.Instants[i] != otherTimes.Instants[i]);
            outputs.Findings.Warnings.Add(
                $"Its times are not those of the inputs: {own.Describe(first)} is paired with "
                    + $"{NodeNames.Quote(other.Labels[first])}. "
                    + "Give both files the same times, or add --keep-order if this is meant."
            );
        }

        return (inputs, outputs);
    }

    /// <summary>Without the steps that it lacks, which only a series needs.</summary>
    private static SignalSet Rounded(SignalSet signals, ReadOptions options)
    {
        SignalSet placed = signals.Times?.Parsed is null ? signals : SeriesOrder.Apply(signals, options).Series;
        return placed.Times is { } times
            ? placed.Pick([.. Enumerable.Range(0, placed.Samples).Where(row => times.Labels[row] != "")])
            : placed;
    }

    /// <summary>Each output's time, or that of the input that it belongs to.</summary>
    private static double[] OnInputsTimes(double[] own, double[] wanted)
    {
        double[] instants = [.. own];
        foreach ((int[]? rows, double time) in TimeJoin.Of(wanted, own, isDrive: false).Rows.Zip(wanted))
        {
            Array.ForEach(rows ?? [], row => instants[row] = time);
        }

        return instants;
    }

    /// <summary>
    /// The outputs are the inputs' own later rows, as when a series is cut into pairs. Paired by time, Y would be X.
    /// </summary>
    private static bool AreOneSeries(SignalSet inputs, SignalSet outputs)
    {
        (double[] before, double[] after) = (inputs.Times!.Parsed!.Instants, outputs.Times!.Parsed!.Instants);
        int lead = Array.IndexOf(before, after[0]);
        bool IsShifted(double[] earlier, double[] later) => earlier.AsSpan(lead).SequenceEqual(later.AsSpan(..^lead));
        return lead > 0
            && before.Length == after.Length
            && IsShifted(before, after)
            && inputs.Values.Zip(outputs.Values, IsShifted).All(isSame => isSame);
    }

    /// <summary>
    /// From the first time that both have to the last. In between, a time that one lacks is a gap there.
    /// </summary>
    private static (SignalSet Inputs, SignalSet Outputs) ByTime(SignalSet inputs, SignalSet outputs, double[] shared)
    {
        double[] times =
        [
            .. inputs
                .Times!.Parsed!.Instants.Union(outputs.Times!.Parsed!.Instants)
                .Where(time => time >= shared[0] && time <= shared[^1])
                .Order(),
        ];
        int[] RowsOf(SignalSet signals)
        {
            Dictionary<double, int> rows = signals
                .Times!.Parsed!.Instants.Index()
                .ToDictionary(entry => entry.Item, entry => entry.Index);
            return Array.ConvertAll(times, time => rows.GetValueOrDefault(time, -1));
        }

        string[] Unpaired(SignalSet signals) =>
            [
                .. signals.Times!.Labels.Where(
                    (_, row) => Array.BinarySearch(shared, signals.Times.Parsed!.Instants[row]) < 0
                ),
            ];
        string[] unpaired = [.. Unpaired(inputs), .. Unpaired(outputs)];
        outputs.Findings.Warnings.Add(
            $"Its rows are paired with the inputs' by time. {Plural.Of(unpaired.Length, "row has", "rows have")} "
                + $"no partner in the other file: {NodeNames.List(unpaired)}. "
                + "To pair the rows by position, add --keep-order."
        );
        return (inputs.Pick(RowsOf(inputs)), outputs.Pick(RowsOf(outputs)));
    }

    /// <summary>Null unless both have the same labels.</summary>
    private static SignalSet? Reordered<T>(SignalSet outputs, T[] own, T[] wanted, IComparer<T> comparer)
    {
        if (own.SequenceEqual(wanted))
        {
            return outputs;
        }

        int[] ownRanking = Ranking(own, comparer);
        int[] wantedRanking = Ranking(wanted, comparer);
        if (!ownRanking.Select(i => own[i]).SequenceEqual(wantedRanking.Select(i => wanted[i])))
        {
            return null;
        }

        Array.Sort(wantedRanking, ownRanking);
        outputs.Findings.Notes.Add(
            "Its samples have the inputs' labels in another order, so they are paired by label."
        );
        return outputs.Pick(ownRanking);
    }

    private static int[] Ranking<T>(T[] labels, IComparer<T> comparer) =>
        [.. Enumerable.Range(0, labels.Length).OrderBy(i => labels[i], comparer)];
}
