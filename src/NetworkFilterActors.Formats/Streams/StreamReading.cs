using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Times;

namespace NetworkFilterActors.Formats.Streams;

/// <summary>How far a stream has been read: all that is needed to go on.</summary>
internal sealed record StreamPlace(FileMark?[] Files, StreamClock Clock);

/// <summary>A row of a stream, with what was wrong with it. Without a row it is only a warning.</summary>
internal sealed record ReadRow(StreamRow? Row, List<string> Problems);

/// <summary>
/// Joins the files of a stream into rows: by their times where both have some, and else by position. The first file's
/// rows are the stream's.
/// </summary>
internal sealed class StreamReading
{
    private readonly FilterModel _model;
    private readonly ProblemFiles _files;
    private FileMark?[] _marks = [];

    public StreamReading(FilterModel model, ProblemFiles files)
    {
        (_model, _files) = (model, files);
        Names = (model.Offsets, files) switch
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
        if (Names.Count(name => name == StreamFile.StandardInput) > 1)
        {
            throw new InputException("Only one file can be standard input. Give the others as files or named pipes.");
        }
    }

    public string[] Names { get; }

    /// <summary>The step of the rows that the model was fitted to, if that is known and matters.</summary>
    public SeriesClock? Fitted { get; set; }

    /// <summary>The file whose next row is being waited for.</summary>
    public string Awaited { get; private set; } = "";

    /// <param name="place">Where an earlier reading stopped, or null.</param>
    /// <param name="firstStep">The first row's place in a season, unless its time tells.</param>
    /// <param name="follows">Whether to wait at the end of a file for more.</param>
    /// <param name="cancellation">Ends such a wait.</param>
    public IEnumerable<ReadRow> Rows(StreamPlace? place, long? firstStep, bool follows, CancellationToken cancellation)
    {
        place ??= new StreamPlace(new FileMark?[Names.Length], new StreamClock((firstStep ?? 0) - 1, null, [], 0));
        Source[] files = Open(place, follows, cancellation);
        try
        {
            (StreamClock clock, bool mayBeSeen, bool hasSkipped) = (place.Clock, true, false);
            while (files[0].Take() is { } lead)
            {
                // A count that begins again with a new file is no overlap.
                mayBeSeen = (mayBeSeen || lead.Mark.Rows == 1) && lead.Instant <= clock.Instant && lead.Instant > 1;
                if (mayBeSeen)
                {
                    yield return new ReadRow(
                        null,
                        hasSkipped
                            ? []
                            :
                            [
                                $"{files[0].Name}: the times from {NodeNames.Quote(lead.Time!)} on were "
                                    + "watched before, so rows are skipped up to the first new one.",
                            ]
                    );
                    hasSkipped = true;
                }
                else if (Joined(files, lead, ref clock, firstStep is null ? _model.Clock : null) is { } row)
                {
                    if (OtherStep(lead, clock.Distances) is { } warning)
                    {
                        yield return new ReadRow(null, [warning]);
                    }

                    yield return row;
                }
                else
                {
                    break;
                }
            }

            Awaited = files.First(file => file.Join.HasEnded).Name;
            bool leavesOutputs =
                _model.Offsets is null && clock != place.Clock && !files[1].IsLive && files[1].Join.Next is not null;
            if (!files[0].Join.HasEnded || leavesOutputs)
            {
                yield return new ReadRow(
                    null,
                    [$"{Awaited} ended before the stream's other files, so their last rows were not watched."]
                );
            }
        }
        finally
        {
            Array.ForEach(files, file => file.Lines.Dispose());
        }
    }

    private Source[] Open(StreamPlace place, bool follows, CancellationToken cancellation)
    {
        Source Opened(string name, int index)
        {
            bool isDrive = index > 0 && _model.Offsets is not null;
            var file = new StreamFile(name, _model.Graph.Nodes, _files, isDrive);
            var times = new StreamTimes(file.Name, _files.Options);
            IEnumerator<StreamLine> lines = times
                .Of(file.Read(place.Files[index], follows, cancellation))
                .GetEnumerator();
            return new(
                this,
                file.Name,
                follows || file.IsPipe,
                times,
                lines,
                new(lines, line => line.Instant, isDrive)
            );
        }

        // All at once, since one writer may open several pipes in any order.
        Awaited = string.Join(" and ", Names);
        Source[] files = Task.WhenAll(Names.Select((name, index) => Task.Run(() => Opened(name, index), cancellation)))
            .GetAwaiter()
            .GetResult();
        Array.ForEach(files, file =>
            file.Times.Hint = () =>
                files
                    .Where(other => other != file)
                    .Select(other => other.Times.Latest)
                    .FirstOrDefault(double.IsFinite, double.NaN)
        );
        _marks = [.. place.Files];
        return files;
    }

