using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>How far a stream has been read: all that is needed to go on.</summary>
internal sealed record StreamPlace(FileMark?[] Files, StreamClock Clock);

/// <summary>A row of a stream, with what was wrong with it.</summary>
internal sealed record ReadRow(StreamRow Row, List<string> Problems);

/// <summary>
/// Joins the files of a stream into rows: by their times where both have some, and else by position. The first file's
/// rows are the stream's.
/// </summary>
internal sealed class StreamReading
{
    private readonly FilterModel _model;
    private readonly ProblemFiles _files;
    private readonly string[] _names;

    public StreamReading(FilterModel model, ProblemFiles files)
    {
        (_model, _files) = (model, files);
        _names = (model.Offsets, files) switch
        {
            (null, { X: { } x, Y: { } y, Series: null, Drives: [] }) => [x, y],
            (null, _) => throw new InputException(
                "This model maps inputs to outputs. Give its stream with --x and --y."
            ),
            (_, { Series: { } series, X: null, Y: null }) =>
            [
                series,
                .. model.InOrderOfDrives(files.Drives, file => Path.GetFileNameWithoutExtension(file)),
            ],
            _ => throw new InputException("This is the model of a series. Give its stream with --series."),
        };
        if (_names.Count(name => name == GrowingText.StandardInput) > 1)
        {
            throw new InputException("Only one file can be standard input. Give the others as files or named pipes.");
        }
    }

    /// <param name="place">Where an earlier reading stopped, or null.</param>
    /// <param name="firstStep">The first row's place in a season, unless its time tells.</param>
    /// <param name="follows">Whether to wait at the end of a file for more.</param>
    /// <param name="cancellation">Ends such a wait.</param>
    public IEnumerable<ReadRow> Rows(StreamPlace? place, long? firstStep, bool follows, CancellationToken cancellation)
    {
        place ??= new StreamPlace(new FileMark?[_names.Length], new StreamClock((firstStep ?? 0) - 1, null, [], 0));

        // All at once, since one writer may open several pipes in any order.
        Task<GrowingText>[] opening = Array.ConvertAll(_names, name =>
            Task.Run(() => new GrowingText(name, follows, cancellation), cancellation)
        );
        GrowingText[] texts = Task.WhenAll(opening).GetAwaiter().GetResult();
        try
        {
            Follower[] files =
            [
                .. texts.Select(
                    (text, index) =>
                        new Follower(
                            text.Name,
                            new StreamFile(
                                text,
                                _model.Graph.Nodes,
                                _files,
                                isDrive: index > 0 && _model.Offsets is not null
                            ),
                            place.Files[index],
                            _files.Options
                        )
                ),
            ];
            StreamClock clock = place.Clock;
            while (
                files[0].Take() is { } lead
                && Joined(files, lead, ref clock, firstStep is null ? _model.Clock : null) is { } row
            )
            {
                yield return row;
            }

            Ending =
                files.FirstOrDefault(file => file.IsOver) is { } shortest
                && (shortest != files[0] || (_model.Offsets is null && !texts[1].IsLive && files[1].Take() is not null))
                    ? $"{shortest.Name} ended before the stream's other files, so their last rows were not watched."
                    : null;
        }
        finally
        {
            Array.ForEach(texts, text => text.Dispose());
        }
    }

    /// <summary>A warning on how the stream ended, if it needs one.</summary>
    public string? Ending { get; private set; }

    private ReadRow? Joined(Follower[] files, StreamLine lead, ref StreamClock clock, SeriesClock? seasons)
    {
        SampleTimes? time = files[0].TimeOf(lead);
        StreamClock before = clock;
        clock = clock.After(time, seasons);
        List<string> problems = lead.Problem is null ? [] : [lead.Problem];
        double[]?[] others = [.. files.Skip(1).Select(file => file.ValuesAt(time, problems))];
        if (others.Contains(null))
        {
            return null;
        }

        if (clock.LateRows > 0)
        {
            problems.Add(
                $"{files[0].Name}: the row of {NodeNames.Quote(lead.Time!)} is no later than the one "
                    + "before, so it is left out."
            );
            Array.Fill(lead.Values, double.NaN);
        }
        else if (before.Instant is not null && clock.Step > before.Step + 1)
        {
            problems.Add(
                $"{files[0].Name}: {Plural.Of(clock.Step - before.Step - 1, "step is", "steps are")} "
                    + $"absent before {NodeNames.Quote(lead.Time!)}."
            );
        }

        var row = new StreamRow(lead.Values, _model.Offsets is null ? others[0] : null)
        {
            Drives = _model.Offsets is null ? [] : [.. others.OfType<double[]>()],
            Time = lead.Time,
            Step = clock.Step,
            Bookmark = new StreamPlace(Array.ConvertAll(files, file => file.Mark), clock),
        };
        return new ReadRow(row, problems);
    }

    /// <summary>One file, with a row of it held back while that is ahead of the first file.</summary>
    private sealed class Follower(string name, StreamFile file, FileMark? mark, ReadOptions options)
    {
        private readonly IEnumerator<StreamLine> _lines = file.Read(mark).GetEnumerator();
        private StreamLine? _held;

        public string Name => name;

        public FileMark? Mark { get; private set; } = mark;

        public bool IsOver { get; private set; }

        public SampleTimes? TimeOf(StreamLine line) =>
            options.KeepOrder ? null : StreamClock.Parse(line.Time, options.Dates);

        public StreamLine? Take()
        {
            StreamLine? line = Peek();
            (Mark, _held) = (line?.Mark ?? Mark, null);
            return line;
        }

        /// <summary>Null at the file's end.</summary>
        public double[]? ValuesAt(SampleTimes? time, List<string> problems)
        {
            while (Peek() is { } line)
            {
                double ahead =
                    time is not null
                    && line.Time != time.Labels[0]
                    && TimeOf(line)?.Parsed is { } own
                    && own.Scale == time.Parsed!.Scale
                        ? own.Instants[0] - time.Parsed.Instants[0]
                        : 0;
                if (ahead > 0)
                {
                    problems.Add(
                        $"{name} has no row for {NodeNames.Quote(time!.Labels[0])}. To pair the rows by "
                            + "position, give --keep-order."
                    );
                    return Array.ConvertAll(line.Values, _ => double.NaN);
                }

                Take();
                if (ahead == 0)
                {
                    problems.AddRange(line.Problem is null ? [] : [line.Problem]);
                    return line.Values;
                }

                problems.Add($"{name}: the row of {NodeNames.Quote(line.Time!)} has no partner, so it is left out.");
            }

            return null;
        }

        private StreamLine? Peek()
        {
            _held ??= _lines.MoveNext() ? _lines.Current : null;
            IsOver = _held is null;
            return _held;
        }
    }
}
