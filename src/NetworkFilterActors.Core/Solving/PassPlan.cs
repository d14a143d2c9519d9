using NetworkFilterActors.Graphs;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving;

/// <summary>
/// Which orders run as condensed passes, and why. It depends on the graph, the samples and the options alone.
/// </summary>
internal sealed class PassPlan
{
    /// <summary>The costs are compared over a fit of this many evaluations of the cost and its gradient.</summary>
    private const int Evaluations = 60;

    /// <summary>
    /// A multiply-add of the flood works within the cache, and takes about this share of one in a pass.
    /// </summary>
    private const double FloodWeight = 0.5;

    /// <summary>Moving a number to its place in another ball takes about as long as this many multiply-adds.</summary>
    private const double AlignWeight = 8;

    /// <summary>Protects the checks from a flood whose factors would not fit in the cache.</summary>
    private const int LargestCheckedBall = 500;

    /// <summary>The search for the order goes at least this far, unless it finds an exact fit.</summary>
    private const int LeastOrderSearched = 3;

    private readonly GraphSize _size;
    private readonly Func<int, int, BallSizes?> _measure;
    private readonly FitOptions _options;
    private readonly SamplePlan _samples;
    private readonly Dictionary<int, BallSizes?> _balls = [];
    private readonly Dictionary<int, (bool Condenses, string Reason)> _choices = [];
    private readonly (bool Condenses, string Reason)? _fixed;

    public PassPlan(Topology topology, FitOptions options, SamplePlan samples, bool isBestEffort)
        : this(topology.Size, (radius, most) => BallSizes.Of(topology, radius, most), options, samples, isBestEffort)
    { }

    /// <summary>For a leader, which knows no topology but is told <see cref="BallsThatMatter"/>.</summary>
    public PassPlan(GraphSize size, BallSizes[] balls, FitOptions options, SamplePlan samples)
        : this(size, (radius, _) => balls.ElementAtOrDefault(radius - 1), options, samples, isBestEffort: false) { }

    private PassPlan(
        GraphSize size,
        Func<int, int, BallSizes?> measure,
        FitOptions options,
        SamplePlan samples,
        bool isBestEffort
    )
    {
        _size = size;
        _measure = measure;
        _options = options;
        _samples = samples;
        _fixed = options switch
        {
            { Passes: { } asked } => (asked == PassMode.Condensed, "that was asked for"),
            { Method: FitMethod.Paper } => (false, "the paper's method is defined on the samples"),
            _ when isBestEffort => (false, "best-effort delivery is meant to act on the samples"),
            _ => null,
        };
    }

    /// <summary>How far the first flood goes.</summary>
    public int FirstRadius =>
        _options.Order
        ?? Enumerable.Range(1, Math.Min(LeastOrderSearched, _options.MaxOrder)).TakeWhile(Condenses).LastOrDefault();

    public bool HasFixedOrder => _options.Order is not null;

    private int SampleCount => _samples.FitCount + _samples.HoldoutCount;

    /// <summary>Order 0 has no hops, and so nothing to save.</summary>
    public bool Condenses(int order) => order > 0 && Choice(_options.Order ?? order).Condenses;

    /// <summary>
    /// The balls of each radius from 1, as far as the choice of passes or the checks may look at them.
    /// </summary>
    public BallSizes[] BallsThatMatter()
    {
        int most = _fixed is { Condenses: true } ? int.MaxValue : Math.Max(SampleCount / 4, LargestCheckedBall);
        return
        [
            .. Enumerable
                .Range(1, _options.Order ?? _options.MaxOrder)
                .Select(radius => Balls(radius, most))
                .TakeWhile(balls => balls is not null)!,
        ];
    }

    /// <summary>False if the user, the method or the delivery keeps the passes on the samples.</summary>
    public bool MayFlood => _fixed is not { Condenses: false };

