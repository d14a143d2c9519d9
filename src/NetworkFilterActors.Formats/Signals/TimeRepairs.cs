using MathNet.Numerics.Statistics;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Finds what is amiss in a series' times: the wrong clock, one mistyped date, or a change of step.</summary>
internal static class TimeRepairs
{
    /// <summary>A daily profile must leave this much less unexplained on the wall clock for that to be taken.</summary>
    private const double LeastGain = 0.02;

    /// <summary>So many equal distances in a row are a step.</summary>
    private const int LeastRun = 5;

    /// <summary>
    /// Days and months are counted on the wall clock. Shorter steps are too, if the series' daily cycle moved when the
    /// clocks did.
    /// </summary>
    public static SampleTimes OnTheRightClock(SampleTimes times, SignalSet signals)
    {
        if (times.Parsed is not { Wall: { } wall } parsed)
        {
            return times;
        }

        double[] distinct = parsed.DistinctInOrder();
        double step = distinct.Zip(distinct.Skip(1), (earlier, later) => later - earlier).DefaultIfEmpty().Median();
        bool hasChanged = wall.Zip(parsed.Instants, (own, steady) => own - steady).Distinct().Skip(1).Any();
        bool followsWall =
            step < 0.9 * TimeStep.Day
            && hasChanged
            && distinct[^1] - distinct[0] > 4 * TimeStep.Day
            && OffDailyProfile(signals, wall, step) < (1 - LeastGain) * OffDailyProfile(signals, parsed.Instants, step);
        if (followsWall)
        {
            signals.Findings.Notes.Add(
                "The daily cycle moved when the clocks did, so the rows follow the wall clock. "
                    + "An hour that it skips is missing, and one that it repeats is averaged."
            );
        }

        return followsWall || step >= 0.9 * TimeStep.Day
            ? times with
            {
                Parsed = parsed with { Instants = wall },
            }
            : times;
    }

    /// <summary>
    /// A row is mistyped if it alone breaks the order, and its neighbours leave just one step free for it.
    /// </summary>
    public static SampleTimes WithoutStrays(SampleTimes times, List<string> warnings)
    {
        double[] instants = times.Parsed!.Instants;
        bool IsBetween(int i) => (instants[i] - instants[i - 1]) * (instants[i + 1] - instants[i]) >= 0;
        int[] turns = [.. Enumerable.Range(1, Math.Max(0, instants.Length - 2)).Where(i => !IsBetween(i))];
        if (turns.Length == 0 || turns.Length > 2 + instants.Length / 50)
        {
            return times;
        }

        double step = instants.Zip(instants.Skip(1), (earlier, later) => later - earlier).Median();
        (double[] mended, string[] labels, HashSet<double> taken) = ([.. instants], [.. times.Labels], [.. instants]);
        foreach (int i in turns.Where(i => Math.Abs((instants[i + 1] - instants[i - 1]) / step - 2) < 0.2))
        {
            double middle = (instants[i - 1] + instants[i + 1]) / 2;
            if (!taken.Any(other => Math.Abs(other - middle) < Math.Abs(step) / 2))
            {
                (mended[i], labels[i]) = (
                    middle,
                    times.Parsed.Scale == TimeScale.Weeks ? "" : SampleTimes.InWords(middle, times.Parsed.Scale)
                );
                warnings.Add(
                    $"The time {times.Describe(i)} seems mistyped, so its row is kept between "
                        + $"{NodeNames.Quote(labels[i - 1])} and {NodeNames.Quote(labels[i + 1])}. Correct it."
                );
            }
        }

        return mended.SequenceEqual(instants)
            ? times
            : times with
            {
                Labels = labels,
                Parsed = times.Parsed with
                {
                    Instants = mended,
                    Wall = times.Parsed.Wall == instants ? mended : times.Parsed.Wall,
                },
            };
    }

    public static IEnumerable<string> Doubts(Timeline timeline)
    {
        double[] instants = timeline.Instants;
        string[] labels = Array.FindAll(timeline.Labels, label => label != "");
        if (instants.Length <= 2 * LeastRun || labels.Length != instants.Length)
        {
            yield break;
        }

        double[] distances = [.. instants.Zip(instants.Skip(1), (earlier, later) => later - earlier)];
        foreach (
            (int distance, int end) in new[] { (0, 0), (distances.Length - 1, distances.Length) }.Where(side =>
                2 * distances[side.Item1] > instants[^1] - instants[0]
            )
        )
        {
            yield return $"The time {NodeNames.Quote(labels[end])} is far from all the others. "
                + "Correct it if it is mistyped.";
        }

        bool AreAlike(double a, double b) => Math.Max(a, b) < 1.3 * Math.Min(a, b);
        bool IsRun(int first) =>
            timeline.Step.Spans.AsSpan(first, LeastRun).IndexOfAnyExcept(timeline.Step.Spans[first]) < 0
            && distances[first..(first + LeastRun)].All(other => AreAlike(other, distances[first]));
        int[] runs =
            timeline.Gaps.Length + timeline.Step.UnevenCount == 0
                ? []
                : [.. Enumerable.Range(0, distances.Length - LeastRun + 1).Where(IsRun)];
        if (runs.FirstOrDefault(run => !AreAlike(distances[run], distances[runs[0]]), -1) is >= 0 and var change)
        {
            yield return $"The step changes from {TimeStep.Describe(timeline.Scale, distances[runs[0]])} to "
                + $"{TimeStep.Describe(timeline.Scale, distances[change])} at {NodeNames.Quote(labels[change])}. "
                + $"A series has one step, which is taken to be {timeline.Step.Name}. "
                + "Keep the rows of one step, or average them to the longer one with --round-times.";
        }
    }

    /// <summary>The share of the first few nodes' variance that their means at each time of day leave.</summary>
    private static double OffDailyProfile(SignalSet signals, double[] instants, double step)
    {
        double Left(double[] values)
        {
            (int Slot, double Value)[] known =
            [
                .. values
                    .Select(
                        (value, t) =>
                            ((int)Math.Round((instants[t] % TimeStep.Day + TimeStep.Day) % TimeStep.Day / step), value)
                    )
                    .Where(entry => double.IsFinite(entry.value)),
            ];
            double within = known
                .GroupBy(entry => entry.Slot, entry => entry.Value)
                .Sum(slot => slot.Count() * slot.PopulationVariance());
            return within / known.Length / known.Select(entry => entry.Value).PopulationVariance();
        }

        return signals.Values.Take(50).Select(Left).Where(double.IsFinite).Sum();
    }
}
