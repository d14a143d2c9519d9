using System.Text;

namespace NetworkFilterActors.Reports;

/// <summary>Numbers, sizes, times and choices as people read them.</summary>
internal static class DisplayText
{
    public static string Number(double? value)
    {
        if (value is not { } number || !double.IsFinite(number))
        {
            return "-";
        }

        bool isModerate = number == 0 || Math.Abs(number) is >= 1e-3 and < 1e4;
        return number.ToString(isModerate ? "G4" : "0.00e+0", CultureInfo.InvariantCulture);
    }

    /// <summary>A share above 0, in whole percent, or to one digit if it is less.</summary>
    public static string Percent(double share) =>
        $"{Math.Round(100 * share, Math.Clamp(-(int)Math.Floor(Math.Log10(100 * share)), 0, 6)):0.######}%";

    public static string Bytes(double bytes) =>
        bytes switch
        {
            < 1e3 => $"{bytes:0} B",
            < 1e6 => $"{bytes / 1e3:0.#} kB",
            < 1e9 => $"{bytes / 1e6:0.#} MB",
            _ => $"{bytes / 1e9:0.##} GB",
        };

    public static string Energy(double joules) =>
        joules switch
        {
            < 1 => $"{1e3 * joules:G3} mJ",
            < 1e3 => $"{joules:0.##} J",
            _ => $"{joules / 1e3:0.##} kJ",
        };

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 600 => $"{Number(seconds)} s",
            < 7200 => $"{seconds / 60:0.#} min",
            _ => $"{seconds / 3600:#,0.#} h",
        };

    /// <summary>An enum member as users write it: BestEffort is best-effort.</summary>
    public static string Word<T>(T member)
        where T : struct, Enum => Words(member.ToString(), '-');

    /// <summary>A name in camel case, as lower-case words with a separator between them.</summary>
    public static string Words(string name, char separator)
    {
        var words = new StringBuilder();
        foreach (char letter in name)
        {
            if (char.IsUpper(letter) && words.Length > 0)
            {
                words.Append(separator);
            }

            words.Append(char.ToLowerInvariant(letter));
        }

        return words.ToString();
    }

    /// <summary>One line that XML can hold: a space stands for each control character.</summary>
    public static string Printable(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : $"{rune}")
        );
}