    private ReadRow? Joined(Source[] files, StreamLine lead, ref StreamClock clock, SeriesClock? seasons)
    {
        StreamClock before = clock;
        clock = clock.After(lead.When, seasons);
        List<string> problems = lead.Problem is null ? [] : [lead.Problem];
        double step = double.IsNaN(TimeStep.Usual(before.Distances)) ? lead.Ahead : TimeStep.Usual(before.Distances);
        double[]?[] others = [.. files.Skip(1).Select(file => file.ValuesAt(lead, step, before.Instant, problems))];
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
                $"{files[0].Name}: {Plural.Of(clock.Step - before.Step - 1, "step is", "steps are")} absent "
                    + $"before {NodeNames.Quote(lead.Time!)}."
            );
        }

        _marks = [.. files.Zip(_marks, (file, mark) => file.Join.Last?.Mark ?? mark)];
        var row = new StreamRow(lead.Values, _model.Offsets is null ? others[0] : null)
        {
            Drives = _model.Offsets is null ? [] : [.. others.OfType<double[]>()],
            Time = lead.Time,
            Step = clock.Step,
            Bookmark = new StreamPlace(_marks, clock),
        };
        return new ReadRow(row, problems);
    }

    /// <summary>A warning, once, if the stream's step is not the one that the model was fitted to.</summary>
    private string? OtherStep(StreamLine lead, double[] distances)
    {
        TimeScale? scale = Fitted?.Unit switch
        {
            TimeStep.Seconds or TimeStep.LocalSeconds => TimeScale.Calendar,
            TimeStep.Numbers => TimeScale.Number,
            _ => null,
        };
        if (
            scale is null
            || distances.Length < TimeStep.NotedDistances
            || lead.When?.Parsed!.Scale != scale
            || TimeStep.Usual(distances) / Fitted!.Step is > 0.8 and < 1.25
        )
        {
            return null;
        }

        double fitted = Fitted.Step;
        Fitted = null;
        return $"The stream's step is {TimeStep.Describe(scale.Value, TimeStep.Usual(distances))}, and the "
            + $"model was fitted to a step of {TimeStep.Describe(scale.Value, fitted)}, so its weights do "
            + "not apply. Average the rows with --round-times, or fit the model again at this step.";
    }

    /// <summary>One file on its way into the join.</summary>
    private sealed record Source(
        StreamReading Reading,
        string Name,
        bool IsLive,
        StreamTimes Times,
        IEnumerator<StreamLine> Lines,
        TimeJoin<StreamLine> Join
    )
    {
        private bool _hasTold;

        public StreamLine? Take()
        {
            Reading.Awaited = Name;
            return Join.At(double.NaN, double.NaN)?[0];
        }

        /// <summary>
        /// Null at the file's end. Rows up to the time that was watched last are passed over in silence.
        /// </summary>
        public double[]? ValuesAt(StreamLine lead, double step, double? watched, List<string> problems)
        {
            Reading.Awaited = Name;
            bool areAlike =
                (Join.Last ?? Join.Next)?.When?.Parsed!.Scale is not { } scale || scale == lead.When?.Parsed!.Scale;
            List<StreamLine>? found = Join.At(areAlike ? lead.Instant : double.NaN, step);
            problems.AddRange(found?.Select(line => line.Problem).OfType<string>().Take(1) ?? []);
            if (Join.Resampling is null && Join.Unpaired.Find(line => line.Instant > watched) is { } unpaired)
            {
                problems.Add(
                    $"{Name}: the row of {NodeNames.Quote(unpaired.Time!)} has no partner, so it is left out."
                );
            }

            string? news =
                Join.Resampling is { } how
                    ? $"{Name} has another step than the series, so its rows are {how} onto the series' times."
                : found is [{ Time: { } own } only]
                && lead.Time is not null
                && own != lead.Time
                && (only.When is null || lead.When is null)
                && only.Problem is null
                && lead.Problem is null
                && !Reading._files.Options.KeepOrder
                    ? $"{Name}: {NodeNames.Quote(own)} is paired with {NodeNames.Quote(lead.Time)} by "
                        + "position. If they are dates, say how to read them with --dates."
                : null;
            problems.AddRange(news is null || _hasTold ? [] : [news]);
            _hasTold |= news is not null;
            if (found is not [])
            {
                return found is null ? null : StreamLine.Mean(found);
            }

            problems.Add($"{Name} has no row for {NodeNames.Quote(lead.Time!)}.");
            return Array.ConvertAll(Join.Next!.Values, _ => double.NaN);
        }
    }
}
