using System.Globalization;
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

    private (Row Row, int Column)? _firstComma;
    private (Row Row, int Column)? _firstPoint;
    private bool _commaIsNoGrouping;

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        foreach (string word in MissingWords)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return cell.IsEmpty;
    }

    /// <summary>Whether a cell looks like a number, under either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> cell) =>
        TryPlain(cell, out _)
        || TryPlain(Respell(cell, commaIsDecimal: false), out _)
        || (cell.Contains(',') && TryPlain(Respell(cell, commaIsDecimal: true), out _));

    public static bool IsText(ReadOnlySpan<char> cell) => !IsMissing(cell) && !IsNumber(cell);

    public static bool IsInteger(ReadOnlySpan<char> cell) =>
        long.TryParse(cell, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _);

    public static bool TryPlain(ReadOnlySpan<char> cell, out double value)
    {
        value = 0;
        return cell is [_, ..] and [.., (>= '0' and <= '9') or '.']
            && FastDoubleParser.TryParseDouble(cell, out int used, out value)
            && used == cell.Length;
    }

    /// <summary>A finite number, or NaN for a missing one.</summary>
    public double Read(Row row, int column)
    {
        ReadOnlySpan<char> cell = row[column];
        if (decimalComma == true || !TryPlain(cell, out double value))
        {
            value = ReadUnusual(row, column);
        }
        else if (_firstPoint is null && cell.Contains('.'))
        {
            _firstPoint = (row, column);
        }

        return double.IsInfinity(value)
            ? throw row.Error(
                column,
                $"'{NodeNames.Shorten(cell)}' is infinite. Replace it by a number, or by NA if it is unknown."
            )
            : value;
    }

    /// <summary>Call after the last cell: only the whole file shows whether its commas were decimal marks.</summary>
    public void RequireOneConvention()
    {
        if (
            decimalComma is null
            && _firstComma is var (row, column)
            && (_firstPoint is not null || !(_commaIsNoGrouping || separator == ';'))
        )
        {
            string doubt = _firstPoint is var (other, at)
                ? $"but line {other.Line} has '{other.Text(at)}' with a point"
                : "which may be a decimal mark or may group thousands";
            throw row.Error(
                column,
                $"'{row.Text(column)}' has a comma, {doubt}. "
                    + "Say which is the decimal mark with --decimal comma or --decimal point."
            );
        }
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
        string[] groups = text.Split(mark)[0].TrimStart('-').Split(grouping);
        return
            groups is [{ Length: >= 1 and <= 3 } and not ['0', ..], _, ..]
            && groups.Skip(1).All(group => group.Length == 3)
            ? text.Replace($"{grouping}", "")
            : text;
    }

    private double ReadUnusual(Row row, int column)
    {
        ReadOnlySpan<char> cell = row[column];
        if (IsMissing(cell))
        {
            return double.NaN;
        }

        bool hasComma = cell.Contains(',');
        if (hasComma && decimalComma is null && cell.LastIndexOf('.') > cell.LastIndexOf(','))
        {
            _firstPoint ??= (row, column);
        }
        else if (hasComma && decimalComma is null)
        {
            _firstComma ??= (row, column);
            _commaIsNoGrouping =
                _commaIsNoGrouping || cell.Contains('.') || Respell(cell, commaIsDecimal: false).Contains(',');
        }

        // Under decimal commas a point groups thousands only beside a comma: 5.454 is never 5454.
        bool commaIsDecimal = hasComma && (decimalComma ?? cell.LastIndexOf(',') > cell.LastIndexOf('.'));
        return TryPlain(Respell(cell, commaIsDecimal), out double value) ? value
            : cell.TrimStart("+-").StartsWith("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
            : throw row.Error(
                column,
                $"'{NodeNames.Shorten(cell)}' is not a number. Correct it, or write NA if the value is missing."
            );
    }
}
