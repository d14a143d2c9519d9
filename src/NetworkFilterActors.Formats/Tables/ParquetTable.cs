using NetworkFilterActors.Formats.Files;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// The header and rows of a Parquet file, one row group at a time. The library is loaded only when such a file is met.
/// </summary>
internal static class ParquetTable
{
    /// <summary>pandas' name for an index that has none.</summary>
    private const string UnnamedIndex = "__index_level_0__";

    private static readonly Library ParquetNet = new("the Parquet file", "Write it again, or export it as CSV.");

    public static IEnumerable<Row> Rows(InputFile file) => ParquetNet.Enumerate(ReadRows(file));

    private static IEnumerable<Row> ReadRows(InputFile file)
    {
        // The reader holds nothing but the stream.
        using Stream stream = file.OpenSeekable();
        ParquetFooter.RequireWhole(stream);
        ParquetReader reader = ParquetReader
            .CreateAsync(new StrictStream(stream), new ParquetOptions { TreatByteArrayAsString = true })
            .GetAwaiter()
            .GetResult();
        if (reader.Metadata?.Schema.Find(column => column.LogicalType?.FLOAT16 is not null) is { } half)
        {
            throw new InputException(
                $"the column {NodeNames.Quote(half.Name)} has 16-bit numbers, which are not read. "
                    + "Convert them to float32."
            );
        }

        var pandas = new PandasMetadata(reader.CustomMetadata.GetValueOrDefault("pandas"));
        DataField[] fields = FlatFields(file, reader.Schema, pandas.IndexColumns);
        (string Name, long Start, long Step)[] range = pandas.Range is { } only ? [only] : [];
        long line = 1;
        yield return Row.FromCells(
            line,
            [
                .. range.Select(index => index.Name),
                .. fields.Select(field => field.Name == UnnamedIndex ? "" : field.Name),
            ]
        );

        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            RequirePlausibleSize(group, fields);
            Func<int, string>[] columns = Array.ConvertAll(fields, field =>
                new Library(
                    $"the column {NodeNames.Quote(field.Name)}",
                    "Write the file in Parquet's version 1 with that column as 64-bit numbers or text, or export "
                        + "it as CSV."
                ).Call(() => ReadColumn(group, field, pandas, file))
            );
            for (int row = 0; row < group.RowCount; row++)
            {
                long position = ++line - 2;
                yield return Row.FromCells(
                    line,
                    range
                        .Select(index => CellText.Of(index.Start + position * index.Step))
                        .Concat(columns.Select(cell => cell(row)))
                );
            }
        }
    }

    /// <summary>The columns of plain values, with pandas' index first, as in its CSV files.</summary>
    private static DataField[] FlatFields(InputFile file, ParquetSchema schema, string[] index)
    {
        ILookup<bool, Field> isFlat = schema.Fields.ToLookup(field => field is DataField { IsArray: false });
        if (isFlat[false].Any())
        {
            file.Notes.Add(
                $"Left out the nested columns {NodeNames.List([.. isFlat[false].Select(field => field.Name)])}."
            );
        }

        return
        [
            .. isFlat[true]
                .Cast<DataField>()
                .OrderBy(field => field.Name != UnnamedIndex && !index.Contains(field.Name)),
        ];
    }

    private static void RequirePlausibleSize(ParquetRowGroupReader group, DataField[] fields)
    {
        foreach (DataField field in fields)
        {
            Parquet.Meta.ColumnMetaData? column = group.GetMetadata(field)?.MetaData;
            if (column?.NumValues != group.RowCount)
            {
                throw new InputException(
                    $"the column '{field.Name}' does not have the rows that the file claims. The file is damaged."
                );
            }

            if (column.Codec is Parquet.Meta.CompressionCodec.LZ4 or Parquet.Meta.CompressionCodec.LZO)
            {
                throw new InputException(
                    $"the column '{field.Name}' has the old codec {column.Codec}, which cannot be decoded safely. "
                        + "Write the file with snappy, gzip, zstd or lz4_raw."
                );
            }

            Limits.RequireAtMost(column.TotalUncompressedSize, Limits.DecompressedBytes, "decompressed bytes");
        }

        Limits.RequireAtMost(group.RowCount, Limits.Edges, "rows in a row group");
        Limits.RequireMemory(40.0 * group.RowCount * fields.Length, $"A row group of {group.RowCount:N0} rows");
    }

    private static Func<int, string> ReadColumn(
        ParquetRowGroupReader group,
        DataField field,
        PandasMetadata pandas,
        InputFile file
    )
    {
        using RawColumnData column = group.ReadRawColumnDataBaseAsync(field).AsTask().GetAwaiter().GetResult();
        return column switch
        {
            RawColumnData<long> values when field is TimeDataField time => Cells(values, field, count =>
                TimeOfDay(count, time)
            ),
            RawColumnData<int> values when field is TimeDataField time => Cells(values, field, count =>
                TimeOfDay(count, time)
            ),
            RawColumnData<DateTime> values when pandas.ZoneOf(field.Name) is { } zone => Cells(
                values,
                field,
                Zones.Writer(zone, file)
            ),
            RawColumnData<DateTime> values when field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC == true =>
                Cells(values, field, Zones.Writer("UTC", file)),
            RawColumnData<ReadOnlyMemory<byte>> values => Cells(values, field, bytes =>
                System.Text.Encoding.UTF8.GetString(bytes.Span)
            ),
            RawColumnData<double> values => Cells(values, field),
            RawColumnData<float> values => Cells(values, field),
            RawColumnData<decimal> values => Cells(values, field),
            RawColumnData<long> values => Cells(values, field, pandas.PeriodsOf(field.Name, file.Warnings)),
            RawColumnData<ulong> values => Cells(values, field),
            RawColumnData<int> values => Cells(values, field),
            RawColumnData<uint> values => Cells(values, field),
            RawColumnData<short> values => Cells(values, field),
            RawColumnData<ushort> values => Cells(values, field),
            RawColumnData<sbyte> values => Cells(values, field),
            RawColumnData<byte> values => Cells(values, field),
            RawColumnData<bool> values => Cells(values, field),
            RawColumnData<DateTime> values => Cells(values, field),
            RawColumnData<DateOnly> values => Cells(values, field),
            RawColumnData<ReadOnlyMemory<char>> values => Cells(values, field),
            _ => _ => $"({field.ClrType.Name})",
        };
    }

    private static string TimeOfDay(long count, TimeDataField field) =>
        CellText.Of(
            new TimeOnly(
                field.Precision switch
                {
                    TimeUnitPrecision.Millis => count * TimeSpan.TicksPerMillisecond,
                    TimeUnitPrecision.Micros => count * TimeSpan.TicksPerMicrosecond,
                    _ => count / 100,
                }
            )
        );

    /// <summary>A null becomes NA, so that a row of them is still a sample.</summary>
    private static Func<int, string> Cells<T>(RawColumnData<T> column, DataField field, Func<T, string>? write = null)
        where T : struct
    {
        write ??= value => CellText.Of(value);
        if (!field.IsNullable)
        {
            T[] values = column.Values.ToArray();
            return row => write(values[row]);
        }

        T?[] cells = [.. column.NullableValues];
        return row => cells[row] is { } value ? write(value) : "NA";
    }
}
