using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>
/// MATLAB's level 5 format: real matrices, dense or sparse, compressed or not, in either byte order. Other variables
/// are skipped unread.
/// </summary>
internal sealed class MatReader(InputFile file, bool isBigEndian)
{
    private const int HeaderBytes = 128;
    private const int MatrixElement = 14;
    private const int CompressedElement = 15;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int ComplexFlag = 0x800;

    public static IReadOnlyList<NumberArray> Read(InputFile file)
    {
        using FileStream stream = File.OpenRead(file.Path);
        byte[] header = new BinaryReader(stream).ReadBytes(HeaderBytes);
        if (header.AsSpan().StartsWith("MATLAB 7.3"u8) || header.AsSpan().IndexOf("HDF\r\n"u8) == 1)
        {
            throw new InputException("this is a MATLAB v7.3 (HDF5) file. Save it again with save(filename, '-v7').");
        }

        return
            header.Length == HeaderBytes && Encoding.ASCII.GetString(header, 126, 2) is var mark && mark is "IM" or "MI"
            ? new MatReader(file, mark == "MI").List(stream)
            : throw new InputException("this is not a level 5 MAT file. Save it again with save(filename, '-v7').");
    }

    private static InputException Damaged() => new("a variable's header is damaged. Save the file again.");

    private List<NumberArray> List(FileStream stream)
    {
        var arrays = new List<NumberArray>();
        for (long start = HeaderBytes; start + 8 <= stream.Length; )
        {
            long position = stream.Position = start;
            uint type = ReadWord(stream);
            uint length = ReadWord(stream);
            if ((start += 8L + length) > stream.Length)
            {
                throw new InputException(
                    $"a variable claims {length} bytes, more than the file holds. It was probably cut short."
                );
            }

            if (type is not (MatrixElement or CompressedElement) || length == 0)
            {
                continue;
            }

            using Stream body = OpenVariable(position);
            if (Describe(body) is var (name, rows, columns, isSparse))
            {
                if (
                    !isSparse
                    && (long)rows * columns
                        > length * (type == CompressedElement ? (long)BinaryNumbers.MostCompression : 1)
                )
                {
                    throw new InputException($"'{name}' claims {rows} by {columns} numbers, more than the file holds.");
                }

                arrays.Add(new NumberArray(name, rows, columns, visit => Visit(position, visit)));
            }
        }

        return arrays;
    }

    /// <summary>A stream at the first field of the variable whose element begins at a position.</summary>
    private Stream OpenVariable(long position)
    {
        FileStream stream = File.OpenRead(file.Path);
        stream.Position = position;
        (uint type, _) = (ReadWord(stream), ReadWord(stream));
        return type == CompressedElement
            ? new BufferedStream(new ZLibStream(stream, CompressionMode.Decompress))
            : stream;
    }

    private (string Name, int Rows, int Columns, bool IsSparse)? Describe(Stream body)
    {
        if (body is not FileStream && (ReadWord(body), ReadWord(body)) is not (MatrixElement, > 0))
        {
            return null;
        }

        long flags = ReadList(body, most: 2) is [var word, _] ? (long)word : throw Damaged();
        if ((flags & 0xFF) is < SparseClass or > LastNumericClass)
        {
            return null;
        }

        List<double> shape = ReadList(body, most: 64);
        string name = string.Concat(ReadList(body, most: 4096).Select(code => (char)code));
        if (shape.Count != 2 || (flags & ComplexFlag) != 0)
        {
            return name == file.Variable
                ? throw new InputException($"'{name}' is complex or has more than two dimensions. Save a real matrix.")
                : null;
        }

        (int rows, int columns) = NumberArray.Shape((long)shape[0], (long)shape[1]);
        return (name, rows, columns, (flags & 0xFF) == SparseClass);
    }

    private void Visit(long position, Action<int, int, double> visit)
    {
        using Stream body = OpenVariable(position);
        (_, int rows, int columns, bool isSparse) = Describe(body) ?? throw Damaged();
        if (isSparse)
        {
            List<double> indices = ReadList(body);
            List<double> starts = ReadList(body);
            List<double> values = ReadList(body);
            CompressedSparse.Visit(starts, indices, values, (columns, rows), (column, row, value) =>
                visit(row, column, value)
            );
            return;
        }

        (BinaryNumbers numbers, long count, _) = ReadTag(body);
        numbers.Read(body, count == (long)rows * columns ? count : throw Damaged(), (at, value) =>
            visit((int)(at % rows), (int)(at / rows), value)
        );
    }

    private List<double> ReadList(Stream stream, long most = long.MaxValue)
    {
        (BinaryNumbers numbers, long count, int padding) = ReadTag(stream);
        List<double> values = count <= most ? numbers.ReadList(stream, count) : throw Damaged();
        stream.ReadAtLeast(new byte[padding], padding, throwOnEndOfStream: false);
        return values;
    }

    /// <summary>A field of up to four bytes packs its length and type into one word.</summary>
    private (BinaryNumbers Numbers, long Count, int Padding) ReadTag(Stream stream)
    {
        uint word = ReadWord(stream);
        bool isSmall = word >> 16 != 0;
        long length = isSmall ? word >> 16 : ReadWord(stream);
        (char kind, int size) = (word & 0xFFFF) switch
        {
            1 => ('i', 1),
            2 or 16 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw Damaged(),
        };
        return (new BinaryNumbers(kind, size, isBigEndian), length / size, (int)(-length & (isSmall ? 3 : 7)));
    }

    private uint ReadWord(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[4];
        stream.ReadExactly(bytes);
        return isBigEndian
            ? BinaryPrimitives.ReadUInt32BigEndian(bytes)
            : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
    }
}
