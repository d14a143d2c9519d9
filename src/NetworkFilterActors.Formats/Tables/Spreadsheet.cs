using System.Globalization;
using System.Text;
using ExcelDataReader;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// The rows of one sheet of an .xlsx file: the one named after the colon, or the only one with cells.
/// </summary>
internal static class Spreadsheet
{
    public static IEnumerable<Row> Rows(InputFile file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using Stream stream = file.Open();
        using IExcelDataReader reader = Guarded(() => ExcelReaderFactory.CreateOpenXmlReader(stream));
        var sheets = new List<string>();
        do
        {
            if (reader.FieldCount > 0)
            {
                sheets.Add(reader.Name);
            }
        } while (Guarded(reader.NextResult));

        string sheet = sheets.Find(name =>
            file.Variable is null || name.Equals(file.Variable, StringComparison.OrdinalIgnoreCase)
        )
            ?? throw new InputException(
                sheets.Count == 0
                    ? "the workbook has no cells."
                    : $"there is no sheet '{file.Variable}'. The sheets are: {string.Join(", ", sheets)}."
            );
        if (file.Variable is null && sheets.Count > 1)
        {
            throw new InputException(
                $"the workbook has several sheets ({string.Join(", ", sheets)}). "
                    + $"Pick one, as in {Path.GetFileName(file.Path)}:{sheet}."
            );
        }

        reader.Reset();
        while (reader.Name != sheet && Guarded(reader.NextResult)) { }

        for (long line = 1; Guarded(reader.Read); line++)
        {
            yield return Row.FromCells(
                line,
                Enumerable
                    .Range(0, reader.FieldCount)
                    .Select(column =>
                        reader.GetValue(column) switch
                        {
                            null => "",
                            DateTime date => date.ToString("s", CultureInfo.InvariantCulture),
                            var value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
                        }
                    )
            );
        }
    }

    /// <summary>The library signals a damaged workbook with exceptions of many types.</summary>
    private static T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure) when (failure is not InputException)
        {
            throw new InputException(
                $"the workbook cannot be read ({failure.Message}). Save it again as .xlsx or CSV.",
                failure
            );
        }
    }
}
