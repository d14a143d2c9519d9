using System.Text;
using System.Text.RegularExpressions;

namespace NetworkFilterActors.Formats.Times;

/// <summary>What a label's numbers are known to mean.</summary>
internal enum DateShape
{
    None,

    /// <summary>Year, month and day, in that order.</summary>
    Plain,

    /// <summary>Three numbers as written, such as 01/02/2024, whose order only the whole column can show.</summary>
    Ambiguous,

    /// <summary>A year and a number, which is a month unless the column has some above 12.</summary>
    YearAndPart,

    YearAndWeek,
}

/// <summary>One label, taken apart. Seconds count from the day's midnight in UTC if the label has an offset.</summary>
internal readonly record struct DateFields(DateShape Shape, int First, int Second, int Third)
{
    public double Seconds { get; init; }

    public bool HasOffset { get; init; }

    /// <summary>The seconds by which its wall clock is ahead of UTC.</summary>
    public double Offset { get; init; }

    /// <summary>Written with points, which by custom puts the day first.</summary>
    public bool IsDotted { get; init; }
}

/// <summary>Parses one label as a date, perhaps with a time of day. No locale is consulted.</summary>
internal static partial class DateText
{
    private const int LongestLabel = 64;

    /// <summary>
    /// In English, German, French, Spanish, Italian, Portuguese and Dutch. Any start of three letters or more serves.
    /// </summary>
    private static readonly string[][] MonthNames = Array.ConvertAll(
        [
            "january januar jänner janvier enero gennaio janeiro januari",
            "february februar février fevrier febrero febbraio fevereiro februari",
            "march märz mrz mars marzo março maart mrt",
            "april avril abril aprile",
            "may mai mayo maggio maio mei",
            "june juni juin junio giugno junho",
            "july juli juillet julio luglio julho",
            "august août aout agosto augustus",
            "september septembre septiembre settembre setembro",
            "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro",
            "december dezember décembre decembre diciembre dicembre dezembro",
        ],
        (string names) => names.Split(' ')
    );

    /// <summary>
    /// Words in a date that say nothing about it. R puts an X before a heading that begins with a digit.
    /// </summary>
    private static readonly string[] Fillers = ["st", "nd", "rd", "th", "of", "de", "at", "x"];

    private static readonly string[] Weekdays =
    [
        "monday",
        "tuesday",
        "wednesday",
        "thursday",
        "friday",
        "saturday",
        "sunday",
    ];

    public static bool IsDate(string label) => Parse(label).Shape != DateShape.None;

    /// <summary>The commonest form, which is read the quick way: 2024-03-01, perhaps with 08:00 or 08:00:00.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool IsIso(ReadOnlySpan<char> label)
    {
        const string Form = "0000-00-00 00:00:00";
        bool fits = label.Length is 10 or 16 or 19;
        for (int i = 0; fits && i < label.Length; i++)
        {
            fits = Form[i] == '0' ? char.IsAsciiDigit(label[i]) : label[i] == Form[i] || (i == 10 && label[i] == 'T');
        }

        return fits;
    }

    public static bool IsTimeOfDay(string label) => Clock().Match(label) is { Success: true, Index: 0 };

    public static bool HasTimeOfDay(string label) => label.Contains(':') && Clock().IsMatch(label);

    public static string WithoutTimeOfDay(string label) =>
        label.Contains(':') && Clock().Match(label) is { Success: true } clock ? label[..clock.Index] : label;

