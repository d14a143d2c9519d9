using OxyPlot;

namespace NetworkFilterActors.Reports.Plots;

/// <summary>
/// What each colour means, in every panel. Those with a meaning are Okabe and Ito's, and report.css names the same. The
/// kinds differ in hue and are all of middling lightness, so that they stay apart and visible in dark mode too.
/// </summary>
internal static class Palette
{
    private static readonly OxyColor[] Kinds = Array.ConvertAll(
        ["#3366CC", "#D96400", "#AA33AA", "#118844", "#CC2244", "#0090B0", "#885533", "#666666", "#7755DD"],
        OxyColor.Parse
    );

    private static readonly string[] Starts = ["commutation", "raise", "unit", "random", "shake", "A", "L", "S"];
    private static readonly LineStyle[] Dashes =
    [
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.Dot,
        LineStyle.DashDot,
        LineStyle.LongDash,
    ];

    /// <summary>The fitted model, and its positive weights.</summary>
    public static OxyColor Model { get; } = OxyColor.Parse("#0072B2");

    public static OxyColor Negative { get; } = OxyColor.Parse("#E69F00");

    /// <summary>What was measured, or is known to be true.</summary>
    public static OxyColor Truth { get; } = OxyColor.Parse("#222222");

    /// <summary>Baselines, and whatever else is only there to compare with.</summary>
    public static OxyColor Baseline { get; } = OxyColor.Parse("#909090");

    public static OxyColor Fault { get; } = OxyColor.Parse("#D55E00");

    public static OxyColor Recovery { get; } = OxyColor.Parse("#009E73");

    public static OxyColor Traffic { get; } = OxyColor.Parse("#CC79A7");

    /// <summary>For the lines of a sweep.</summary>
    public static OxyColor Kind(int index) => Kinds[index % Kinds.Length];

    public static LineStyle Dash(int index) => Dashes[index % Dashes.Length];

    /// <summary>
    /// A start's look follows from its name alone: the colour from its kind, and the dashes from its number.
    /// </summary>
    public static (OxyColor Colour, LineStyle Style) OfStart(string name)
    {
        string kind = string.Concat(name.TakeWhile(char.IsLetter));
        string digits = string.Concat(name[kind.Length..].TrimStart().TakeWhile(char.IsAsciiDigit));
        int number = digits.Length > 0 ? int.Parse(digits, CultureInfo.InvariantCulture) : 1;
        return (Kinds[Array.IndexOf(Starts, kind) is >= 0 and var known ? known : ^1], Dash(number - 1));
    }

    /// <summary>From white at 0 to the full colour at 1 or -1.</summary>
    public static OxyColor Weight(double strength) =>
        OxyColor.Interpolate(OxyColors.White, strength < 0 ? Negative : Model, Math.Abs(strength));
}
