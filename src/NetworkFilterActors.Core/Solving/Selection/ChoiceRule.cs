using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Solving.Selection;

/// <summary>
/// The rule that chooses. Fitted weights must beat the prior clearly, and on every fold. Of the candidates close to the
/// best, the simplest wins.
/// </summary>
/// <param name="isSeries">Whether the samples are steps of a series.</param>
/// <param name="validationRows">The samples in a validation tail.</param>
/// <param name="nodes">The nodes, each of which has that many.</param>
internal sealed class ChoiceRule(bool isSeries, int validationRows, int nodes)
{
    /// <summary>
    /// Early stopping gives up this share of the gain, and at most this fraction of the error, for weights nearer the
    /// prior.
    /// </summary>
    private const double ForgoneShare = 0.15;
    private const double MostForgone = 0.01;

    /// <summary>
    /// A tail of fewer rows shows one spell of a series, and weights that suit it often fail in the next. They must
    /// then gain this much.
    /// </summary>
    private const int ShortTail = 30;
    private const double GainOnShortTails = 0.15;

    /// <summary>
    /// The fraction by which a more complex model must validate better. It shrinks as the validation set grows, and is
    /// wider for a series, whose samples are not independent and whose behaviour drifts.
    /// </summary>
    private double Margin
    {
        get
        {
            double rootOfValues = Math.Sqrt((double)validationRows * nodes);
            return isSeries ? 0.5 / rootOfValues + 0.002 : 0.05 / rootOfValues;
        }
    }

    private double GainOverPrior =>
        isSeries && validationRows < ShortTail ? Math.Max(Margin, GainOnShortTails) : Margin;

    public static Candidate? BestOnPrior(IEnumerable<Candidate> candidates) =>
        candidates.Where(candidate => candidate.KeepsPrior).MinBy(candidate => candidate.Error);

    /// <summary>Of the points along one descent, the first that brings most of the gain.</summary>
    public static Candidate StoppingPoint(Candidate[] path)
    {
        double lowest = path.Min(candidate => candidate.Error);
        double slack = Math.Min(1 + MostForgone, Math.Pow(path[0].Error / lowest, ForgoneShare));
        return path.First(candidate => IsWithin(candidate, lowest * slack));
    }

    public bool IsClearlyBelow(double error, double other) => error * (1 + Margin) < other;

    public Candidate Choose(IReadOnlyList<Candidate> candidates)
    {
        Candidate? prior = BestOnPrior(candidates);
        Candidate[] eligible = [.. candidates.Where(candidate => BeatsPrior(candidate, prior))];
        if (eligible.Length == 0)
        {
            return prior!;
        }

        double bar = eligible.Min(candidate => candidate.Error) * (1 + Margin);
        return eligible.Where(candidate => IsWithin(candidate, bar)).MinBy(Complexity)!;
    }

    /// <summary>Written so that a bar that is NaN, as after an exact fit, excludes nothing.</summary>
    private static bool IsWithin(Candidate candidate, double bar) => !(candidate.Error > bar);

    private static (int Freedom, int Order, double Error) Complexity(Candidate candidate) =>
        (ShiftShape.Of(candidate.Trial.Shift).Rank, candidate.Trial.Order, candidate.Error);

    private bool BeatsPrior(Candidate candidate, Candidate? prior)
    {
        if (candidate.KeepsPrior || prior is null)
        {
            return !candidate.KeepsPrior;
        }

        bool winsClearly = candidate.Error * (1 + GainOverPrior) < prior.Error;
        bool winsEveryFold = candidate.FoldErrors.Zip(prior.FoldErrors).All(fold => fold.First < fold.Second);
        return winsClearly && winsEveryFold;
    }
}
