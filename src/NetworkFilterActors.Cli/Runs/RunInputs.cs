using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Graphs;
using NetworkFilterActors.Formats.Joining;
using NetworkFilterActors.Formats.Times;
using NetworkFilterActors.Stages;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>A run's problem and options, loaded or generated, with whatever is known about it beside.</summary>
internal sealed record RunInputs(
    Problem Problem,
    FitOptions Options,
    double[][]? Positions,
    IReadOnlyList<string> Notes,
    IReadOnlyList<string> Warnings
)
{
    /// <summary>The outputs' labels, if they have any.</summary>
    public IReadOnlyList<string>? Times { get; init; }

    public SeriesCalendar? Calendar { get; init; }

    public IReadOnlyList<LinkQuality> Links { get; init; } = [];

    public static RunInputs Of(RunSettings settings)
    {
        RunInputs inputs = settings.Generate is { } shape ? Generate(settings, shape) : Load(settings);
        Graph graph = inputs.Problem.Graph;
        Dictionary<string, GraphData> read = [];
        GraphData Read(string file) =>
            read.TryGetValue(file, out GraphData? known)
                ? known
                : read[file] = ReadWeights(file, graph, settings.Files.Options);
        double[]? WeightsIn(string? file, double absent) =>
            file is null ? null : Join.WeightsOn(graph, Read(file), file, absent);
        WeightedEdge[]? ArcsIn(string? file) => file is null ? null : Join.ArcsOn(graph, Read(file), file);

        Deviation? DeviationIn(string? file) =>
            file is null ? null : Deviation.ByNode(NodeNumbers.Read(file, graph.Nodes, settings.Files.Options));
        bool lacksWeights = settings.KnownFile is { } known && Read(known).Weights is null;
        string[] doubts = lacksWeights
            ? [$"{settings.KnownFile} has no weight other than 1, so its edges are taken to weigh 1."]
            : [];
        (LinkQuality[] links, string[] unlisted) = LinksOf(settings, graph);
        return inputs with
        {
            Links = links,
            Problem = ArcsIn(settings.TruthFile) is { } truth
                ? inputs.Problem.With(TrueWeights.Listed(truth, graph))
                : inputs.Problem,
            Options = inputs.Options with
            {
                InitialWeights = WeightsIn(settings.InitialFile, absent: 0),
                RhoPerEdge = WeightsIn(settings.RhoFile, absent: 1),
                KnownWeights = ArcsIn(settings.KnownFile),
                Capacities = settings.CapacitiesFile is { } capacities
                    ? CapacitiesFile.Read(capacities, graph.Nodes, settings.Files.Options)
                    : null,
                NoiseX = DeviationIn(settings.NoiseXFile) ?? inputs.Options.NoiseX,
                NoiseY = DeviationIn(settings.NoiseYFile) ?? inputs.Options.NoiseY,
                LikelySeasons = inputs.Calendar?.LikelySeasons ?? [],
                Clock = inputs.Calendar?.Clock,
            },

            // This comes last, when every file of weights has been read.
            Warnings = [.. inputs.Warnings.Concat(doubts).Concat(unlisted).Union(read.SelectMany(WarningsOnWeights))],
        };
    }

    /// <summary>Directions are what such a file is for, so they get no warning.</summary>
    private static IEnumerable<string> WarningsOnWeights(KeyValuePair<string, GraphData> file) =>
        from warning in file.Value.Findings.Warnings
        where warning != file.Value.WarningOnDirections
        select $"{Path.GetFileName(file.Key)}: {warning}";

    /// <summary>A measured table leaves out what it never heard, but here what is left out works perfectly.</summary>
    public static (LinkQuality[] Links, string[] Warnings) LinksOf(RunSettings settings, Graph graph)
    {
        if (settings.LinksFile is not { } file)
        {
            return ([], []);
        }

        WeightedEdge[] listed = LinksFile.Read(file, graph);
        int directions = 2 * graph.Edges.Count;
        int lacking = directions - listed.Count(link => graph.IndexOfEdge(link.Source, link.Target) >= 0);
        string warning =
            $"{Path.GetFileName(file)} lacks {lacking:N0} of the {directions:N0} directions of the edges. Those are "
            + "taken to deliver everything. Give each direction a row, with 0 for one that delivers nothing.";
        return (
            Array.ConvertAll(listed, link => new LinkQuality(
                graph.Nodes[link.Source],
                graph.Nodes[link.Target],
                link.Weight
            )),
            lacking > 0 ? [warning] : []
        );
    }

    private static RunInputs Generate(RunSettings settings, CaseOptions shape)
    {
        long edges = (long)shape.Nodes * Math.Min(shape.Degree, shape.Nodes) / 2;
        Engine engine = settings.CreateEngine(null);
        MemoryNeeds.AtLeast(shape.Nodes, edges, shape.Samples, engine).Require(shape.Nodes, shape.Samples, engine);
        SyntheticCase generated = SyntheticCase.Generate(shape, settings.Fit.Seed);
        return new RunInputs(generated.Problem.WithTruth(generated.Truth), settings.Fit, generated.Positions, [], []);
    }

    private static RunInputs Load(RunSettings settings)
    {
        // A cluster's coordinator only passes the signals on.
        const int MostCellsOnCoordinator = 1 << 20;
        ReadOptions reading = settings.Files.Options;
        reading =
            settings.Engine == EngineKind.Cluster ? reading with { MostHeldCells = MostCellsOnCoordinator } : reading;
        LoadedProblem loaded = (settings.Files with { Options = reading }).Load();
        return new RunInputs(
            loaded.Problem,
            settings.EffectiveFit,
            loaded.PositionsOnMap,
            loaded.Notes,
            loaded.Warnings
        )
        {
            Times = loaded.Times,
            Calendar = loaded.Calendar,
        };
    }

    private static GraphData ReadWeights(string file, Graph graph, ReadOptions options) =>
        GraphFile.Read(file, options with { GraphLayout = null, Ends = null }, new NodeNames(graph.Nodes));
}
