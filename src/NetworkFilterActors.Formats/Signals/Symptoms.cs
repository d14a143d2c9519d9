namespace NetworkFilterActors.Formats.Signals;

/// <summary>Ways of logging that spoil a fit, told by what they do to a node's values.</summary>
internal static class Symptoms
{
    private const int LeastValues = 20;

    /// <summary>A file's nodes are logged alike, so only so many are looked at.</summary>
    private const int MostNodes = 100;

    private static readonly double[] Turns = [360, 2 * Math.PI];

    public static IEnumerable<string> Of(SignalSet signals)
    {
        (List<string> counters, List<string> angles, List<bool> changes) = ([], [], []);
        foreach ((int node, double[] all) in signals.Values.Take(MostNodes).Index())
        {
            double[] values = all.Contains(double.NaN) ? Array.FindAll(all, double.IsFinite) : all;
            if (values.Length >= LeastValues)
            {
                (
                    Wraps(values) ? angles
                    : IsResetCounter(values) ? counters
                    : null
                )?.Add(signals.NameOf(node));
                changes.Add(values.Length < 0.9 * all.Length && NeverRepeats(values));
            }
        }

        if (counters.Count > 0)
        {
            yield return $"A counter seems to reset at {Plural.FirstFew(counters)}: it only rises, but for "
                + "a fall to a far lower value. Give the amounts between rows, with NA for each reset.";
        }

        if (angles.Count > 0)
        {
            yield return $"The values seem to be angles that wrap at {Plural.FirstFew(angles)}: they jump "
                + "by a whole turn. Unwrap them first, as numpy.unwrap does.";
        }

        if (2 * changes.Count(isSo => isSo) > changes.Count)
        {
            yield return "The values seem to be logged only when they change: they move in small steps, and "
                + "no node has one twice in a row. The times between count as missing, which biases the "
                + "fit. Hold each value until the next, as pandas' ffill does.";
        }
    }

    private static bool IsResetCounter(double[] values)
    {
        (int rises, int resets) = (0, 0);
        for (int t = 1; t < values.Length; t++)
        {
            if (values[t] < values[t - 1] && !(values[t] >= 0 && 2 * values[t] < values[t - 1]))
            {
                return false;
            }

            (rises, resets) = (
                rises + (values[t] > values[t - 1] ? 1 : 0),
                resets + (values[t] < values[t - 1] ? 1 : 0)
            );
        }

        return resets > 0 && rises >= 10 * resets;
    }

    /// <summary>Its range is about one turn, and its steps are either small or nearly that whole range.</summary>
    private static bool Wraps(double[] values)
    {
        (double least, double most) = Statistics.Extremes(values);
        double turn = Array.Find(Turns, turn =>
            (most - least) / turn is > 0.85 and <= 1.001 && least / turn is >= -0.501 and < -0.35 or >= 0 and < 0.15
        );
        double[] steps =
            turn == 0 ? [] : [.. values.Zip(values.Skip(1), (earlier, later) => Math.Abs(later - earlier) / turn)];
        bool isSpiky = turn > 0 && least >= 0 && !values.Any(value => value / turn is > 0.6 and < 0.9);
        return steps.Count(step => step > 0.75) > 4 * steps.Count(step => step is > 0.3 and <= 0.75) && !isSpiky;
    }

    /// <summary>A third of its steps are the smallest that it can show, so some should be 0.</summary>
    private static bool NeverRepeats(double[] values)
    {
        double[] steps = [.. values.Zip(values.Skip(1), (earlier, later) => Math.Abs(later - earlier))];
        double least = steps.Min();
        bool turns = !values.SequenceEqual(values.Order()) && !values.SequenceEqual(values.OrderDescending());
        return least > 0 && turns && 3 * steps.Count(step => step < 1.5 * least) > steps.Length;
    }
}
