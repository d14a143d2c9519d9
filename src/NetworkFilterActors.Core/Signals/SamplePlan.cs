namespace NetworkFilterActors.Signals;

/// <summary>
/// How the samples are divided: those that are fitted, the validation tails among them, and the holdout.
/// </summary>
/// <param name="FitCount">The samples that the final model is fitted on.</param>
/// <param name="HoldoutCount">The samples after them, which are only scored.</param>
/// <param name="ValidationCount">The samples in each validation tail; 0 if nothing is validated.</param>
/// <param name="IsSeries">Whether the samples are steps of a series.</param>
internal sealed record SamplePlan(int FitCount, int HoldoutCount, int ValidationCount, bool IsSeries)
{
    /// <summary>Less would make the choice a matter of chance, and more would starve the trials.</summary>
    private const double DefaultValidation = 0.2;

    /// <summary>A series drifts, so it is validated on earlier tails too.</summary>
    private const int SeriesFolds = 3;

    /// <summary>The training samples of each fold, the one with the last tail first.</summary>
    public IEnumerable<int> FoldTrainingCounts
    {
        get
        {
            for (int fold = 1; ValidationCount > 0 && fold <= (IsSeries ? SeriesFolds : 1); fold++)
            {
                int training = FitCount - fold * ValidationCount;
                if (training >= (fold == 1 ? 1 : ValidationCount))
                {
                    yield return training;
                }
            }
        }
    }

    /// <summary>Where the samples are cut, so that every window is a run of whole segments.</summary>
    public IEnumerable<int> SegmentEnds =>
        FoldTrainingCounts.Append(FitCount).Append(FitCount + HoldoutCount).Distinct().Order();

    public static SamplePlan For(FitOptions options, int fitCount, int holdoutCount, bool isSeries)
    {
        bool validatesByDefault = options.ChoosesModel || (isSeries && options.Starts is null);
        double fraction = options.Validation ?? (validatesByDefault ? DefaultValidation : 0);
        bool hasSomethingToChoose = options.ChoosesModel || options.Method == FitMethod.Newton;
        int validation = fraction > 0 && hasSomethingToChoose ? Math.Max(1, (int)(fitCount * fraction)) : 0;
        return new SamplePlan(fitCount, holdoutCount, validation, isSeries);
    }
}