    /// <summary>The balls of an order, if it is condensed or a flood for it would fit in memory.</summary>
    public BallSizes? AffordableBalls(int order) =>
        Condenses(order) || double.IsFinite(FloodWork(order)) ? Balls(order) : null;

    /// <summary>At most how many nodes a ball has. A leader is not told of balls that are too large to be chosen.
    /// </summary>
    public int Reach(int order) => Balls(order)?.Largest ?? _size.Nodes;

    /// <summary>
    /// The work of a flood for an order that is not condensed; infinite if it would be large beside the samples.
    /// </summary>
    public double FloodWork(int order)
    {
        // Keeps a check that nobody asked for from taking more than 240 MB.
        const double MostNumbers = 3e7;

        // Naming a member to a neighbour takes about as long as this many multiply-adds.
        const double SurveyWeight = 300;
        bool mayFit = (double)_size.Slots * Condenser.ChunkLength(_size.Nodes) <= MostNumbers;
        return mayFit && Balls(order, LargestCheckedBall) is { } balls && StoredNumbers(order) <= MostNumbers
            ? FloodWeight * SampleCount * balls.Squares + SurveyWeight * balls.OverLinks
            : double.PositiveInfinity;
    }

    /// <summary>
    /// The multiply-adds of one evaluation of the cost and its gradient on so many samples, as it will run.
    /// </summary>
    public double Work(int order, int samples) => Condenses(order) ? CondensedWork(order) : SampleWork(order, samples);

    public double SampleWork(int order, int samples) => 4.0 * order * _size.Slots * samples;

    /// <summary>The numbers that all nodes hold for a flood of this radius: their factors, and one chunk.</summary>
    public double StoredNumbers(int radius)
    {
        BallSizes balls = Balls(radius)!;
        int factors = 2 * _samples.SegmentEnds.Count() - 1;
        return factors * (balls.Squares / 2 + 4 * balls.Sum) + Condenser.ChunkLength(_size.Nodes) * balls.Sum;
    }

    /// <summary>What ran at the model's order.</summary>
    public PassChoice Describe(int order)
    {
        (bool condenses, string reason) = Choice(_options.Order ?? order);
        int[] tried = [.. _choices.Keys.Order()];
        int[] others = [.. tried.Where(other => _choices[other].Condenses != condenses)];
        string rest =
            others.Length == 0
                ? ""
                : $"; from order {tried.First(other => !_choices[other].Condenses)} up, the search shifted samples";
        return new PassChoice(condenses ? PassMode.Condensed : PassMode.Samples, reason + rest);
    }

    private (bool Condenses, string Reason) Choice(int order) =>
        _choices.GetOrAdd(order, () => _fixed ?? Estimate(order));

    /// <summary>Null if a ball has more than so many nodes.</summary>
    private BallSizes? Balls(int radius, int most = int.MaxValue)
    {
        if (!_balls.TryGetValue(radius, out BallSizes? balls) || balls is null)
        {
            balls = _measure(radius, most);
            _balls[radius] = balls;
        }

        return balls?.Largest <= most ? balls : null;
    }

    private (bool Condenses, string Reason) Estimate(int order)
    {
        if (Balls(order, most: SampleCount / 4) is not { } balls)
        {
            return (
                false,
                $"{SampleCount} samples are few beside the nodes within {Plural.Of(order, "hop")} of some node"
            );
        }

        double onSamples = Evaluations * SampleWork(order, _samples.FitCount);
        double condensed = FloodWeight * SampleCount * balls.Squares + Evaluations * CondensedWork(order);
        return (
            condensed < onSamples,
            $"condensing was estimated at {condensed / onSamples:G2} times the work of shifting the samples"
        );
    }

    /// <summary>Each order's response is multiplied by the factor, and crosses every link forward and back.</summary>
    private double CondensedWork(int order) =>
        2 * Balls(order)!.Squares
        + Enumerable.Range(1, order).Sum(k => Balls(k)!.Squares + 2 * AlignWeight * Balls(k)!.OverLinks);
}
