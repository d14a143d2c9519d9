using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>
/// A straight line in each node's series, which a forecast lets level off. Its numbers are slope and damping.
/// </summary>
internal sealed record TrendPart : Part
{
    /// <summary>
    /// Its column rises by this much over the rows that are learnt, which makes it about as large as a wave.
    /// </summary>
    private const double RampHeight = 4;

    /// <summary>
    /// Protects against the drift of a random walk, which passes for a trend until it turns: carried on into the latest
    /// fold, a trend must leave no more than this share of the error.
    /// </summary>
    private const double MostLeft = 0.5;

    public override string Label => "trend";

    public override Demand Demand => new("--trend", OfTime);

    public override PartTraits Traits => PartTraits.FollowsTime | PartTraits.IsChosenTwice;

    public override int ColumnCount => 1;

    public override Part? AskedBy(FitOptions options, DataKind? data) => options.Trend == true ? this : null;

    public override bool IsSought(IPartSearch search) => search is { WidensSeries: true, Options.Trend: null };

    public override async Task<ModelParts> ChooseAsync(ModelParts parts, IPartSearch search)
    {
        FoldErrors[] flat = await search.ErrorsAsync(parts.Without(this));
        FoldErrors[] sloped = await search.ErrorsAsync(parts.With(this));
        bool goesOn =
            flat.Length > 1 && sloped.Length == flat.Length && sloped[0].FarAhead < MostLeft * flat[0].FarAhead;
        bool helps = sloped.Zip(flat).All(fold => search.IsClearlyBelow(fold.First.OneStep, fold.Second.OneStep));
        return goesOn && helps ? parts.With(this) : parts.Without(this);
    }

    /// <summary>It is 0 in the middle of the rows that are learnt.</summary>
    public override IEnumerable<double[]> Columns(int rows, int learnt) =>
        [
            [.. Enumerable.Range(0, rows).Select(t => RampHeight * ((double)t / learnt - 0.5))],
        ];

    /// <summary>A trend is trusted to go on for about as long as it has been seen.</summary>
    public override FilterModel Store(FilterModel model, LearntPart learnt)
    {
        double[] rises = Array.ConvertAll(learnt.Factors, node => RampHeight * node[0]);
        return model with
        {
            Offsets = [.. model.Offsets!.Zip(rises, (middle, rise) => middle - rise / 2)],
            Trend = new Trend(Array.ConvertAll(rises, rise => rise / learnt.Samples), Damping: 1 - 1.0 / learnt.Rows),
        };
    }

    public override IEnumerable<FittedPart> StoredIn(FilterModel model) =>
        model.Trend is var (slopes, damping)
            ? [new(this, [.. slopes.Select(double[] (slope) => [slope, damping])])]
            : [];

    public override void AddLevels(double[][] numbers, double[][] levels, long firstRow, int step)
    {
        double damping = numbers[0][1];
        double rowsAhead = damping == 1 ? step : (1 - Math.Pow(damping, step)) / (1 - damping);
        for (int node = 0; node < levels.Length; node++)
        {
            for (int t = 0; t < levels[node].Length; t++)
            {
                levels[node][t] += numbers[node][0] * (firstRow + t + rowsAhead);
            }
        }
    }
}
