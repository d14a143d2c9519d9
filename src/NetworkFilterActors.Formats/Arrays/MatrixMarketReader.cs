using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>Matrix Market: coordinate or array; real, integer or pattern; general or one triangle.</summary>
internal sealed class MatrixMarketReader
{
    private readonly InputFile _file;
    private readonly bool _isArray;
    private readonly bool _isPattern;

    /// <summary>The factor from an entry to its mirror image; 0 if both triangles are stored.</summary>
    private readonly int _mirror;
    private readonly int _rows;
    private readonly int _columns;
    private readonly long _entries;

    private MatrixMarketReader(InputFile file)
    {
        _file = file;
        string[] banner = ReadBanner(file);
        _isArray = banner[2] == "array";
        _isPattern = banner[3] == "pattern" && !_isArray;
        _mirror = banner[4] switch
        {
            "general" => 0,
            "symmetric" => 1,
            _ => -1,
        };

        Row size = Lines().FirstOrDefault() ?? throw new InputException("the line with the matrix's size is missing.");
        (_rows, _columns) = NumberArray.Shape(Whole(size, 0), Whole(size, 1));
        if (_mirror != 0 && _rows != _columns)
        {
            throw size.Error(0, $"a symmetric matrix must be square, and this one is {_rows} by {_columns}.");
        }

        long arrayEntries = _mirror == 0 ? (long)_rows * _columns : (long)_rows * (_rows + _mirror) / 2;
        _entries = _isArray ? arrayEntries : Whole(size, 2);
        using Stream stream = file.Open();
        if (_entries > file.Length * (stream.CanSeek ? 1 : BinaryNumbers.MostCompression))
        {
            throw size.Error(
                0,
                $"the header claims {_entries} entries, more than the file holds. It was probably cut short."
            );
        }
    }

    public static NumberArray Read(InputFile file)
    {
        var reader = new MatrixMarketReader(file);
        return new NumberArray("matrix", reader._rows, reader._columns, reader.Visit);
    }

    private static string[] ReadBanner(InputFile file)
    {
        string line = TextLines.Read(file).First(line => line.Text.Trim().Length > 0).Text;
        string[] words = line.ToLowerInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        bool isKnown =
            words is [_, "matrix", "coordinate" or "array", _, _]
            && words[3] is "real" or "double" or "integer" or "pattern"
            && words[4] is "general" or "symmetric" or "skew-symmetric";
        if (!isKnown)
        {
            throw new InputException(
                "line 1: the banner must read '%%MatrixMarket matrix', then coordinate or array, then real, "
                    + "integer or pattern, then general, symmetric or skew-symmetric."
            );
        }

        return words;
    }

    private static long Whole(Row row, int column) =>
        long.TryParse(row[column], NumberStyles.None, CultureInfo.InvariantCulture, out long value)
            ? value
            : throw row.Error(column, $"'{NodeNames.Shorten(row[column])}' should be a whole number.");

    private void Visit(EntryVisitor visit)
    {
        var numbers = new NumberReader(DelimitedText.Spaces, decimalComma: null);
        int cells = (_isArray ? 0 : 2) + (_isPattern ? 0 : 1);
        (long Row, long Column) next = TopOfColumn(0);
        long read = 0;
        foreach (Row line in Lines().Skip(1))
        {
            if (line.Count != cells)
            {
                throw Row.Ragged(line.Line, line.Count, cells);
            }

            (long row, long column) = _isArray ? next : (Whole(line, 0) - 1, Whole(line, 1) - 1);
            if (++read > _entries || row < 0 || row >= _rows || column < 0 || column >= _columns)
            {
                throw line.Error(
                    0,
                    $"this entry is outside the {_entries} entries of {_rows} by {_columns} that the header "
                        + "declares. Indices count from 1."
                );
            }

            double value = 1;
            if (!_isPattern && !numbers.TryRead(line, cells - 1, out value))
            {
                throw line.Error(cells - 1, $"{NodeNames.Quote(line.Text(cells - 1))} is not a number.");
            }
            visit((int)row, (int)column, value);
            if (_mirror != 0 && row != column)
            {
                visit((int)column, (int)row, _mirror * value);
            }

            next = row + 1 < _rows ? (row + 1, column) : TopOfColumn(column + 1);
        }

        numbers.RequireOneConvention();
        if (read < _entries)
        {
            throw new InputException(
                $"the header declares {_entries} entries, and the file has {read}. It was probably cut short."
            );
        }
    }

    /// <summary>
    /// Where an array's stored part of a column begins. A skew-symmetric one leaves out the diagonal.
    /// </summary>
    private (long Row, long Column) TopOfColumn(long column) =>
        (
            _mirror switch
            {
                0 => 0,
                1 => column,
                _ => column + 1,
            },
            column
        );

    private IEnumerable<Row> Lines() =>
        TextLines
            .Read(_file)
            .Select(line => DelimitedText.Split(line.Number, line.Text, DelimitedText.Spaces))
            .Where(row => !row.IsBlank && !row.IsComment);
}
