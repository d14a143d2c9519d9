using csFastFloat;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// Reads one file's numbers, the same in any locale. A point is always a decimal mark unless the user says that commas
/// are.
/// </summary>
internal sealed class NumberReader(char separator, bool? decimalComma)
{
    private static readonly string[] MissingWords = ["NA", "NaN", "N/A", "#N/A", "null", "None", "<NA>", "-nan"];
    private static readonly string[] InfinityWords = ["inf", "infinity", "\u221E"];
    private static readonly string[] TrueWords = ["true", "wahr", "vrai"];
    private static readonly string[] FalseWords = ["false", "falsch", "faux"];

    private (Row Row, int Column)? _firstComma;
    private (Row Row, int Column)? _firstPoint;
    private (Row Row, int Column)? _firstGrouped;
    private bool _commaIsNoGrouping;

    /// <summary>Whether TRUE and FALSE are 1 and 0, as in a graph. Among signals they are remarks.</summary>
    public bool ReadsTruthValues { get; set; }

    public static bool IsMissing(ReadOnlySpan<char> cell) => cell.IsEmpty || IsAmong(cell, MissingWords);

    /// <summary>Whether a cell looks like a number, under either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        TryPlain(cell, out _)
        || TryPlain(Respell(cell, commaIsDecimal: false), out _)
        || (cell.Contains(',') && TryPlain(Respell(cell, commaIsDecimal: true), out _));

    public static bool IsText(ReadOnlySpan<char> cell) => !IsMissing(cell) && !IsNumber(cell) && !IsInfinity(cell);

    public static bool IsInteger(ReadOnlySpan<char> cell) =>
        long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryPlain(ReadOnlySpan<char> cell, out double value)
    {
        value = 0;
        return cell is [_, ..] and [.., (>= '0' and <= '9') or '.']
            && FastDoubleParser.TryParseDouble(cell, out int used, out value)
            && used == cell.Length;
    }

    public static bool IsInfinity(ReadOnlySpan<char> cell) =>
        IsAmong(cell is ['+' or '-', .. var magnitude] ? magnitude : cell, InfinityWords);

    public static bool IsTruthValue(ReadOnlySpan<char> cell) => IsAmong(cell, TrueWords) || IsAmong(cell, FalseWords);

    public static string NotANumber(string cell) =>
        $"{NodeNames.Quote(cell)} is not a number. Correct it, or if it marks a missing value, name it with --missing.";

    public static string Infinite(string cell) =>
        $"{NodeNames.Quote(cell)} is infinite. Replace it by a number, or by NA if it is unknown.";

    /// <summary>The quick way, for a number that is written as a program would write it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryReadPlain(ReadOnlySpan<char> cell, Row row, int column, out double value)
    {
        if (!TryPlain(cell, out value) || decimalComma == true)
        {
            return false;
        }

        if (_firstPoint is null && cell.Contains('.'))
        {
            _firstPoint = (row, column);
        }

        return true;
    }

    /// <summary>A number, which may be infinite, or NaN for a missing one. False for text.</summary>
    public bool TryRead(Row row, int column, out double value)
    {
        ReadOnlySpan<char> cell = row[column];
        if (TryReadPlain(cell, row, column, out value) || TryRespelt(row, column, out value))
        {
            return true;
        }

        bool isTruth = ReadsTruthValues && IsTruthValue(cell);
        value = isTruth ? (IsAmong(cell, TrueWords) ? 1 : 0) : double.NaN;
        value = IsInfinity(cell) ? double.PositiveInfinity : value;
        return !double.IsNaN(value) || IsMissing(cell);
    }

    /// <summary>Call after the last cell: only the whole file shows whether its commas were decimal marks.</summary>
    public void RequireOneConvention()
    {
        (Row Row, int Column)? contrary = _firstPoint ?? _firstGrouped;
        bool commasAreDecimal = contrary is null && (_commaIsNoGrouping || separator == ';');
        if (decimalComma is not null || commasAreDecimal || _firstComma is not var (row, column))
        {
            return;
        }

        string doubt = contrary is var (other, at)
            ? $"but line {other.Line} has '{other.Text(at)}'"
            : "which may be a decimal mark or may group thousands";
        throw row.Error(
            column,
            $"'{row.Text(column)}' has a comma, {doubt}. "
                + "Say which is the decimal mark with --decimal comma or --decimal point."
        );
    }

    private static string Respell(ReadOnlySpan<char> cell, bool commaIsDecimal)
    {
        string text = WithoutGroups(
            cell.ToString().Replace('\u2212', '-').Replace('\u202F', '\u00A0').TrimStart('+'),
            '\u00A0',
            commaIsDecimal ? ',' : '.'
        );
        return commaIsDecimal ? WithoutGroups(text, '.', ',').Replace(',', '.') : WithoutGroups(text, ',', '.');
    }

    /// <summary>Removes a grouping mark, but only where it really stands before groups of three digits.</summary>
    private static string WithoutGroups(string text, char grouping, char mark)
    {
        if (!text.Contains(grouping))
        {
            return text;
        }

        string[] groups = text.Split(mark)[0].TrimStart('-').Split(grouping);
        bool beginsWell = groups is [{ Length: >= 1 and <= 3 } and not ['0', ..], _, ..];
        return beginsWell && groups.Skip(1).All(group => group.Length == 3) ? text.Replace($"{grouping}", "") : text;
    }

    private static bool IsAmong(ReadOnlySpan<char> cell, string[] words)
    {
        foreach (string word in words)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }

    private bool TryRespelt(Row row, int column, out double value)
    {
        ReadOnlySpan<char> cell = row[column];
        bool hasComma = cell.Contains(',');
        bool endsWithComma = cell.LastIndexOf(',') > cell.LastIndexOf('.');

        // Under decimal commas a point groups thousands only beside a comma: 5.454 is never 5454.
        bool commaIsDecimal = hasComma && (decimalComma ?? endsWithComma);
        if (!TryPlain(Respell(cell, commaIsDecimal), out value))
        {
            return hasComma && decimalComma is null && TryGrouped(row, column, out value);
        }

        if (endsWithComma)
        {
            _firstComma ??= (row, column);
            _commaIsNoGrouping =
                _commaIsNoGrouping || cell.Contains('.') || Respell(cell, commaIsDecimal: false).Contains(',');
        }
        else if (hasComma)
        {
            _firstPoint ??= (row, column);
        }

        return true;
    }

    /// <summary>In 1,234,567 the commas can only group thousands.</summary>
    private bool TryGrouped(Row row, int column, out double value)
    {
        bool isGrouped = TryPlain(Respell(row[column], commaIsDecimal: false), out value);
        _firstGrouped ??= isGrouped ? (row, column) : null;
        return isGrouped;
    }
}
