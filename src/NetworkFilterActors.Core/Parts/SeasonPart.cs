using NetworkFilterActors.Numerics;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Parts;

/// <summary>
/// A cycle of so many rows in a series, as a sum of harmonics. A node's numbers are the period, and its factors on the
/// cosine and the sine of each harmonic in turn.
/// </summary>
internal sealed record SeasonPart(double Period = 0, int Harmonics = 0) : Part
{
    /// <summary>Without validation, a season gets one harmonic for so many rows.</summary>
    private const int RowsPerHarmonic = 100;

    /// <summary>A period is tried only if the rows hold it this often.</summary>
    private const double LeastCycles = 2;

    private const int MostSeasons = 2;

    /// <summary>More would let a node's season follow its noise.</summary>
    private static readonly int[] HarmonicsToTry = [1, 2, 3, 4, 6, 8];

    public override string Label => FormattableString.Invariant($"season {Period:G6} x{Harmonics}");

    public override Demand Demand => new("--season", OfTime);

    public override PartTraits Traits => PartTraits.FollowsTime;

    public override int ColumnCount => 2 * Harmonics;

    /// <summary>Where outside inputs bring the cycle, a search for one may be asked for, and finds none.</summary>
    public override Demand? DemandOf(FitOptions options, DataKind? data) =>
        options.Season > 0 ? Demand
        : options.FindsSeason ? new("--season auto", OfTime & ~Needs.OwnTime)
        : null;

    /// <summary>Even a given period leaves the harmonics to be chosen.</summary>
    public override bool IsSought(IPartSearch search) =>
        search.Options.Season is { } given ? given > 0 : search.Options.FindsSeason || search.WidensSeries;

    public override Task<ModelParts> ChooseAsync(ModelParts parts, IPartSearch search) =>
        search.Options.Season is { } period ? WithGivenAsync(parts, period, search) : WithFoundAsync(parts, search);

    public override IEnumerable<double[]> Columns(int rows, int learnt)
    {
        double[] waves = new double[ColumnCount];
        double[][] columns = Array.ConvertAll(waves, _ => new double[rows]);
        for (int t = 0; t < rows; t++)
        {
            WriteWaves(Period, t, waves);
            for (int i = 0; i < waves.Length; i++)
            {
                columns[i][t] = waves[i];
            }
        }

        return columns;
    }

    public override FilterModel Store(FilterModel model, LearntPart learnt) =>
        model with
        {
            Seasons = [.. model.Seasons, new Season(Period, learnt.Factors)],
        };

    public override IEnumerable<FittedPart> StoredIn(FilterModel model) =>
        model.Seasons.Select(season => new FittedPart(
            new SeasonPart(season.Period, season.Waves[0].Count / 2),
            [.. season.Waves.Select(double[] (factors) => [season.Period, .. factors])]
        ));

    public override void AddLevels(double[][] numbers, double[][] levels, long firstRow, int step)
    {
        double[] waves = new double[numbers[0].Length - 1];
        for (int t = 0; t < levels[0].Length; t++)
        {
            WriteWaves(period: numbers[0][0], firstRow + t + step, waves);
            for (int node = 0; node < levels.Length; node++)
            {
                levels[node][t] += Simd.Dot(waves, numbers[node].AsSpan(1));
            }
        }
    }

    private static void WriteWaves(double period, long row, Span<double> waves)
    {
        (double sine, double cosine) = double.SinCosPi(2 * (row % period) / period);
        (double Cosine, double Sine) wave = (1, 0);
        for (int i = 0; i < waves.Length; i += 2)
        {
            wave = (wave.Cosine * cosine - wave.Sine * sine, wave.Sine * cosine + wave.Cosine * sine);
            (waves[i], waves[i + 1]) = wave;
        }
    }

    /// <summary>The last rows tell most of the next one, so a season's shape shows far ahead.</summary>
    private static Task<ModelParts> WithBestShapeAsync(ModelParts parts, double period, IPartSearch search) =>
        search.SimplestGoodFarAheadAsync(
            HarmonicsToTry.Where(count => 2 * count <= period).Select(count => parts.And(new SeasonPart(period, count)))
        );

    private static async Task<ModelParts> WithGivenAsync(ModelParts parts, double period, IPartSearch search)
    {
        int rows = search.Samples.FitCount;
        InputException.Require(period <= rows, "season", period, $"at most the {rows} rows that are fitted");
        int harmonics = Math.Clamp(rows / RowsPerHarmonic, 1, Math.Min(HarmonicsToTry[^1], (int)(period / 2)));
        return search.Samples.ValidationCount > 0
            ? await WithBestShapeAsync(parts, period, search)
            : parts.And(new SeasonPart(period, harmonics));
    }

    private static async Task<ModelParts> WithFoundAsync(ModelParts parts, IPartSearch search)
    {
        List<double> periods = await PeriodsAsync(search);
        for (int count = 0; count < MostSeasons; count++)
        {
            List<ModelParts> candidates = [parts];
            foreach (double period in periods)
            {
                ModelParts tried = await WithBestShapeAsync(parts, period, search);
                candidates.AddRange(await HelpsMostlyAsync(tried, parts, search) ? [tried] : []);
            }

            ModelParts best = await search.SimplestGoodFarAheadAsync(candidates);
            if (best == parts)
            {
                break;
            }

            parts = best;
            periods.RemoveAll(parts.All.OfType<SeasonPart>().Last().HasHarmonic);
        }

        return parts;
    }

    /// <summary>Most folds decide, so that one stretch unlike the others, such as a holiday, has no veto.</summary>
    private static async Task<bool> HelpsMostlyAsync(ModelParts with, ModelParts without, IPartSearch search)
    {
        FoldErrors[] before = await search.ErrorsAsync(without);
        FoldErrors[] after = await search.ErrorsAsync(with);
        return 2 * after.Zip(before).Count(fold => fold.First.OneStep < fold.Second.OneStep) > before.Length;
    }

    /// <summary>
    /// Those that the times suggest, then those in the data that drift from all of them by a good part of a cycle.
    /// </summary>
    private static async Task<List<double>> PeriodsAsync(IPartSearch search)
    {
        int rows = search.Samples.FitCount;
        double[] likely =
        [
            .. search.Options.LikelySeasons.Where(period => period >= 2 && LeastCycles * period <= rows),
        ];
        double[] found = await search.PeriodsAsync((period, harmonics) => new SeasonPart(period, harmonics));
        bool IsNew(double period) => likely.All(known => Math.Abs(rows / known - rows / period) > 0.3);
        return [.. likely.Concat(found.Where(IsNew)).Distinct()];
    }

    private bool HasHarmonic(double period) =>
        Enumerable.Range(1, Harmonics).Any(harmonic => Math.Abs(harmonic * period / Period - 1) < 0.01);
}
