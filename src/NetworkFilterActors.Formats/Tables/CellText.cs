namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// A typed cell as a CSV file would hold it, so that every kind of table is classified and read alike.
/// </summary>
internal static class CellText
{
    public static string Of(object? value) =>
        value switch
        {
            null => "",
            DateTime time => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            DateTimeOffset time => time.ToString("yyyy-MM-ddTHH:mm:ss.FFFFFFFzzz", CultureInfo.InvariantCulture),
            DateOnly date => date.ToString("O", CultureInfo.InvariantCulture),
            TimeOnly time => time.ToString("HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),

            // Widened first, so that the number is the one that NumPy would give.
            float single => ((double)single).ToString("R", CultureInfo.InvariantCulture),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
