using NetworkFilterActors.Actors;
using NetworkFilterActors.Cluster;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Synthesis;
using Serilog;
using static NetworkFilterActors.InputException;

namespace NetworkFilterActors.Cli.Settings;

internal enum EngineKind
{
    Actors,
    Simulated,
    Cluster,
    Direct,
}

/// <summary>Everything that describes one run.</summary>
internal sealed record RunSettings
{
    private readonly EngineKind? _engine;

    public EngineKind Engine
    {
        get => _engine ?? (HasRadio ? EngineKind.Simulated : EngineKind.Actors);
        init => _engine = value;
    }

    public int Repeats { get; init; } = 1;

    /// <summary>How many runs of a sweep go on at once; null for as many as the cores and the memory allow.</summary>
    public int? Jobs { get; init; }

    public bool PrintsWarnings { get; init; } = true;

    public CaseOptions? Generate { get; init; }

    public ProblemFiles Files { get; init; } = new();

    public string? TruthFile { get; init; }

    public string? InitialFile { get; init; }

    public string? RhoFile { get; init; }

    public string? KnownFile { get; init; }

    public string? CapacitiesFile { get; init; }

    public string? NoiseXFile { get; init; }

    public string? NoiseYFile { get; init; }

    /// <summary>What --program was given.</summary>
    public ProgramText? Program { get; init; }

    public FitOptions Fit { get; init; } = new();

    public WatchSettings Watch { get; init; } = new();

    /// <summary>It watches a stream: the user's, or one that is generated after a fit.</summary>
    public bool IsWatch => Watch.Model is not null || Generate?.Change is not null;

    public NetworkOptions Network { get; init; } = new();

    public ClusterOptions Cluster { get; init; } = new();

    public bool HasRadio { get; init; }

    public Radio Radio { get; init; } = new();

    public string? LinksFile { get; init; }

    public double Loss { get; init; }

    public double Duplicate { get; init; }

    public TimeSpan Delay { get; init; }

    public int Crashes { get; init; }

    public bool LogsEvents { get; init; }

    public IEnumerable<string> InputFiles =>
        new[]
        {
            Files.Graph,
            Files.Coordinates,
            Files.X,
            Files.Y,
            Files.Series,
            Files.Ids,
            TruthFile,
            InitialFile,
            RhoFile,
            KnownFile,
            CapacitiesFile,
            NoiseXFile,
            NoiseYFile,
            LinksFile,
        }
            .Concat(Files.Drives)
            .OfType<string>()
            .Select(name => InputFile.Split(name).Path);

    /// <summary>The options with what other settings imply.</summary>
    public FitOptions EffectiveFit => Files.KeepDirections ? Fit with { Shift = ShiftFamily.Directed } : Fit;

    /// <summary>The network with the simple faults added to the listed ones.</summary>
    public NetworkOptions FullNetwork =>
        Network with
        {
            Faults = [.. Network.Faults, .. SimpleFaults()],
            Radio = HasRadio ? Radio : null,
        };

    private bool NeedsMessages =>
        Fit.IsLeaderless
        || LogsEvents
        || LinksFile is not null
        || FullNetwork
            is not { Faults: [], Delivery: Delivery.Reliable, Precision: 64, Coordinator: CoordinatorKind.Fixed };

    /// <summary>
    /// The same run on a network whose faults have healed. Those in values stay, since the work so far rests on them.
    /// </summary>
    public RunSettings Healed() => WithOnly([.. Network.Faults.Where(fault => fault.Type.ChangesValues)]);

    public RunSettings WithOnly(IReadOnlyList<Fault> faults) =>
        this with
        {
            Network = Network with { Faults = faults },
            Loss = 0,
            Duplicate = 0,
            Delay = default,
            Crashes = 0,
        };

    public void Validate()
    {
        RequireWithin("repeats", Repeats, 1, 100_000);
        RequireWithin("jobs", Jobs, 1, 1000);
        RequireWithin("loss", Loss, 0, 1);
        RequireWithin("duplicate", Duplicate, 0, 1);
        RequireWithin("crashes", Crashes, 0, 100_000);
        Generate?.Validate();
        Watch.Options.Validate();
        EffectiveFit.Validate();
        bool keepsShift = !Files.KeepDirections || Fit.Shift is null or ShiftFamily.Directed;
        Require(keepsShift, "shift", $"{Fit.Shift}".ToLowerInvariant(), "directed with --keep-directions");
        NetworkOptions network = FullNetwork;
        network.Validate();
        Compatibility.Require(EffectiveFit, data: null, network.Traits);
        if (
            Generate is not null
            && (Files.Graph ?? Files.Coordinates ?? Files.X ?? Files.Y ?? Files.Series) is not null
        )
        {
            throw new InputException(
                "The data is both generated and loaded from files. Keep one of 'generate' and 'data'."
            );
        }

        if (Engine == EngineKind.Direct && NeedsMessages)
        {
            throw new InputException(
                "The direct engine sends no messages, so it has no faults, events, elections or node programs. "
                    + "Use --engine actors or --engine simulated."
            );
        }

        Require(HasRadio || Radio == new Radio(), "radio", "none", "802.15.4 if any of its constants is set");
        Require(
            !HasRadio || Engine == EngineKind.Simulated,
            "engine",
            DisplayText.Word(Engine),
            "simulated with a radio"
        );
        if (Fit.Method == FitMethod.Program && Program is null)
        {
            throw new InputException(ProgramRules.NoProgram);
        }

        if (Engine == EngineKind.Cluster)
        {
            Cluster.Validate();
        }
    }

    public Engine CreateEngine(TextWriter? events = null, IReadOnlyList<LinkQuality>? links = null, ILogger? log = null)
    {
        NetworkOptions network = FullNetwork with { EventLog = events, Links = links ?? [] };
        return Engine switch
        {
            EngineKind.Actors => new ActorEngine(network),
            EngineKind.Simulated => new SimulatedEngine(network),
            EngineKind.Cluster => new ClusterEngine(
                Cluster with
                {
                    WorkerCommand = OwnCommand(),
                    Listen = Cluster.Listen with { Log = log },
                },
                network
            ),
            _ => new DirectEngine(),
        };
    }

    /// <summary>This program, whether it runs by its own launcher or as 'dotnet nfa.dll'.</summary>
    private static string[] OwnCommand()
    {
        string program = Environment.ProcessPath!;
        bool runsUnderDotnet = Path.GetFileNameWithoutExtension(program) == "dotnet";
        return runsUnderDotnet ? [program, typeof(RunSettings).Assembly.Location] : [program];
    }

    private IEnumerable<Fault> SimpleFaults()
    {
        if (Loss != 0)
        {
            yield return new Fault(FaultKind.Loss) { Probability = Loss };
        }

        if (Duplicate != 0)
        {
            yield return new Fault(FaultKind.Duplicate) { Probability = Duplicate };
        }

        if (Delay != TimeSpan.Zero)
        {
            yield return new Fault(FaultKind.Delay) { Jitter = Delay };
        }

        if (Crashes != 0)
        {
            yield return new Fault(FaultKind.Crash) { Count = Crashes };
        }
    }
}
