using NetworkFilterActors.Actors;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Cluster.Coordinator;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Cluster;

/// <summary>
/// Where a process listens, and whom it trusts. A null value comes from the environment, or else from
/// config/cluster.conf.
/// </summary>
public sealed record ListenOptions
{
    /// <summary>
    /// The address to listen on. Any but loopback needs <see cref="Certificate"/> or <see cref="Insecure"/>.
    /// </summary>
    public string? Bind { get; init; }

    /// <summary>The address or name by which the others reach this process.</summary>
    public string? Advertise { get; init; }

    /// <summary>The port; 0 takes a free one.</summary>
    public int? Port { get; init; }

    /// <summary>The file that <c>nfa certs</c> made. Only peers that hold the same one can connect.</summary>
    public string? Certificate { get; init; }

    /// <summary>Allows plain TCP beyond loopback.</summary>
    public bool Insecure { get; init; }

    /// <summary>How long to wait for the other side.</summary>
    public TimeSpan? JoinTimeout { get; init; }

    /// <summary>Null for Serilog's shared logger.</summary>
    internal Serilog.ILogger? Log { get; init; }
}

/// <summary>The coordinator's side of a cluster.</summary>
public sealed record ClusterOptions
{
    /// <summary>How many workers to start on this host, as child processes.</summary>
    public int Workers { get; init; }

    /// <summary>
    /// How many workers, children included, must have joined before the fit begins. The default is
    /// <see cref="Workers"/>.
    /// </summary>
    public int? WaitFor { get; init; }

    /// <summary>The program that child workers run, with any arguments that come before <c>worker</c>.</summary>
    public IReadOnlyList<string> WorkerCommand { get; init; } = ["nfa"];

    /// <summary>Where the coordinator listens.</summary>
    public ListenOptions Listen { get; init; } = new();

    /// <summary>Another run follows at the same address, so workers are told to come back.</summary>
    internal bool HasNextRun { get; init; }

    /// <summary>The --program of the workers that are started here.</summary>
    internal string? Program { get; init; }

    internal int Quorum => WaitFor ?? Workers;

    internal void Validate()
    {
        InputException.RequireWithin("workers", Workers, 0, 256);
        InputException.Require(
            Quorum >= 1,
            "The number of workers",
            Quorum,
            "at least 1: give --workers N to start them here, or --wait-for N for others to join"
        );
    }
}

/// <summary>The node actors spread over worker processes, with the coordinator actor in this one.</summary>
/// <param name="cluster">The workers, and where to listen.</param>
/// <param name="network">The links and their faults; null for none.</param>
public sealed class ClusterEngine(ClusterOptions cluster, NetworkOptions? network = null) : Engine
{
    internal override bool HostsNodes => false;

    internal override int BytesPerNode => ActorEngine.BytesPerActor;

    internal override NetworkTraits Traits => network?.Traits ?? default;

    internal override (Findings? Findings, RunStatistics Statistics) Run(Job job, CancellationToken cancellation)
    {
        NetworkOptions options = network ?? new NetworkOptions();
        JobRun run = HostedPrograms.RunOf(job, options, Timing.Processes);
        using var hosted = new ClusterRun(
            run,
            cluster with
            {
                Program = job.WorkerProgram,
            },
            options,
            HostedPrograms.Known()
        );
        return run.Result(hosted.Run(cancellation));
    }
}
