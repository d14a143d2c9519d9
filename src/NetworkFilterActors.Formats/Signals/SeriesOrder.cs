using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Puts a series on its timeline: sorted, each time once, and absent steps as missing values.</summary>
internal static class SeriesOrder
{
    /// <summary>The series, and its timeline if it has one.</summary>
    public static (SignalSet Series, Timeline? Timeline) Apply(SignalSet signals, ReadOptions options)
    {
        if (options.KeepOrder || TimelineOf(signals, options) is not var (times, timeline))
        {
            return (signals, null);
        }

        List<string> notes = signals.Findings.Notes;
        if (timeline.FirstOutOfOrder(nodes: null) is >= 0 and var late)
        {
            notes.Add($"Sorted the samples by time. The first out of order is {times.Describe(late)}.");
        }

        if (timeline.Gaps.Length > 0)
        {
            notes.Add(
                $"{DescribeGaps(timeline)} They count as "
                    + $"{(options.AreAbsentRowsZero ? "zeros" : "missing values")}; --keep-order ignores them."
            );
        }

        signals.Findings.Warnings.AddRange(TimeRepairs.Doubts(timeline).Concat(DoubtsOnStep(timeline)));
        bool isInPlace = timeline.PositionOf.Index().All(record => record.Item == record.Index);
        IReadOnlyList<double[]> values = isInPlace ? signals.Values : Place(signals, times, timeline, options);
        int[] samples = Array.ConvertAll(timeline.Labels, _ => -1);
        timeline.PositionOf.Index().ToList().ForEach(sample => samples[sample.Item] = sample.Index);
        var placed = new SampleTimes(times.Heading, timeline.Labels, times.Parsed!.Pick(samples), step =>
            $"step {step + 1}"
        );
        return (signals with { Values = values, Times = placed }, timeline);
    }

    /// <summary>What sorting would have changed, for a command that keeps the rows as they are.</summary>
    public static IEnumerable<string> Doubts(SignalSet signals, ReadOptions options)
    {
        if (options.KeepOrder || signals.Times?.OnSteadyClock(null, null, []) is not { Parsed: { } parsed } times)
        {
            yield break;
        }

        if (parsed.Question is { } question)
        {
            yield return $"The order of the rows was not checked: {question}";
            yield break;
        }

        Timeline timeline = times.Timeline(leavesRoomForGaps: false)!;
        if (timeline.FirstOutOfOrder(nodes: null) is >= 0 and var late)
        {
            int newest = Array.LastIndexOf(timeline.PositionOf, timeline.Labels.Length - 1);
            yield return $"The rows are out of time order, first at {times.Describe(late)}, "
                + "and the output keeps that order. "
                + $"The newest is {times.Describe(newest)}.";
        }

        if (Repeats(timeline) is [var repeat, ..] repeats)
        {
            yield return $"{Plural.Of(repeats.Length, "row repeats", "rows repeat")} an earlier time, "
                + $"first {times.Describe(repeat)}.";
        }

        foreach (string doubt in timeline.Gaps.Length > 0 ? [DescribeGaps(timeline)] : DoubtsOnStep(timeline))
        {
            yield return doubt;
        }
    }

    private static (SampleTimes Times, Timeline Timeline)? TimelineOf(SignalSet signals, ReadOptions options)
    {
        // A long table was put on a steady clock when it was read.
        bool isLong = signals.Layout.Layout == SignalLayout.Records;
        SampleTimes? times = isLong
            ? signals.Times
            : signals.Times?.OnSteadyClock(options.RoundTimes, null, signals.Findings.Notes);
        if (times?.Parsed is not { } parsed)
        {
            if (options.RoundTimes is not null)
            {
                throw new InputException("--round-times needs times, and none were found. See what nfa inspect shows.");
            }

            if (times is not null)
            {
                (isLong ? signals.Findings.Warnings : signals.Findings.Notes).Add(
                    $"Labels such as {times.Describe(0)} do not tell the samples' order, so the file's order is kept."
                );
            }

            return null;
        }

        if (parsed.Question is { } question)
        {
            throw new InputException(question);
        }

        times = TimeRepairs.WithoutStrays(TimeRepairs.OnTheRightClock(times, signals), signals.Findings.Warnings);
        Timeline timeline = times.Timeline(leavesRoomForGaps: true)!;
        if (options.RoundTimes is null && AreCoarserThanSamples(signals, timeline))
        {
            signals.Findings.Warnings.Add(
                $"The {signals.Samples} samples have only "
                    + $"{Plural.Of(timeline.Instants.Length, "different time")}, so the file's order is kept "
                    + "and gaps cannot be seen. If that is meant, add --keep-order."
            );
            return null;
        }

        return (times, timeline);
    }

