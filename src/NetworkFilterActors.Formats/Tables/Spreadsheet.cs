using System.Text;
using ExcelDataReader;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// The rows of one sheet of an .xlsx file: the one named after the colon, or the only one with cells.
/// </summary>
internal static class Spreadsheet
{
    private static readonly Library Excel = new("the workbook", "Save it again as .xlsx or CSV.");

    public static IEnumerable<Row> Rows(InputFile file) => Excel.Enumerate(ReadRows(file));

    private static IEnumerable<Row> ReadRows(InputFile file)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using Stream stream = file.Open();
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        string sheet = PickSheet(file, reader);
        reader.Reset();
        while (reader.Name != sheet && reader.NextResult()) { }

        for (long line = 1; reader.Read(); line++)
        {
            yield return Row.FromCells(
                line,
                Enumerable.Range(0, reader.FieldCount).Select(column => Text(reader.GetValue(column)))
            );
        }
    }

    /// <summary>A cell that holds only a time of day comes as that time on the day before Excel's first.</summary>
    private static string Text(object? value) =>
        CellText.Of(value is DateTime { Year: 1899 } time ? TimeOnly.FromDateTime(time) : value);

    private static string PickSheet(InputFile file, IExcelDataReader reader)
    {
        var sheets = new List<string>();
        do
        {
            if (reader.FieldCount > 0)
            {
                sheets.Add(reader.Name);
            }
        } while (reader.NextResult());

        string listing = string.Join(", ", sheets);
        if (sheets.Count > 0 && file.Variable is { } wanted)
        {
            return sheets.Find(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase))
                ?? throw new InputException($"there is no sheet '{wanted}'. The sheets are: {listing}.");
        }

        return sheets switch
        {
            [] => throw new InputException("the workbook has no cells."),
            [var only] => only,
            _ => throw new InputException(
                $"the workbook has several sheets ({listing}). "
                    + $"Pick one, as in {Path.GetFileName(file.Path)}:{sheets[0]}."
            ),
        };
    }
}
