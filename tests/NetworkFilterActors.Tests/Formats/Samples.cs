using System.IO.Compression;
using System.Text;
using NetworkFilterActors.Formats.Tables;

namespace NetworkFilterActors.Formats.Tests;

/// <summary>Builds binary files byte by byte, from the formats' specifications.</summary>
internal static class Samples
{
    public static byte[] Npy(string type, string shape, IEnumerable<double> values, bool fortran = false)
    {
        byte[] header = Encoding.ASCII.GetBytes(
            $"{{'descr': '{type}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n"
        );
        byte[] Bytes(double value) =>
            type[1..] switch
            {
                "f4" => BitConverter.GetBytes((float)value),
                "i2" => BitConverter.GetBytes((short)value),
                _ => BitConverter.GetBytes(value),
            };
        return
        [
            0x93,
            .. "NUMPY"u8,
            1,
            0,
            (byte)header.Length,
            0,
            .. header,
            .. values.SelectMany(value => type[0] == '>' ? Bytes(value).Reverse() : Bytes(value)),
        ];
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] entries)
    {
        var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in entries)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        }

        return stream.ToArray();
    }

    public static byte[] Pack(byte[] bytes, Func<Stream, Stream> compressor)
    {
        var stream = new MemoryStream();
        using (Stream packed = compressor(stream))
        {
            packed.Write(bytes);
        }

        return stream.ToArray();
    }

    public static byte[] Gzip(string text) =>
        Pack(Encoding.UTF8.GetBytes(text), stream => new GZipStream(stream, CompressionLevel.Fastest));

    /// <summary>Variables are given column by column.</summary>
    public static byte[] Mat(
        bool bigEndian,
        bool compressed,
        params (string Name, int Rows, double[] Values, bool Sparse)[] variables
    )
    {
        byte[] Order(byte[] bytes) => bigEndian ? [.. bytes.Reverse()] : bytes;
        byte[] Ints(IEnumerable<int> values) => [.. values.SelectMany(value => Order(BitConverter.GetBytes(value)))];
        byte[] Element(int type, byte[] body) =>
            [.. Ints([type, body.Length]), .. body, .. new byte[type == 15 ? 0 : -body.Length & 7]];
        byte[] Doubles(IEnumerable<double> values) =>
            Element(9, [.. values.SelectMany(value => Order(BitConverter.GetBytes(value)))]);
        byte[] Variable((string Name, int Rows, double[] Values, bool Sparse) v)
        {
            int columns = v.Values.Length / v.Rows;
            int[] filled = [.. Enumerable.Range(0, v.Values.Length).Where(at => v.Values[at] != 0)];
            byte[] data = !v.Sparse
                ? Doubles(v.Values)
                :
                [
                    .. Element(5, Ints(filled.Select(at => at % v.Rows))),
                    .. Element(
                        5,
                        Ints(
                            Enumerable.Range(0, columns + 1).Select(column => filled.Count(at => at < column * v.Rows))
                        )
                    ),
                    .. Doubles(filled.Select(at => v.Values[at])),
                ];
            byte[] matrix = Element(
                14,
                [
                    .. Element(6, Ints([v.Sparse ? 5 : 6, 0])),
                    .. Element(5, Ints([v.Rows, columns])),
                    .. Element(1, Encoding.ASCII.GetBytes(v.Name)),
                    .. data,
                ]
            );
            return compressed
                ? Element(15, Pack(matrix, stream => new ZLibStream(stream, CompressionLevel.Fastest)))
                : matrix;
        }

        return
        [
            .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file".PadRight(124)),
            .. Order([0, 1]),
            .. Order([.. "IM"u8]),
            .. variables.SelectMany(Variable),
        ];
    }

    public static byte[] Xlsx(string csv)
    {
        const string Schemas = "http://schemas.openxmlformats.org";
        const string Main = $"{Schemas}/spreadsheetml/2006/main";
        const string Relations = $"{Schemas}/officeDocument/2006/relationships";
        string workbook = $"""
            <workbook xmlns="{Main}" xmlns:r="{Relations}">
            <sheets><sheet name="data" sheetId="1" r:id="a"/></sheets></workbook>
            """;
        string relations = $"""
            <Relationships xmlns="{Schemas}/package/2006/relationships">
            <Relationship Id="a" Type="{Relations}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>
            """;
        string rows = string.Concat(csv.Split('\n').Select(SheetRow));
        string sheet = $"<worksheet xmlns=\"{Main}\"><sheetData>{rows}</sheetData></worksheet>";
        return Zip(
            ("xl/workbook.xml", Encoding.UTF8.GetBytes(workbook)),
            ("xl/_rels/workbook.xml.rels", Encoding.UTF8.GetBytes(relations)),
            ("xl/worksheets/sheet1.xml", Encoding.UTF8.GetBytes(sheet))
        );
    }

    private static string SheetRow(string line, int row)
    {
        string Cell(string text, int column)
        {
            string start = $"<c r=\"{(char)('A' + column)}{row + 1}\"";
            string rest = NumberReader.IsNumber(text)
                ? $"><v>{text}</v></c>"
                : $" t=\"inlineStr\"><is><t>{text}</t></is></c>";
            return text.Length == 0 ? "" : start + rest;
        }

        return $"<row r=\"{row + 1}\">{string.Concat(line.Split(',').Select(Cell))}</row>";
    }
}