    /// <summary>As with hourly rows under their day's date. Whole rows that come twice are only repeats.</summary>
    private static bool AreCoarserThanSamples(SignalSet signals, Timeline timeline)
    {
        int[] positions = timeline.PositionOf;
        bool Differs(int sample) => signals.Values.Any(node => !node[sample].Equals(node[sample - 1]));
        int within = Enumerable
            .Range(1, positions.Length - 1)
            .Count(sample => positions[sample] == positions[sample - 1] && Differs(sample));
        return 3 * within > positions.Length && timeline.FirstOutOfOrder(nodes: null) < 0;
    }

    private static double[][] Place(SignalSet signals, SampleTimes times, Timeline timeline, ReadOptions options)
    {
        var placement = new Placement(
            signals.Values.Count,
            timeline.Labels.Length,
            averages: options.RoundTimes is not null
                || (
                    timeline.IsOnWallClock
                    && timeline.Step.Length < TimeStep.Day
                    && timeline.Step.Unit == TimeStep.Seconds
                )
        );
        foreach ((int node, double[] values) in signals.Values.Index())
        {
            for (int sample = 0; sample < values.Length; sample++)
            {
                if (!placement.TryPlace(node, timeline.PositionOf[sample], values[sample]))
                {
                    int earlier = Array.IndexOf(timeline.PositionOf, timeline.PositionOf[sample]);
                    throw new InputException(
                        $"the time {times.Describe(sample)} is also that of {times.Place(earlier)}, "
                            + $"with another value for {signals.NameOf(node)}. "
                            + "Keep one of them, average them with --round-times, "
                            + "or take the file's order with --keep-order."
                    );
                }
            }
        }

        if (Repeats(timeline) is [var first, ..] repeats)
        {
            string verb = !placement.Averages ? "Dropped" : "Averaged";
            signals.Findings.Notes.Add(
                $"{verb} {Plural.Of(repeats.Length, "repeat")} of an earlier time. "
                    + $"The first is {times.Describe(first)}."
            );
        }

        return options.AreAbsentRowsZero ? placement.WithZeros() : placement.Values;
    }

    private static int[] Repeats(Timeline timeline)
    {
        var seen = new HashSet<int>();
        return
        [
            .. Enumerable.Range(0, timeline.PositionOf.Length).Where(sample => !seen.Add(timeline.PositionOf[sample])),
        ];
    }

    private static string DescribeGaps(Timeline timeline) =>
        $"The step is {timeline.Step.Name}, and {Plural.Of(timeline.AbsentSteps, "step is", "steps are")} absent, "
        + $"in {Plural.Of(timeline.Gaps.Length, "gap")}: "
        + $"after {NodeNames.List([.. timeline.Gaps.Select(gap => gap.After)])}.";

    private static IEnumerable<string> DoubtsOnStep(Timeline timeline)
    {
        if (timeline.Step.UnevenCount > 0)
        {
            yield return $"The times are uneven: {timeline.Step.UnevenCount} of their "
                + $"{timeline.Step.Spans.Length} distances are no whole number of steps, "
                + "yet each counts as one or more. Round them with --round-times.";
        }

        if (timeline.AreGapsShortened)
        {
            yield return "Most of the series' steps are absent. Check that the times are read as you meant, "
                + "with nfa inspect.";
        }
    }
}
