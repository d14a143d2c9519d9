using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Physical;

namespace NetworkFilterActors.Solving.Physical;

/// <summary>
/// The nodes of a physical network, as the coordinator asks them. Each is told its own weights and capacity.
/// </summary>
internal sealed class PhysicalNetwork
{
    /// <summary>The widest window is this share of the rows, so that the stretches stay apart.</summary>
    private const int LeastWindowsInRows = 12;

    /// <summary>A month of average length.</summary>
    private const double SecondsInMonth = 2_629_800;

    private readonly SolverContext _context;
    private readonly Setup _flood;

    public PhysicalNetwork(SolverContext context)
    {
        (_context, Space) = (context, context.Unknowns(ShiftFamily.Laplacian).Layout);
        (int rows, Topology topology) = (context.Samples.FitCount, Space.Topology);
        (Step, TimeUnit) = StepOf(Options);
        Windows = Options.Window / 2 is { } half
            ? [2 * half + 1, Math.Max(3, 4 * half + 1)]
            :
            [
                1,
                .. Enumerable
                    .Range(1, 30)
                    .Select(power => (1 << power) + 1)
                    .TakeWhile(width => width <= rows / LeastWindowsInRows),
            ];
        InputException.Require(Windows[0] <= rows / 2, "window", Options.Window, $"at most half of the {rows} rows");
        double Capacity(int node) => Options.Capacities?.GetValueOrDefault(topology.Name(node)) ?? 0;
        GivenGains =
        [
            .. Enumerable.Range(0, topology.Count).Select(node => Capacity(node) > 0 ? GainOfOne / Capacity(node) : 0),
        ];
        double sums = Enumerable.Range(0, topology.Count).Sum(node => Math.Pow(topology.Degree(node) + 4, 2) / 2);
        Limits.RequireMemory(
            sizeof(double) * sums * Windows.Length * (SmoothingPass.Stretches + 1),
            "Keeping the nodes' sums"
        );
        _flood = new Setup(
            typeof(NodeEquations),
            PassOf(new SmoothingPass(Options.Dynamics!.Value, HasFriction, Windows), context.Coordinator.NoShift)
        );
    }

    public ShiftSpace Space { get; }

    public FitOptions Options => _context.Options;

    /// <summary>The widths that are tried, each about twice the one before.</summary>
    public int[] Windows { get; }

    /// <summary>The time between rows.</summary>
    public double Step { get; }

    /// <summary>What <see cref="Step"/> counts; null if it is not known.</summary>
    public string? TimeUnit { get; }

    /// <summary>By node; 0 where the capacity is learnt.</summary>
    public double[] GivenGains { get; }

    /// <summary>The gain of a node whose capacity is 1.</summary>
    public double GainOfOne => Math.Pow(Step, (int)Options.Dynamics!);

    public bool HasFriction => Options.Leak || Options.Dynamics == DynamicsOrder.SecondOrder;

    public async Task<NodeTerms> TermsAsync(EquationPass question, double[] weights) =>
        new(Space, await RowsAsync(question, weights, GivenGains));

    /// <summary>Null for a node that has no equation.</summary>
    public async Task<NodeOutcome?[]> OutcomesAsync(int window, double[] weights, double[] gains) =>
        Array.ConvertAll(await RowsAsync(new OutcomePass(window, HasFriction), weights, gains), NodeOutcome.Unpack);

    private static (double Step, string? Unit) StepOf(FitOptions options)
    {
        (double Length, string? Unit) shown = options.Clock switch
        {
            { Unit: "seconds" or "local seconds" } clock => (clock.Step, "second"),
            { Unit: "months" } clock => (clock.Step * SecondsInMonth, "second"),
            { Unit: "numbers" } clock => (clock.Step, "unit of the time column"),
            _ => (1, null),
        };
        double? given = options.Step?.TotalSeconds;
        bool differs = shown.Unit == "second" && Math.Abs((given ?? shown.Length) / shown.Length - 1) > 0.02;
        InputException.Require(
            !differs,
            "step",
            $"{given} s",
            $"left out, since the rows' times are {shown.Length} s apart"
        );
        return given is null ? shown : (given.Value, "second");
    }

    private async Task<double[][]> RowsAsync(EquationPass question, double[] weights, double[] gains)
    {
        double[] slots = Array.ConvertAll(Space.Spread(weights), entry => -entry);
        for (int node = 0; node < gains.Length; node++)
        {
            slots[Space.DiagonalSlot(node)] = gains[node];
        }

        return (await _context.Network.RunAsync(PassOf(question, slots) with { Setups = [_flood] })).Rows.Values();
    }

    /// <summary>Every answer goes straight into the weights, so best-effort delivery must not spoil any.</summary>
    private Pass PassOf(PassKind kind, EdgeVector shift) =>
        new(
            new PassSpec(kind, 0, _context.Samples.FitCount)
            {
                Validation = _context.Samples.HoldoutCount,
                IsAudit = true,
            },
            shift
        )
        {
            Mode = PassMode.Samples,
        };
}
