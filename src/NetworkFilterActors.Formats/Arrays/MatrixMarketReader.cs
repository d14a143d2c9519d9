using System.Globalization;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>Matrix Market: coordinate or array; real, integer or pattern; general or one triangle.</summary>
internal static class MatrixMarketReader
{
    public static NumberArray Read(InputFile file)
    {
        string[] banner = TextLines
            .Read(file)
            .First(line => line.Text.Trim().Length > 0)
            .Text.ToLowerInvariant()
            .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        if (
            banner
            is not [
                _,
                "matrix",
                "coordinate"
                or "array",
                "real"
                or "double"
                or "integer"
                or "pattern",
                "general"
                or "symmetric"
                or "skew-symmetric",
            ]
        )
        {
            throw new InputException(
                "line 1: the banner must read '%%MatrixMarket matrix', then coordinate or array, then real, "
                    + "integer or pattern, then general, symmetric or skew-symmetric."
            );
        }

        bool isArray = banner[2] == "array";
        bool isPattern = banner[3] == "pattern";
        int mirror = banner[4] switch
        {
            "general" => 0,
            "symmetric" => 1,
            _ => -1,
        };
        Row size = Rows(file).FirstOrDefault()
            ?? throw new InputException("the line with the matrix's size is missing.");
        (int rows, int columns) = NumberArray.Shape(Whole(size, 0), Whole(size, 1));
        long entries =
            !isArray ? Whole(size, 2)
            : mirror == 0 ? (long)rows * columns
            : (long)rows * (rows + mirror) / 2;
        if (mirror != 0 && rows != columns)
        {
            throw size.Error(0, $"a symmetric matrix must be square, and this one is {rows} by {columns}.");
        }

        using (Stream stream = file.Open())
        {
            if (entries > file.Length * (stream.CanSeek ? 1 : BinaryNumbers.MostCompression))
            {
                throw size.Error(
                    0,
                    $"the header claims {entries} entries, more than the file holds. It was probably cut short."
                );
            }
        }

        return new NumberArray("matrix", rows, columns, visit =>
        {
            var numbers = new NumberReader(DelimitedText.Spaces, decimalComma: null);
            int cells =
                isArray ? 1
                : isPattern ? 2
                : 3;
            int skew = mirror < 0 ? 1 : 0;
            long read = 0;
            long row = skew;
            long column = 0;
            foreach (Row line in Rows(file).Skip(1))
            {
                (row, column) =
                    line.Count != cells ? throw line.Ragged(cells)
                    : isArray ? (row, column)
                    : (Whole(line, 0) - 1, Whole(line, 1) - 1);
                if (++read > entries || row < 0 || row >= rows || column < 0 || column >= columns)
                {
                    throw line.Error(
                        0,
                        $"this entry is outside the {entries} entries of {rows} by {columns} that the header "
                            + "declares. Indices count from 1."
                    );
                }

                double value = isPattern && !isArray ? 1 : numbers.Read(line, cells - 1);
                visit((int)row, (int)column, value);
                if (mirror != 0 && row != column)
                {
                    visit((int)column, (int)row, mirror * value);
                }

                (row, column) = row + 1 < rows ? (row + 1, column) : (mirror == 0 ? 0 : column + 1 + skew, column + 1);
            }

            numbers.RequireOneConvention();
            if (read < entries)
            {
                throw new InputException(
                    $"the header declares {entries} entries, and the file has {read}. It was probably cut short."
                );
            }
        });
    }

    private static IEnumerable<Row> Rows(InputFile file) =>
        TextLines
            .Read(file)
            .Select(line => DelimitedText.Split(line.Number, line.Text, DelimitedText.Spaces))
            .Where(row => !row.IsBlank && !row.IsComment);

    private static long Whole(Row row, int column) =>
        long.TryParse(row[column], NumberStyles.None, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw row.Error(column, $"'{NodeNames.Shorten(row[column])}' should be a whole number.");
}
