using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Layouts;
using NetworkFilterActors.Formats.Tables;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Signals;

/// <summary>Turns rows of time, node and value into signals. A pair that has no row is a missing value.</summary>
internal sealed class LongTableReader(LongLayout layout, ReadOptions options, Findings findings)
{
    /// <summary>With this many times for each that the busiest node has, the nodes do not share a clock.</summary>
    private const double MostTimesPerNodeTime = 1.5;

    private readonly Grid _grid = layout.Grid;

    /// <summary>Each value's row.</summary>
    private readonly int[] _rows = layout.Folded is { } folded
        ? [.. layout.Records.SelectMany(_ => folded, (row, _) => row)]
        : layout.Records;

    public SignalSet Read(MissingMarks marks)
    {
        double[] values = layout.Folded is { } folded
            ? [.. _rows.Select((row, record) => _grid.Number(row, folded[record % folded.Length]))]
            : _grid.Numbers(_rows, [layout.Value])[0];
        marks.Blank(values);
        (string[] names, int[] nodes) = Number(record => _grid.Key(_rows[record], layout.Node), NodeOf);
        (names, nodes) = WithOneSpelling(names, nodes);
        SampleTimes times = layout.Times!.OnSteadyClock(options.RoundTimes, nodes, findings.Notes);
        int[] positions = Positions(times, nodes);
        int[] firstRecords = FirstRecords(positions);
        RequireSharedTimes(times, nodes, firstRecords.Length);

        if (options.RoundTimes is not null)
        {
            RequireOneQuantity(nodes);
        }

        var placement = new Placement(names.Length, firstRecords.Length, averages: options.RoundTimes is not null);
        for (int record = 0; record < _rows.Length; record++)
        {
            if (!placement.TryPlace(nodes[record], positions[record], values[record]))
            {
                RequireOneQuantity(nodes);
                throw Conflict(record, times.Labels[record]);
            }
        }

        if (placement.Merged > 0)
        {
            string rows = Plural.Of(placement.Merged, "row");
            findings.Notes.Add(
                options.RoundTimes is null
                    ? $"Dropped {rows} that repeat others."
                    : $"Averaged {rows} into others of the same rounded time."
            );
        }

        if (
            !options.AreAbsentRowsZero
            && values.All(value => value >= 1 && double.IsInteger(value))
            && values.Contains(1)
            && placement.Absent is > 0 and var absent
        )
        {
            findings.Warnings.Add(
                $"These look like counts, and none is 0, while {Plural.Of(absent, "pair")} of a node and a time "
                    + "have no row. Those count as missing. If they are zeros, add --absent-is-zero."
            );
        }

        Findings found = findings with { Format = $"long table, {findings.Format}" };
        return new SignalSet(
            names,
            options.AreAbsentRowsZero ? placement.WithZeros() : placement.Values,
            layout.Summary,
            found
        )
        {
            Times = times.Pick(firstRecords),
        };
    }

    private static int[] FirstRecords(int[] positions)
    {
        int[] first = new int[positions.Max() + 1];
        for (int record = positions.Length - 1; record >= 0; record--)
        {
            first[positions[record]] = record;
        }

        return first;
    }

    /// <summary>
    /// Spellings that match as names do are one node, unless two of them have a value at one time. The commonest stays.
    /// </summary>
    private (string[] Names, int[] Nodes) WithOneSpelling(string[] names, int[] nodes)
    {
        IGrouping<string, int>[] alike =
        [
            .. Enumerable
                .Range(0, names.Length)
                .GroupBy(node => NodeNames.Fold(names[node]))
                .Where(group => group.Count() > 1),
        ];
        if (alike is [])
        {
            return (names, nodes);
        }

        ILookup<int, string> times = nodes
            .Zip(layout.Times!.Labels)
            .ToLookup(record => record.First, record => record.Second);
        string[] spellings = [.. names];
        foreach (IGrouping<string, int> group in alike)
        {
            string[] all = [.. group.SelectMany(node => times[node].Distinct())];
            string commonest = names[group.MaxBy(node => times[node].Count())];
            foreach (int node in all.Distinct().Count() == all.Length ? group : Enumerable.Empty<int>())
            {
                spellings[node] = commonest;
            }
        }

        return Number(record => nodes[record], record => spellings[nodes[record]]);
    }

    private string NodeOf(int record) =>
        _grid.Text(_rows[record], layout.Node) is { Length: > 0 } name
            ? name
            : throw _grid.Error(_rows[record], layout.Node, "the node is missing. Fill it in.");

