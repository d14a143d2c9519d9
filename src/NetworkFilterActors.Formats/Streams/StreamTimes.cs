using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>
/// Gives one file's rows their times, one by one: read, rounded if the user asks, and without strays.
/// </summary>
internal sealed class StreamTimes(string name, ReadOptions options)
{
    /// <summary>A jump of so many steps is believed only if the next row follows it.</summary>
    private const double DoubtfulSteps = 2.5;
    private const double UnbelievableSteps = 1000;

    private DateOrder? _order = options.Dates;

    /// <summary>A time that another file has about now. It can tell the day from the month.</summary>
    public Func<double> Hint { get; set; } = () => double.NaN;

    /// <summary>The latest time that was understood.</summary>
    public double Latest { get; private set; } = double.NaN;

    public IEnumerable<StreamLine> Of(IEnumerable<StreamLine> lines) =>
        options.KeepOrder ? lines
        : options.RoundTimes is null ? WithoutStrays(lines.Select(Timed))
        : Averaged(WithoutStrays(lines.Select(Timed)));

    private StreamLine Timed(StreamLine line)
    {
        SampleTimes? time = line.When ?? (line.Time is null ? null : Parse(line.Time));
        time = options.RoundTimes is null ? time : time?.OnSteadyClock(options.RoundTimes, null, []);
        line = line with { When = time };
        Latest = double.IsNaN(line.Instant) ? Latest : line.Instant;
        return line;
    }

    /// <summary>Null if it is no time, or a date whose day and month nothing has told apart yet.</summary>
    private SampleTimes? Parse(string label)
    {
        ParsedTimes? As(DateOrder? order) =>
            TimeLabels.Parse([label], order, least: 1) is { Question: null } time ? time : null;
        if (_order is null && DateText.Parse(label) is { Shape: DateShape.Ambiguous, IsDotted: false })
        {
            (ParsedTimes? dayFirst, ParsedTimes? monthFirst) = (As(DateOrder.DayFirst), As(DateOrder.MonthFirst));
            bool IsHinted(ParsedTimes? time) => Math.Abs(time!.Instants[0] - Hint()) < 2 * TimeStep.Day;
            _order =
                (dayFirst is null) != (monthFirst is null)
                    ? dayFirst is null
                        ? DateOrder.MonthFirst
                        : DateOrder.DayFirst
                    : dayFirst is not null && IsHinted(dayFirst) != IsHinted(monthFirst)
                        ? IsHinted(dayFirst)
                            ? DateOrder.DayFirst
                            : DateOrder.MonthFirst
                        : null;
            if (_order is null)
            {
                return null;
            }
        }

        return As(_order) is { } parsed ? new SampleTimes("time", [label], parsed, _ => "") : null;
    }

    /// <summary>One row far ahead, as with a wrong year, would make the other files pass over all their rows.</summary>
    private IEnumerable<StreamLine> WithoutStrays(IEnumerable<StreamLine> lines)
    {
        (StreamLine? held, double last, double[] distances) = (null, double.NaN, []);
        StreamLine Given(StreamLine line, bool isStray)
        {
            (distances, last) =
                isStray || line.When is null
                    ? (distances, last)
                    : (TimeStep.Noting(distances, line.Instant - last), line.Instant);
            return isStray
                ? line with
                {
                    When = null,
                    Problem =
                        $"{name}: the time {NodeNames.Quote(line.Time!)} seems mistyped, so its row is "
                        + "paired by position.",
                }
                : line;
        }

        foreach (StreamLine line in lines)
        {
            if (held is not null)
            {
                double ahead = line.Instant - held.Instant;
                bool isStray = ahead < 0 && (line.Instant > last || double.IsNaN(last));
                yield return Given(held with { Ahead = ahead }, isStray);
            }

            held =
                line.When is not null && !(line.Instant - last < DoubtfulSteps * TimeStep.Usual(distances))
                    ? line
                    : null;
            if (held is null)
            {
                yield return Given(line, isStray: false);
            }
        }

        if (held is not null)
        {
            yield return Given(held, held.Instant - last > UnbelievableSteps * TimeStep.Usual(distances));
        }
    }

    /// <summary>Rows that are rounded to one time become their mean.</summary>
    private static IEnumerable<StreamLine> Averaged(IEnumerable<StreamLine> lines)
    {
        List<StreamLine> met = [];
        foreach (StreamLine? line in lines.Append(null))
        {
            if (met is [var first, ..] && line?.Instant != first.Instant)
            {
                yield return met[^1] with
                {
                    Values = StreamLine.Mean(met),
                };
                met.Clear();
            }

            met.AddRange(line is null ? [] : [line]);
        }
    }
}
