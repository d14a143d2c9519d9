using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>Settings and faults that apply together: a scenario's own, or one case's on top of them.</summary>
internal sealed record Layer(string Name, List<Assignment> Assignments, List<List<Assignment>> Faults)
{
    public List<Expectation> Expectations { get; } = [];

    /// <summary>A case's file and line.</summary>
    public string Origin { get; init; } = "";

    /// <summary>The same case under another method, whose name it adds to its own.</summary>
    public Layer Under(Assignment method) =>
        this with
        {
            Name = Name.Length > 0 ? $"{Name}, {method.Text()}" : method.Text(),
            Assignments = [.. Assignments, method],
        };
}

/// <summary>One run of a scenario.</summary>
/// <param name="Case">Its case's name, or empty.</param>
/// <param name="Values">Its value of each swept setting.</param>
/// <param name="Settings">Its settings.</param>
internal sealed record PlannedRun(string Case, string[] Values, RunSettings Settings)
{
    public IReadOnlyList<Expectation> Expectations { get; init; } = [];

    /// <summary>All that made its settings, apart from the faults.</summary>
    public IReadOnlyList<Assignment> Assignments { get; init; } = [];

    /// <summary>Its case with its file and line, to begin an error with; empty if it has no case.</summary>
    public string Place { get; init; } = "";

    public string Title =>
        string.Join(", ", Values.Prepend(Case).Where(part => part.Length > 0).Append($"seed {Settings.Fit.Seed}"));

    /// <summary>Its folder within the scenario's, which is that itself if it is the only run.</summary>
    public string FolderAmong(int runs, int index)
    {
        static string Shortened(string part) => part[..Math.Min(part.Length, 20)];
        static char Safe(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '_' ? letter : '-';

        IEnumerable<string> parts = Values.Prepend(Case).Where(part => part.Length > 0).Take(6);
        string words = string.Join('_', [.. parts.Select(Shortened), $"seed{Settings.Fit.Seed}"]);
        return runs == 1 ? "" : $"runs/{index + 1:000}_{string.Concat(words.Select(Safe))}";
    }
}

/// <summary>An experiment: each case, at each combination of the swept values, on each seed.</summary>
internal sealed record Scenario(Layer Base)
{
    private const int MostRuns = 100_000;

    public string Description { get; set; } = "";

    public List<Layer> Cases { get; private init; } = [];

    /// <summary>For each swept setting, its values in turn.</summary>
    public List<Assignment[]> Sweep { get; private init; } = [];

    public string[] SweptKeys => [.. Sweep.Select(values => values[0].Key)];

    /// <summary>Every run, checked before any starts. Flags win over the file, but not over the sweep.</summary>
    public List<PlannedRun> Plan(IReadOnlyList<Assignment> flags) =>
        flags.LastOrDefault(flag => flag.Key == ProgramSettings.Key) is { } programs
            ? PlanWithPrograms(flags, new GivenPrograms(programs))
            : PlanAsWritten(flags, programs: null);

    /// <summary>Puts a case's place on any refusal.</summary>
    public static void Within(string place, Action work) => Within(place, () =>
        {
            work();
            return 0;
        });

    public static T Within<T>(string place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException refusal) when (place != "")
        {
            throw new InputException(place + refusal.Message, refusal);
        }
    }

    /// <summary>
    /// A single program is the method, unless the scenario compares methods. Otherwise each joins them, if it is not
    /// among them already.
    /// </summary>
    private List<PlannedRun> PlanWithPrograms(IReadOnlyList<Assignment> flags, GivenPrograms programs)
    {
        if (flags.LastOrDefault(GivenPrograms.IsMethod) is { } asked)
        {
            return programs.Find(asked) is not null
                ? PlanAsWritten(flags, programs)
                : throw new InputException(
                    $"--program cannot go with the method '{asked.Text()}'. To compare the two, sweep "
                        + "solver.method in a scenario."
                );
        }

        Assignment[] compared =
        [
            .. Sweep
                .SelectMany(values => values)
                .Concat(Cases.SelectMany(layer => layer.Assignments))
                .Where(GivenPrograms.IsMethod),
        ];
        Assignment[] joining = programs.MethodsMissingFrom(compared);
        if (compared.Length == 0 && joining is [var only])
        {
            return PlanAsWritten([.. flags, only], programs);
        }

        Scenario joined =
            compared.Length == 0
                ? this with
                {
                    Cases =
                    [
                        .. Cases
                            .DefaultIfEmpty(new Layer("", [], []))
                            .SelectMany(_ => joining, (layer, method) => layer.Under(method)),
                    ],
                }
            : SweptKeys.Contains(GivenPrograms.MethodKey)
                ? this with
                {
                    Sweep = Sweep.ConvertAll(values =>
                        GivenPrograms.IsMethod(values[0]) ? [.. values, .. joining] : values
                    ),
                }
            : this with { Cases = [.. Cases, .. joining.Select(method => new Layer(method.Text(), [method], []))] };
        PlannedRun Compared(PlannedRun run) =>
            run with
            {
                Settings = run.Settings with { Fit = run.Settings.Fit with { IsCompared = true } },
            };
        return joined.PlanAsWritten(flags, programs).ConvertAll(Compared);
    }

