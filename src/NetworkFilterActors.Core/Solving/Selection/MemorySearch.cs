using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>Chooses the trend, the seasons, the lags and the scaling, one after another, on fixed weights.</summary>
internal sealed class MemorySearch(SolverContext root, FormTrials trials)
{
    /// <summary>More would let a node's season follow its noise.</summary>
    private const int MostHarmonics = 8;

    /// <summary>Without validation, a season gets one harmonic for so many rows.</summary>
    private const int RowsPerHarmonic = 100;

    /// <summary>A period is tried only if the rows hold it this often.</summary>
    private const double LeastCycles = 2;

    /// <summary>
    /// Protects against the drift of a random walk, which passes for a trend until it turns: carried on into the latest
    /// fold, a trend must leave no more than this share of the error.
    /// </summary>
    private const double MostLeftByTrend = 0.5;

    private static readonly int[] LagCounts = [1, 2, 3, 4, 6, 8, 12];
    private static readonly int[] HarmonicCounts = [1, 2, 3, 4, 6, MostHarmonics];

    private FitOptions Options => root.Options;

    private SamplePlan Samples => root.Samples;

    private bool ChoosesLags => Options.Lags is null && (Options.ChoosesLags || (Options.Widen && Samples.IsSeries));

    private bool FindsTrend => Options is { Widen: true, Trend: null } && Samples.IsSeries;

    private bool FindsSeason => Options.Season is null && (Options.FindsSeason || (Options.Widen && Samples.IsSeries));

    /// <summary>Lags come first too, since without them a season would be chosen to stand in for the memory.</summary>
    public async Task<ModelForm> ChooseAsync(ModelForm form)
    {
        if (Options is { Widen: true, ScaleNodes: null } && Samples.IsSeries)
        {
            form = await trials.SimplestGoodAsync([form, form.With(view => view with { IsScaled = true })]);
        }

        form = ChoosesLags ? await WithLagsAsync(form) : form;
        form = FindsTrend ? await WithTrendIfItHelpsAsync(form) : form;
        if (Options.Season is > 0 and var period)
        {
            form = await WithGivenSeasonAsync(form, period);
        }
        else if (FindsSeason)
        {
            form = await WithFoundSeasonsAsync(form);
        }

        // A season can hide a trend, and a slow one can pass for it.
        form = FindsTrend && form.View.HasSeason ? await WithTrendIfItHelpsAsync(form) : form;
        return ChoosesLags && form.View.FollowsTime ? await WithLagsAsync(form) : form;
    }

    public Task<ModelForm> WithLagsAsync(ModelForm form) =>
        trials.SimplestGoodAsync(LagCounts.Select(lags => form.With(view => view with { History = lags - 1 })));

    private static IEnumerable<ModelForm> WithHarmonics(ModelForm form, double period) =>
        HarmonicCounts
            .Where(count => count <= PeriodFinder.MostHarmonics(period))
            .Select(count => Adding(form, new Cycle(period, count)));

    private static bool IsHarmonic(double period, Cycle season) =>
        Enumerable.Range(1, season.Harmonics).Any(harmonic => Math.Abs(harmonic * period / season.Period - 1) < 0.01);

    private static ModelForm Adding(ModelForm form, Cycle season) =>
        form.With(view => view.HasSeason ? view with { SecondSeason = season } : view with { Season = season });

    /// <summary>
    /// Most folds decide, so that one stretch unlike the others, such as a weekend or a holiday, has no veto.
    /// </summary>
    private async Task<bool> HelpsMostlyAsync(ModelForm form, ModelForm without)
    {
        FoldErrors[] before = await trials.QuickErrorsAsync(without);
        FoldErrors[] after = await trials.QuickErrorsAsync(form);
        return 2 * after.Zip(before).Count(fold => fold.First.OneStep < fold.Second.OneStep) > before.Length;
    }

    /// <summary>
    /// The last rows tell most of the next one, so a season's shape shows far ahead. The latest fold judges it, since
    /// it alone is forecast from earlier rows only.
    /// </summary>
    private Task<ModelForm> WithBestSeasonAsync(IEnumerable<ModelForm> forms) =>
        trials.SimplestGoodAsync(forms, folds => folds[0].FarAhead, mostMisses: int.MaxValue);

    private async Task<ModelForm> WithTrendIfItHelpsAsync(ModelForm form)
    {
        ModelForm flat = form.With(view => view with { HasTrend = false });
        ModelForm sloped = form.With(view => view with { HasTrend = true });
        FoldErrors[] before = await trials.QuickErrorsAsync(flat);
        FoldErrors[] after = await trials.QuickErrorsAsync(sloped);
        bool goesOn =
            before.Length > 1
            && after.Length == before.Length
            && after[0].FarAhead < MostLeftByTrend * before[0].FarAhead;
        return
            goesOn && after.Zip(before).All(fold => trials.Rule.IsClearlyBelow(fold.First.OneStep, fold.Second.OneStep))
            ? sloped
            : flat;
    }

    private async Task<ModelForm> WithGivenSeasonAsync(ModelForm form, double period)
    {
        InputException.Require(
            period <= Samples.FitCount,
            "season",
            period,
            $"at most the {Samples.FitCount} rows that are fitted"
        );
        int most = Math.Min(MostHarmonics, PeriodFinder.MostHarmonics(period));
        return Samples.ValidationCount > 0
            ? await WithBestSeasonAsync(WithHarmonics(form, period))
            : Adding(form, new Cycle(period, Math.Clamp(Samples.FitCount / RowsPerHarmonic, 1, most)));
    }

    private async Task<ModelForm> WithFoundSeasonsAsync(ModelForm form)
    {
        List<double> periods = await PeriodsAsync();
        for (int season = 0; season < 2; season++)
        {
            List<ModelForm> seasonal = [];
            foreach (double period in periods)
            {
                ModelForm tried = await WithBestSeasonAsync(WithHarmonics(form, period));
                if (await HelpsMostlyAsync(tried, form))
                {
                    seasonal.Add(tried);
                }
            }

            ModelForm best = await WithBestSeasonAsync([form, .. seasonal]);
            if (best == form)
            {
                break;
            }

            form = best;
            Cycle taken = form.View.Seasons.Last();
            periods.RemoveAll(period => IsHarmonic(period, taken));
        }

        return form;
    }

    /// <summary>
    /// Those that the times suggest, then those in the data that drift from all of them by a good part of a cycle.
    /// </summary>
    private async Task<List<double>> PeriodsAsync()
    {
        double[] likely =
        [
            .. Options.LikelySeasons.Where(period => period >= 2 && LeastCycles * period <= Samples.FitCount),
        ];
        var finder = new PeriodFinder(root, Samples.FitCount);
        double[] found = await root.RememberNumbersAsync("periods", finder.FindAsync);
        bool IsNew(double period) =>
            likely.All(known => Math.Abs(Samples.FitCount / known - Samples.FitCount / period) > 0.3);
        return [.. likely.Concat(found.Where(IsNew)).Distinct()];
    }
}
