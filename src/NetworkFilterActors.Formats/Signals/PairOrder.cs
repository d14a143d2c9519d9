using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Inputs and outputs pair by position, unless their labels show that they should not.</summary>
internal static class PairOrder
{
    /// <summary>The outputs, in the order of the inputs. The two have the same number of samples.</summary>
    public static SignalSet Align(SignalSet outputs, SignalSet inputs, ReadOptions options)
    {
        if (options.KeepOrder || outputs.Times is not { } own || inputs.Times is not { } other)
        {
            return outputs;
        }

        if (own.Parsed is not { Question: null } ownTimes || other.Parsed is not { Question: null } otherTimes)
        {
            return Reordered(outputs, own.Labels, other.Labels, StringComparer.Ordinal) ?? outputs;
        }

        if (Reordered(outputs, ownTimes.Instants, otherTimes.Instants, Comparer<double>.Default) is { } reordered)
        {
            return reordered;
        }

        // Outputs may all come later than their inputs. What is suspect is a match in some rows only.
        int equal = ownTimes.Instants.Zip(otherTimes.Instants).Count(pair => pair.First == pair.Second);
        bool runAlike = Ranking(ownTimes.Instants, null).SequenceEqual(Ranking(otherTimes.Instants, null));
        if (equal > 0 || !runAlike)
        {
            int first = Enumerable
                .Range(0, own.Labels.Length)
                .First(i => ownTimes.Instants[i] != otherTimes.Instants[i]);
            outputs.Findings.Warnings.Add(
                "Its times are not those of the inputs: "
                    + $"{own.Describe(first)} is paired with {NodeNames.Quote(other.Labels[first])}. "
                    + "Give both files the same times, or add --keep-order if this is meant."
            );
        }

        return outputs;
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

    private static int[] Ranking<T>(T[] labels, IComparer<T>? comparer) =>
        [.. Enumerable.Range(0, labels.Length).OrderBy(i => labels[i], comparer)];
}