    private List<PlannedRun> PlanAsWritten(IReadOnlyList<Assignment> flags, GivenPrograms? programs)
    {
        if (flags.FirstOrDefault(flag => SweptKeys.Contains(flag.Key)) is { } swept)
        {
            throw new InputException($"{swept.Origin}: the scenario sweeps {swept.Key}. Change its list in the file.");
        }

        var runs = new List<PlannedRun>();
        foreach (Layer layer in Cases.DefaultIfEmpty(new Layer("", [], [])))
        {
            foreach (Assignment[] point in SweptPoints())
            {
                List<Assignment> assignments = [.. Base.Assignments, .. layer.Assignments, .. flags, .. point];
                assignments = programs?.Narrow(assignments) ?? assignments;
                string place = layer.Origin == "" ? "" : $"The case '{layer.Name}' ({layer.Origin}): ";
                RunSettings settings = Within(place, () => Resolve(assignments, [.. Base.Faults, .. layer.Faults]));
                Expectation[] expected =
                [
                    .. Base
                        .Expectations.ExceptBy(layer.Expectations.Select(own => own.Key), shared => shared.Key)
                        .Concat(layer.Expectations),
                ];
                string[] values = Array.ConvertAll(point, value =>
                    DisplayText.Printable(string.Join(' ', value.Items))
                );
                Limits.RequireAtMost(runs.Count + settings.Repeats, MostRuns, "runs");
                for (int repeat = 0; repeat < settings.Repeats; repeat++)
                {
                    FitOptions fit = settings.Fit with { Seed = settings.Fit.Seed + repeat };
                    runs.Add(
                        new PlannedRun(DisplayText.Printable(layer.Name), values, settings with { Fit = fit })
                        {
                            Expectations = expected,
                            Assignments = assignments,
                            Place = place,
                        }
                    );
                }
            }
        }

        return runs;
    }

    /// <summary>Every combination of the swept values; the last setting changes fastest.</summary>
    private IEnumerable<Assignment[]> SweptPoints()
    {
        IEnumerable<Assignment[]> points =
        [
            [],
        ];
        foreach (Assignment[] values in Sweep)
        {
            points = points.SelectMany(_ => values, Assignment[] (point, value) => [.. point, value]);
        }

        return points;
    }

    /// <summary>A key such as faults.2.probability reaches into the list of faults, counting from 1.</summary>
    private static RunSettings Resolve(List<Assignment> assignments, List<List<Assignment>> faults)
    {
        ILookup<bool, Assignment> isOnFault = assignments.ToLookup(assignment =>
            assignment.Key.StartsWith("faults.", StringComparison.Ordinal)
        );
        foreach (Assignment change in isOnFault[true])
        {
            if (
                change.Key.Split('.') is not [_, var position, var key]
                || !int.TryParse(position, CultureInfo.InvariantCulture, out int number)
                || number < 1
                || number > faults.Count
            )
            {
                throw new InputException(
                    $"{change.Origin}: '{change.Key}' must be like faults.1.probability, "
                        + $"and there are {faults.Count} faults."
                );
            }

            faults[number - 1] = [.. faults[number - 1], change with { Key = key }];
        }

        RunSettings settings = RunSettingsTable.Apply(isOnFault[false]);
        settings = settings with { Network = settings.Network with { Faults = [.. faults.Select(FaultTable.Build)] } };
        Setting.Check(settings.Validate, assignments);
        return settings;
    }
}