    /// <summary>The month of that name, from 1; or 0.</summary>
    public static int Month(string word) =>
        1
        + Array.FindIndex(MonthNames, names =>
            word.Length >= 3 && names.Any(name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase))
        );

    /// <summary>
    /// Gives years of two digits the centuries that keep them closest together. The last is then from 1950 to 2049.
    /// </summary>
    public static Func<int, int> Centuries(IEnumerable<int> years)
    {
        int[] few = [.. years.Where(year => year is >= 0 and < 100).Distinct().Order()];
        int last =
            few.Length == 0
                ? 0
                : few.Index().MaxBy(year => (few[(year.Index + 1) % few.Length] - year.Item + 99) % 100).Item;
        int century = last < 50 ? 2000 : 1900;
        return year =>
            year is < 0 or >= 100 ? year
            : year <= last ? century + year
            : century - 100 + year;
    }

    /// <summary>Names the century where it could surprise.</summary>
    public static string? NoteOnCenturies(IEnumerable<int> years)
    {
        int[] few = [.. years.Where(year => year is >= 0 and < 100).Distinct()];
        int[] full = [.. few.Select(Centuries(few))];
        return full.Any(year => year < 2000)
            ? $"The years have two digits, and are taken to be {full.Min()} to {full.Max()}."
            : null;
    }

    public static DateFields Parse(string label)
    {
        if (label.Length > LongestLabel)
        {
            return default;
        }

        if (IsIso(label))
        {
            return ParseIso(label);
        }

        if (IsIsoWithOffset(label))
        {
            int offset =
                (label[^6] == '-' ? -1 : 1)
                * (3600 * Pair(label, label.Length - 5) + 60 * Pair(label, label.Length - 2));
            return WithOffset(ParseIso(label[..^6]), offset);
        }

        Match clock = label.Contains(':') ? Clock().Match(label) : Match.Empty;
        DateFields date = ParseDay(clock.Success ? label[..clock.Index] : label);
        if (!clock.Success)
        {
            return date;
        }

        date = date with { Seconds = SecondsOf(clock) };
        return clock.Groups["zone"].Success ? WithOffset(date, OffsetOf(clock)) : date;
    }

    private static DateFields WithOffset(DateFields local, double offset) =>
        local with
        {
            Seconds = local.Seconds - offset,
            HasOffset = true,
            Offset = offset,
        };

    /// <summary>As pandas writes it: 2024-03-01 08:00:00+01:00.</summary>
    private static bool IsIsoWithOffset(ReadOnlySpan<char> label) =>
        label is [.., '+' or '-', >= '0' and <= '9', >= '0' and <= '9', ':', >= '0' and <= '9', >= '0' and <= '9']
        && label.Length > 16
        && IsIso(label[..^6]);

    private static DateFields ParseIso(string label) =>
        new(DateShape.Plain, 100 * Pair(label, 0) + Pair(label, 2), Pair(label, 5), Pair(label, 8))
        {
            Seconds = 3600 * Pair(label, 11) + 60 * Pair(label, 14) + Pair(label, 17),
        };

    /// <summary>The number of two digits that starts there, or 0 beyond the label's end.</summary>
    private static int Pair(string label, int start) =>
        start < label.Length ? 10 * (label[start] - '0') + label[start + 1] - '0' : 0;

    private static DateFields ParseDay(string text)
    {
        var numbers = new List<int>(3);
        var digits = new StringBuilder();
        string word = "";
        foreach (ValueMatch match in Token().EnumerateMatches(text))
        {
            ReadOnlySpan<char> token = text.AsSpan(match.Index, match.Length);
            if (token.Length <= 4 && char.IsAsciiDigit(token[0]))
            {
                numbers.Add(int.Parse(token, CultureInfo.InvariantCulture));
                digits.Append(
                    token.Length switch
                    {
                        4 => 'Y',
                        3 => '?',
                        _ => 'n',
                    }
                );
            }
            else if (token.ToString().ToLowerInvariant() is var other && !IsFiller(other))
            {
                word += other;
            }
        }

        if (word.Length > 0)
        {
            return WithWord(word, digits.ToString(), numbers);
        }

        return digits.ToString() switch
        {
            "Ynn" => new(DateShape.Plain, numbers[0], numbers[1], numbers[2]),
            "nnY" or "nnn" => new(DateShape.Ambiguous, numbers[0], numbers[1], numbers[2])
            {
                IsDotted = text.Contains('.') && char.IsDigit(text[0]),
            },
            "Yn" => new(DateShape.YearAndPart, numbers[0], numbers[1], 0),
            "nY" => new(DateShape.YearAndPart, numbers[1], numbers[0], 0),
            _ => default,
        };
    }

    /// <summary>
    /// <paramref name="digits"/> has a Y for each number of four digits, and an n for each of one or two.
    /// </summary>
    private static DateFields WithWord(string word, string digits, List<int> numbers)
    {
        int year = numbers.ElementAtOrDefault(digits.StartsWith('Y') ? 0 : numbers.Count - 1);
        int other = numbers.ElementAtOrDefault(digits.StartsWith('Y') ? 1 : 0);
        bool isYearAndOther = digits is "Yn" or "nY";
        return (word, Month(word)) switch
        {
            ("w" or "wk" or "week" or "kw", _) when isYearAndOther => new(DateShape.YearAndWeek, year, other, 0),
            ("q", _) when isYearAndOther => new(DateShape.Plain, year, 3 * other - 2, 1),
            ("m", _) when isYearAndOther => new(DateShape.Plain, year, other, 1),
            (_, > 0 and var month) when isYearAndOther || digits == "nn" => new(DateShape.Plain, year, month, other),
            (_, > 0 and var month) when digits == "Y" => new(DateShape.Plain, year, month, 1),
            _ => default,
        };
    }

    private static bool IsFiller(string word) =>
        Fillers.Contains(word)
        || (word.Length >= 3 && Weekdays.Any(day => day.StartsWith(word, StringComparison.Ordinal)));

    private static double SecondsOf(Match clock)
    {
        double Part(string name) =>
            clock.Groups[name] is { Success: true } part
                ? double.Parse(part.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;

        double hour = Part("hour");
        if (clock.Groups["half"] is { Success: true } half)
        {
            hour = hour % 12 + (half.Value is "p" or "P" ? 12 : 0);
        }

        return 3600 * hour + 60 * Part("minute") + Part("second");
    }

    private static double OffsetOf(Match clock)
    {
        int Part(string name) =>
            clock.Groups[name] is { Success: true } part ? int.Parse(part.ValueSpan, CultureInfo.InvariantCulture) : 0;
        return (clock.Groups["sign"].Value == "-" ? -1 : 1) * (3600 * Part("zoneHour") + 60 * Part("zoneMinute"));
    }

    [GeneratedRegex(@"[0-9]+|\p{L}+")]
    private static partial Regex Token();

    [GeneratedRegex(
        """
            (?:^|[T\s_])(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2}(?:[.,][0-9]+)?))?
            \s*(?:(?<half>[AaPp])\.?[Mm]\.?)?
            \s*(?<zone>Z|(?:UTC|GMT)?\s*(?<sign>[-+])(?<zoneHour>[0-9]{1,2}):?(?<zoneMinute>[0-9]{2})?|UTC|GMT)?
            \s*[A-Z]{0,5}$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Clock();
}
