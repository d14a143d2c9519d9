using NetworkFilterActors.Actors;
using NetworkFilterActors.Cluster;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>Every setting of a run.</summary>
internal static class RunSettingsTable
{
    private enum DecimalMark
    {
        Point,
        Comma,
    }

    public static IReadOnlyList<Setting<RunSettings>> All { get; } =
    [
        Data(
            "graph",
            "FILE",
            "The support: an edge list, a matrix, GraphML, JSON, .mtx, .npy, .npz, .mat or .xlsx.",
            (o, v) => o with { Graph = v.File() }
        ),
        Data("x", "FILE", "The input signals. FILE:NAME picks a variable or sheet.", (o, v) => o with { X = v.File() }),
        Data("y", "FILE", "The output signals.", (o, v) => o with { Y = v.File() }),
        Data(
            "series",
            "FILE",
            "One series, in place of x and y: fits x(t) to x(t+1) about the training means.",
            (o, v) => o with { Series = v.File() }
        ),
        Data(
            "coordinates",
            "FILE",
            "Node positions, for the plots. Without a graph, nearest neighbours are the support.",
            (o, v) => o with { Coordinates = v.File() }
        ),
        Data("neighbours", "N", "How many nearest neighbours. Default 6.", (o, v) => o with { Neighbours = v.Whole() }),
        Reading(
            "layout",
            "columns|rows|records",
            "Where the nodes are in the signals, if the file does not show it.",
            (o, v) => o with { Layout = v.Optional(x => x.Choice<SignalLayout>()) }
        ),
        Reading("graph-layout", "edges|matrix", "What a graph table holds, if the file does not show it.", (o, v) =>
            o with
            {
                GraphLayout = v.Optional(x => x.Choice<GraphLayout>()),
            }
        ),
        Reading("header", Setting.SwitchHint, "Whether the signals' first row of numbers is node ids.", (o, v) =>
            o with
            {
                Header = v.Optional(x => x.YesOrNo()),
            }
        ),
        Reading("decimal", "point|comma", "The decimal mark, if the file does not show it.", (o, v) =>
            o with
            {
                DecimalComma = v.Choice<DecimalMark>() == DecimalMark.Comma,
            }
        ),
        new("data.truth", "FILE", "True weights to compare with: a weighted graph or a model.", (o, v) =>
            o with
            {
                TruthFile = v.File(),
            }
        ),
        Generate(
            "graph",
            "KIND",
            "sensor (default), erdos-renyi, barabasi-albert, stochastic-block, grid, ring or tree.",
            (o, v) => o with { Kind = v.Choice<GraphKind>() }
        ),
        Generate("nodes", "N", "Default 30.", (o, v) => o with { Nodes = v.Whole() }),
        Generate("samples", "T", "Default 500.", (o, v) => o with { Samples = v.Whole() }),
        Generate("order", "K", "The order of random taps. Default 5.", (o, v) => o with { Order = v.Whole() }),
        Generate("shift", "FAMILY", "adjacency, laplacian (default) or symmetric.", (o, v) =>
            o with
            {
                Shift = v.Choice<ShiftFamily>(),
            }
        ),
        Generate("taps", "h0,h1,...", "The taps, in place of random ones.", (o, v) =>
            o with
            {
                Taps = v.List(x => x.Number()),
            }
        ),
        Generate("snr-db", "DB", "Adds Gaussian noise to the outputs at this signal-to-noise ratio.", (o, v) =>
            o with
            {
                SnrDb = v.Optional(x => x.Number()),
            }
        ),
        Generate(
            "degree",
            "N",
            "Nearest neighbours of a sensor graph, or the mean degree of a random one. Default 6.",
            (o, v) => o with { Degree = v.Whole() }
        ),
        Generate("blocks", "N", "The communities of a stochastic block graph. Default 3.", (o, v) =>
            o with
            {
                Blocks = v.Whole(),
            }
        ),
        Generate("mixing", "P", "The share of its edges between communities. Default 0.1.", (o, v) =>
            o with
            {
                Mixing = v.Number(),
            }
        ),
        Generate("decades", "D", "Spreads the weights log-uniformly over this many decades.", (o, v) =>
            o with
            {
                Decades = v.Optional(x => x.Number()),
            }
        ),
        Generate("false-edges", "P", "The share of the support whose true weight is 0.", (o, v) =>
            o with
            {
                FalseEdges = v.Number(),
            }
        ),
        Solver("order", "K|auto", "The filter order. Default auto.", (o, v) =>
            o with
            {
                Order = v.Optional(x => x.Whole()),
            }
        ),
        Solver("shift", "FAMILY", "adjacency, laplacian, symmetric or auto (default).", (o, v) =>
            o with
            {
                Shift = v.Optional(x => x.Choice<ShiftFamily>()),
            }
        ),
        Solver("method", "newton|paper", "The solver. Default newton.", (o, v) =>
            o with
            {
                Method = v.Choice<FitMethod>(),
            }
        ),
        Solver("max-order", "K", "The highest order that auto tries. Default 8.", (o, v) =>
            o with
            {
                MaxOrder = v.Whole(),
            }
        ),
        Solver("max-iterations", "N", "Weight steps for each start. Default 500, or 200 for paper.", (o, v) =>
            o with
            {
                MaxIterations = v.Optional(x => x.Whole()),
            }
        ),
        Solver("target-nmse", "V", "Stop once the training NMSE is at most this.", (o, v) =>
            o with
            {
                TargetNmse = v.Optional(x => x.Number()),
            }
        ),
        Solver("tolerance", "V", "The relative decrease below which a start has converged. Default 1e-7.", (o, v) =>
            o with
            {
                Tolerance = v.Number(),
            }
        ),
        Solver("holdout", "P", "The share of the rows, at the end, that is only scored. Default 0.", (o, v) =>
            o with
            {
                Holdout = v.Number(),
            }
        ),
        Solver(
            "validation",
            "P",
            "The share that chooses the model and when to stop. Default 0.2 for auto or a series; 0 turns it off.",
            (o, v) => o with { Validation = v.Optional(x => x.Number()) }
        ),
        Solver("l1", "V", "A penalty that drives weak edges to 0, in units of NMSE. Default 0.", (o, v) =>
            o with
            {
                L1 = v.Number(),
            }
        ),
        Solver("starts", "LIST", "Any of A, L, candidates, commutation, raise, unit, random, given.", (o, v) =>
            o with
            {
                Starts = v.List(Start),
            }
        ),
        Solver("random-starts", "N", "How many seeded random starts.", (o, v) =>
            o with
            {
                RandomStarts = v.Optional(x => x.Whole()),
            }
        ),
        Solver("rho", "V", "The paper's first trust radius, for weights of mean 1. Default 0.2.", (o, v) =>
            o with
            {
                Rho = v.Number(),
            }
        ),
        Solver("rho-decay", "V", "Its factor per inner step. Default 0.9.", (o, v) => o with { RhoDecay = v.Number() }),
        Solver("inner-iterations", "N", "The paper's weight steps between two tap fits. Default 5.", (o, v) =>
            o with
            {
                InnerIterations = v.Whole(),
            }
        ),
        new("solver.rho-edges", "FILE", "A weighted graph: a factor on the trust radius for each edge.", (o, v) =>
            o with
            {
                RhoFile = v.File(),
            }
        ),
        new("solver.initial", "FILE", "Your own start: a weighted graph or a model.", (o, v) =>
            o with
            {
                InitialFile = v.File(),
            }
        ),
        new("seed", "N", "Seeds every random choice. Default 0.", (o, v) =>
            o with
            {
                Fit = o.Fit with { Seed = v.Whole() },
            }
        ),
        new("repeats", "N", "Runs per case, on consecutive seeds. Default 1.", (o, v) =>
            o with
            {
                Repeats = v.Whole(),
            }
        ),
        new("engine", "ENGINE", "actors (default), simulated, cluster or direct.", (o, v) =>
            o with
            {
                Engine = v.Choice<EngineKind>(),
            }
        ),
        new("network.loss", "P", "Lose each message with this probability.", (o, v) => o with { Loss = v.Number() }),
        new("network.duplicate", "P", "Deliver each message twice with this probability.", (o, v) =>
            o with
            {
                Duplicate = v.Number(),
            }
        ),
        new(
            "network.delay",
            "TIME",
            "Delay each message at random by up to this, such as 5ms, which reorders them.",
            (o, v) => o with { Delay = v.Duration() }
        ),
        new("network.crashes", "N", "Crash this many node actors.", (o, v) => o with { Crashes = v.Whole() }),
        new("network.events", Setting.SwitchHint, "Write every message and fault to events.jsonl.", (o, v) =>
            o with
            {
                LogsEvents = v.YesOrNo(),
            }
        ),
        Network("delivery", "MODE", "reliable (default) or best-effort.", (o, v) =>
            o with
            {
                Delivery = v.Choice<Delivery>(),
            }
        ),
        Network("coordinator-links", "star|tree", "How the coordinator reaches the nodes. Default star.", (o, v) =>
            o with
            {
                CoordinatorLinks = v.Choice<CoordinatorLinks>(),
            }
        ),
        Network("latency", "TIME", "Each link's delay. Default 1ms when simulated, and else 0.", (o, v) =>
            o with
            {
                Latency = v.Optional(x => x.Duration()),
            }
        ),
        Network("jitter", "TIME", "A random addition to it.", (o, v) => o with { Jitter = v.Duration() }),
        Network("bandwidth", "RATE", "Each link's rate, such as 250kbit/s.", (o, v) =>
            o with
            {
                Bandwidth = v.Optional(x => x.BitsPerSecond()),
            }
        ),
        Network("compute-time", "TIME", "A node's time per hop.", (o, v) => o with { ComputeTime = v.Duration() }),
        Network("bits", "B", "With best-effort, round neighbour values to this many bits.", (o, v) =>
            o with
            {
                Bits = v.Optional(x => x.Whole()),
            }
        ),
        Network("resend-after", "TIME", "How long a node waits before it asks again. Default auto.", (o, v) =>
            o with
            {
                ResendAfter = v.Optional(x => x.Duration()),
            }
        ),
        Network("hop-deadline", "TIME", "With best-effort, the time allowed per hop. Default auto.", (o, v) =>
            o with
            {
                HopDeadline = v.Optional(x => x.Duration()),
            }
        ),
        Network(
            "deadline",
            "TIME",
            "Give up, with exit 3, when one pass takes this long. Default auto: 30s or more.",
            (o, v) => o with { Deadline = v.Optional(x => x.Duration()) }
        ),
        Cluster("workers", "N", "With the cluster engine, start this many workers on this host.", (o, v) =>
            o with
            {
                Workers = v.Whole(),
            }
        ),
        Cluster("wait-for", "N", "Begin when this many workers have joined. Default: the ones started here.", (o, v) =>
            o with
            {
                WaitFor = v.Optional(x => x.Whole()),
            }
        ),
        Listen("bind", "IP", "The address to listen on. Default 127.0.0.1.", (o, v) => o with { Bind = v.Text() }),
        Listen("advertise", "HOST", "The name or address by which the others reach this process.", (o, v) =>
            o with
            {
                Advertise = v.Text(),
            }
        ),
        Listen("port", "N", "The port to listen on. Default: any free one.", (o, v) =>
            o with
            {
                Port = v.Optional(x => x.Whole()),
            }
        ),
        Listen("certificate", "PATH", "The file or folder from 'nfa certs'. Turns on mutual TLS.", (o, v) =>
            o with
            {
                Certificate = v.File(),
            }
        ),
        Listen("insecure", Setting.SwitchHint, "Allow plain TCP beyond loopback.", (o, v) =>
            o with
            {
                Insecure = v.YesOrNo(),
            }
        ),
        Listen("join-timeout", "TIME", "How long to wait for the other side. Default 120s.", (o, v) =>
            o with
            {
                JoinTimeout = v.Optional(x => x.Duration()),
            }
        ),
    ];

