using NetworkFilterActors.Parts;

namespace NetworkFilterActors.Solving.Checking;

/// <summary>What to try after a verdict. It names only options that can go with the user's own.</summary>
internal sealed class Advice(FitPlan plan)
{
    private FitOptions Options => plan.Options;
    private bool IsSeries => plan.Data.Kind.IsSeries;
    private string? Lags =>
        Options.ChoosesLags ? null : If("--lags auto", Options with { ChoosesLags = true, Lags = null });
    private string? Widen => Options.Widen ? null : If("--widen", Options with { Widen = true });
    private string? MoreStarts => Options.RandomStarts >= 20 ? null : "--random-starts 20 against a local minimum";

    public string ForOffsets =>
        IsSeries
            ? Try("The level of the series seems to shift.", Widen)
            : Try(
                "The outputs seem to have offsets.",
                Options.Bias == true ? null : If("--bias", Options with { Bias = true }),
                Widen
            );

    public string ForOutOfStep =>
        Try("Check whether X and Y are a row apart, or the outputs depend on earlier inputs.", Lags);

    public string ForMemory =>
        IsSeries
            ? Try(
                "What pushes the series belongs in a --drive.",
                Lags,
                Options is { FindsSeason: false, Season: null or 0 }
                    ? If("--season auto", Options with { FindsSeason = true })
                    : null
            )
            : Try("An input may not be measured. If the noise itself is slow, the weights may still be right.", Lags);

    public static Verdict OnLateTerms(int rows) =>
        new(
            VerdictKind.Doubtful,
            $"a drive acts about {Plural.Of(rows, "row")} later than it is recorded",
            "Move its values down by that many rows, and fit again."
        );

    public string ForMisfit(StopReason stop) =>
        (stop, Options) switch
        {
            (_, { Method: FitMethod.Paper }) => "Try --method newton.",
            (StopReason.TargetReached, _) => "Try a lower --target-nmse.",
            (_, { L1: > 0 }) => "Try a lower --l1.",
            (StopReason.EarlyStopped, _) =>
                "The weights were stopped early to predict well, so do not read them as strengths. "
                    + "To fit them fully, give --order and --shift with --validation 0, and search for no part.",
            (_, { Order: null, Shift: null }) => Try("", MoreStarts, Widen),
            _ => Try(
                "",
                If("--order auto and --shift auto", Options with { Order = null, Shift = null }),
                MoreStarts,
                Widen
            ),
        };

    private static string Try(string lead, params string?[] options) =>
        options.OfType<string>().ToArray() is [_, ..] usable
            ? $"{lead} Try {string.Join(", or ", usable)}.".TrimStart()
            : lead;

    /// <summary>The words for a change of the options, or null if it would be refused.</summary>
    private string? If(string words, FitOptions changed)
    {
        Demand[] demands = [.. Compatibility.DemandsOf(changed, plan.Data.Kind)];
        Restriction[] restrictions =
        [
            .. plan.Restrictions,
            .. Compatibility.RestrictionsOf(changed, plan.Data.Kind, network: default),
        ];
        return restrictions.Any(restriction => demands.Any(demand => Compatibility.Denies(restriction, demand))) ? null
            : changed is { Validation: 0, ChoosesModel: true } ? $"{words} without --validation 0"
            : words;
    }
}
