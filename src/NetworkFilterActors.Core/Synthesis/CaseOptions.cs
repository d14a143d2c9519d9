namespace NetworkFilterActors.Synthesis;

internal enum GraphKind
{
    Sensor,
    ErdosRenyi,
    BarabasiAlbert,
    StochasticBlock,
    Grid,
    Ring,
    Tree,
}

/// <summary>A synthetic experiment. The defaults are the paper's.</summary>
internal sealed record CaseOptions
{
    public GraphKind Kind { get; init; } = GraphKind.Sensor;

    public int Nodes { get; init; } = 30;

    public int Samples
    {
        get => field < 0 ? (Dynamics is null ? 500 : 5000) : field;
        init => field = Math.Max(0, value);
    } = -1;

    public int Order { get; init; } = 5;

    public ShiftFamily Shift { get; init; } = ShiftFamily.Laplacian;

    /// <summary>Nearest neighbours for a sensor graph, and the mean degree for the other random graphs.</summary>
    public int Degree { get; init; } = 6;

    /// <summary>The communities of a stochastic block graph.</summary>
    public int Blocks { get; init; } = 3;

    /// <summary>The fraction of a stochastic block graph's edges that join different communities.</summary>
    public double Mixing { get; init; } = 0.1;

    /// <summary>Draws the weights log-uniformly over this many decades, in place of the graph's own.</summary>
    public double? Decades { get; init; }

    /// <summary>The fraction of the support's edges whose true weight is zero.</summary>
    public double FalseEdges { get; init; }

    /// <summary>The signal-to-noise ratio of the outputs; null for no noise.</summary>
    public double? SnrDb { get; init; }

    /// <summary>The taps, in place of Gaussian ones with a standard deviation of 3. They set the order.</summary>
    public IReadOnlyList<double>? Taps { get; init; }

    /// <summary>The filter gives the inputs from the outputs.</summary>
    public bool IsInverse { get; init; }

    public bool HasBias { get; init; }

    /// <summary>The nodes' units differ by up to four decades.</summary>
    public bool HasScales { get; init; }

    public int Lags { get; init; } = 1;

    /// <summary>The period of a cycle, in rows. It makes the case a series.</summary>
    public double? Season { get; init; }

    /// <summary>One series, driven by noise, in place of pairs.</summary>
    public bool IsSeries
    {
        get => field || Season is not null;
        init;
    }

    /// <summary>What changes in a stream that follows the samples; null for no stream.</summary>
    public ChangeKind? Change { get; init; }

    /// <summary>A physical network, in place of a filter.</summary>
    public DynamicsOrder? Dynamics { get; init; }

    public int StreamRows { get; init; } = 4000;

    public void Validate()
    {
        InputException.RequireWithin("stream-rows", StreamRows, 4, Limits.Samples);
        bool isPlain =
            this is
            {
                Shift: ShiftFamily.Laplacian,
                Taps: null,
                Lags: 1,
                Season: null,
                Change: null,
                IsInverse: false,
                HasBias: false,
                HasScales: false
            };
        InputException.Require(
            Dynamics is null || isPlain,
            "dynamics",
            "set",
            "used with no other option on the model, and no change"
        );
        InputException.RequireWithin("lags", Lags, 1, Limits.Lags);
        InputException.Require(Season is null or >= 2, "season", Season, "at least 2 rows");
        InputException.Require(
            !IsInverse || (Lags == 1 && !IsSeries),
            "inverse",
            "set",
            "used without lags or a series"
        );
        InputException.Require(
            !IsSeries || (!HasBias && SnrDb is null),
            "series",
            "set",
            "used without bias or snr-db"
        );
        InputException.RequireWithin("nodes", Nodes, 2, Limits.Nodes);
        InputException.RequireWithin("samples", Samples, 1, Limits.Samples);
        InputException.RequireWithin("order", Order, 1, Limits.Order);
        InputException.RequireWithin("degree", Degree, 1);
        InputException.RequireWithin("blocks", Blocks, 1);
        InputException.RequireWithin("mixing", Mixing, 0, 1);
        InputException.RequireWithin("decades", Decades, 0, 12);
        InputException.RequireWithin("false-edges", FalseEdges, 0, 0.9);
        InputException.RequireWithin("snr-db", SnrDb, -100, 400);
        InputException.RequireWithin("The number of taps", Taps?.Count, 2, Limits.Order + 1);
    }
}