    public static RunSettings Apply(IEnumerable<Assignment> assignments) =>
        assignments.Aggregate(new RunSettings(), All.Apply);

    private static StartKind Start(Assignment item) =>
        item.Text() switch
        {
            "A" or "a" => StartKind.Adjacency,
            "L" or "l" => StartKind.Laplacian,
            _ => item.Choice<StartKind>(),
        };

    private static Setting<RunSettings> Data(
        string key,
        string hint,
        string help,
        Func<ProblemFiles, Assignment, ProblemFiles> apply
    ) => new($"data.{key}", hint, help, (o, v) => o with { Files = apply(o.Files, v) });

    private static Setting<RunSettings> Reading(
        string key,
        string hint,
        string help,
        Func<ReadOptions, Assignment, ReadOptions> apply
    ) =>
        new($"data.{key}", hint, help, (o, v) =>
            o with
            {
                Files = o.Files with { Options = apply(o.Files.Options, v) },
            }
        );

    private static Setting<RunSettings> Generate(
        string key,
        string hint,
        string help,
        Func<CaseOptions, Assignment, CaseOptions> apply
    ) => new($"generate.{key}", hint, help, (o, v) => o with { Generate = apply(o.Generate ?? new CaseOptions(), v) });

    private static Setting<RunSettings> Solver(
        string key,
        string hint,
        string help,
        Func<FitOptions, Assignment, FitOptions> apply
    ) => new($"solver.{key}", hint, help, (o, v) => o with { Fit = apply(o.Fit, v) });

    private static Setting<RunSettings> Network(
        string key,
        string hint,
        string help,
        Func<NetworkOptions, Assignment, NetworkOptions> apply
    ) => new($"network.{key}", hint, help, (o, v) => o with { Network = apply(o.Network, v) });

    private static Setting<RunSettings> Cluster(
        string key,
        string hint,
        string help,
        Func<ClusterOptions, Assignment, ClusterOptions> apply
    ) => new($"cluster.{key}", hint, help, (o, v) => o with { Cluster = apply(o.Cluster, v) });

    private static Setting<RunSettings> Listen(
        string key,
        string hint,
        string help,
        Func<ListenOptions, Assignment, ListenOptions> apply
    ) =>
        new($"cluster.{key}", hint, help, (o, v) =>
            o with
            {
                Cluster = o.Cluster with { Listen = apply(o.Cluster.Listen, v) },
            }
        );
}
