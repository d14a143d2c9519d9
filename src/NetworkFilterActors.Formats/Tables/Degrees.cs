using System.Text.RegularExpressions;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>Latitudes and longitudes as maps print them: 47°10'18N, W 2° 0.2' or 47.17N.</summary>
internal static partial class Degrees
{
    /// <summary>Decimal degrees, negative to the south and west; null for a plain number or any other text.</summary>
    public static double? Parse(string text)
    {
        if (NumberReader.IsNumber(text) || Angle().Match(text) is not { Success: true } angle)
        {
            return null;
        }

        double[] parts =
        [
            .. angle
                .Groups["part"]
                .Captures.Select(part => double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)),
        ];
        if (parts.Skip(1).Any(part => part >= 60))
        {
            return null;
        }

        double degrees = parts.Select((part, i) => part / Math.Pow(60, i)).Sum();
        return angle.Groups["negative"].Success ? -degrees : degrees;
    }

    [GeneratedRegex(
        """
            ^(?:[NE+]|(?<negative>[SW-]))?\s*
            (?:(?<part>(?>[0-9]{1,3}(?:[.,][0-9]+)?))[\s°º:'"′″’”]*){1,3}
            (?:[NE]|(?<negative>[SW]))?$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Angle();
}