    /// <summary>Numbers the records' labels as they first appear. Records with one key have one label.</summary>
    private (string[] Labels, int[] Numbers) Number<TKey>(Func<int, TKey> keyOf, Func<int, string> labelOf)
        where TKey : notnull
    {
        var byKey = new Dictionary<TKey, int>();
        var byLabel = new Dictionary<string, int>();
        int[] numbers = new int[_rows.Length];
        for (int record = 0; record < _rows.Length; record++)
        {
            TKey key = keyOf(record);
            if (!byKey.TryGetValue(key, out numbers[record]))
            {
                string label = labelOf(record);
                byLabel.TryAdd(label, byLabel.Count);
                numbers[record] = byLabel[label];
                byKey[key] = numbers[record];
            }
        }

        return ([.. byLabel.Keys], numbers);
    }

    /// <summary>Each record's sample: by its time, or else in the order in which the labels first appear.</summary>
    private int[] Positions(SampleTimes times, int[] nodes)
    {
        if (times.Parsed is not { Question: null } parsed)
        {
            string LabelOf(int record) =>
                times.Labels[record] is { Length: > 0 } label
                    ? label
                    : throw new InputException($"{times.Place(record)}: the time is missing. Fill it in.");
            return Number(record => times.Labels[record], LabelOf).Numbers;
        }

        if (options.KeepOrder)
        {
            return Number(record => parsed.Instants[record], record => $"{parsed.Instants[record]:R}").Numbers;
        }

        Timeline timeline = times.Timeline(leavesRoomForGaps: false)!;
        if (timeline.FirstOutOfOrder(nodes) is >= 0 and var late)
        {
            findings.Notes.Add($"Sorted the rows by time. The first out of order is {times.Describe(late)}.");
        }

        return timeline.PositionOf;
    }

    private void RequireSharedTimes(SampleTimes times, int[] nodes, int timeCount)
    {
        (int busiest, int most) = nodes.CountBy(node => node).MaxBy(count => count.Value);
        if (timeCount <= MostTimesPerNodeTime * most)
        {
            return;
        }

        string remedy = options.RoundTimes is null
            ? "If their clocks differ, round the times to a step with --round-times"
            : "The others count as missing values";
        if (options.RoundTimes is null && times.Parsed is { Scale: not TimeScale.Weeks } parsed)
        {
            double[] own = [.. parsed.Instants.Where((_, record) => nodes[record] == busiest).Order()];
            double[] steps = [.. own.Zip(own.Skip(1), (earlier, later) => later - earlier).Order()];
            remedy += steps.Length > 0 ? $" {TimeStep.AsFlag(steps[steps.Length / 2])}" : "";
        }

        if (timeCount == nodes.Length)
        {
            throw new InputException($"no two nodes share a time. {remedy}.");
        }

        findings.Warnings.Add(
            $"There are {timeCount} different times, and no node has more than {most} of them. {remedy}."
        );
    }

    /// <summary>
    /// Rows of one node and time that a column with a few values tells apart are different quantities, and must not be
    /// averaged.
    /// </summary>
    private void RequireOneQuantity(int[] nodes)
    {
        const int MostQuantities = 50;
        Dictionary<(int Node, string Time), int> first = [];
        (int Earlier, int Later)[] twins =
        [
            .. Enumerable
                .Range(0, _rows.Length)
                .Select(record =>
                    first.TryAdd((nodes[record], layout.Times!.Labels[record]), _rows[record])
                        ? (-1, -1)
                        : (first[(nodes[record], layout.Times.Labels[record])], _rows[record])
                )
                .Where(pair => pair.Item1 >= 0),
        ];
        foreach (
            int column in Enumerable
                .Range(0, 4 * twins.Length >= _rows.Length ? _grid.Width : 0)
                .Except(layout.Folded ?? [layout.Value])
        )
        {
            if (
                twins.All(pair => _grid.Key(pair.Earlier, column) != _grid.Key(pair.Later, column))
                && _grid.ColumnTexts(column, _rows).Distinct().ToArray() is { Length: <= MostQuantities } kinds
            )
            {
                string heading = _grid.Text(0, column);
                string choice =
                    $"{heading}={kinds[0]}" is var plain
                    && plain.All(letter => char.IsLetterOrDigit(letter) || letter is '=' or '_' or '.' or '-')
                        ? plain
                        : $"\"{plain}\"";
                throw new InputException(
                    $"each node has several values at one time, which {NodeNames.Quote(heading)} tells apart: "
                        + $"{NodeNames.List(kinds)}. Keep one of them, as with --where {choice}."
                );
            }
        }
    }

    private InputException Conflict(int record, string time) =>
        _grid.Error(
            _rows[record],
            layout.Node,
            $"node {NodeNames.Quote(NodeOf(record))} already has a value at {NodeNames.Quote(time)}, "
                + "and it is another. "
                + "Keep one of them, or average them with --round-times. If the clocks went back, add UTC offsets."
        );
}
