using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>
/// MATLAB's level 5 format: real arrays, dense or sparse, compressed or not, in either byte order. Other variables are
/// skipped unread.
/// </summary>
internal sealed class MatReader(InputFile file, bool isBigEndian)
{
    private const int HeaderBytes = 128;
    private const int TagBytes = 8;
    private const int MatrixElement = 14;
    private const int CompressedElement = 15;
    private const int SparseClass = 5;
    private const int LastNumericClass = 15;
    private const int OpaqueClass = 17;
    private const int LogicalFlag = 0x200;
    private const int ComplexFlag = 0x800;

    private readonly List<string> _objects = [];

    public static ArrayFile Read(InputFile file)
    {
        using Stream stream = file.OpenSeekable();
        byte[] header = new BinaryReader(stream).ReadBytes(HeaderBytes);
        string byteOrder = header.Length == HeaderBytes ? Encoding.ASCII.GetString(header[^2..]) : "";
        if (byteOrder is not ("IM" or "MI") || header.AsSpan().StartsWith("MATLAB 7.3"u8))
        {
            throw new InputException(
                "this is no whole MAT file of level 5 or v7.3. Save it again with save(filename, '-v7')."
            );
        }

        var reader = new MatReader(file, isBigEndian: byteOrder == "MI");
        return new ArrayFile(file, reader.List(stream), "MATLAB level 5") { Objects = reader._objects };
    }

    private static InputException Damaged() => new("a variable's header is damaged. Save the file again.");

    private List<NumberArray> List(Stream stream)
    {
        var arrays = new List<NumberArray>();
        for (long start = HeaderBytes; start + TagBytes <= stream.Length; )
        {
            stream.Position = start;
            uint type = ReadWord(stream);
            uint length = ReadWord(stream);
            if (length > stream.Length - stream.Position)
            {
                throw new InputException(
                    $"a variable claims {length} bytes, more than the file holds. It was probably cut short."
                );
            }

            long mostValues = type == CompressedElement ? (long)length * BinaryNumbers.MostCompression : length;
            if (type is MatrixElement or CompressedElement && length > 0 && ArrayAt(start, mostValues) is { } array)
            {
                arrays.Add(array);
            }

            start += TagBytes + (long)length;
        }

        return arrays;
    }

    private NumberArray? ArrayAt(long position, long mostValues)
    {
        using Stream body = OpenVariable(position);
        if (Describe(body) is not { } variable)
        {
            return null;
        }

        if (variable.IsSparse)
        {
            (int rows, int columns) = variable.Shape is [var height, var width]
                ? NumberArray.Shape(height, width)
                : throw Damaged();
            return new NumberArray(variable.Name, rows, columns, visit =>
                VisitSparse(position, (rows, columns), visit)
            );
        }

        NumberArray array = NumberArray.Dense(variable.Name, variable.Shape, isColumnMajor: true, visit =>
            VisitDense(position, visit)
        );
        if (NumberArray.CountOf(variable.Shape) > mostValues)
        {
            throw new InputException($"'{variable.Name}' claims {array.Size} numbers, more than the file holds.");
        }

        return array;
    }

    /// <summary>A stream at the first field of the variable whose element begins at a position.</summary>
    private Stream OpenVariable(long position)
    {
        FileStream stream = InputFile.OpenShared(file.Path);
        stream.Position = position;
        uint type = ReadWord(stream);
        stream.Position = position + TagBytes;
        return type == CompressedElement
            ? new BufferedStream(new ZLibStream(stream, CompressionMode.Decompress))
            : stream;
    }

    /// <summary>Reads up to the values. Null for a variable that is no real matrix.</summary>
    private Variable? Describe(Stream body)
    {
        bool isUnpacked = body is not FileStream;
        if (isUnpacked && (ReadWord(body), ReadWord(body)) is not (MatrixElement, > 0))
        {
            return null;
        }

        long flags = ReadList(body, most: 2) is [var word, _] ? (long)word : throw Damaged();
        long arrayClass = flags & 0xFF;
        string Text() => string.Concat(ReadList(body, most: 4096).Select(code => (char)code));
        if (arrayClass == OpaqueClass && (Text(), Text(), Text()) is var (variable, _, kind))
        {
            _objects.Add($"'{variable}' ({kind})");
        }

        if (arrayClass is < SparseClass or > LastNumericClass)
        {
            return null;
        }

        long[] shape = [.. ReadList(body, most: 64).Select(length => (long)length)];
        // The objects' own bytes follow as a matrix without a name.
        string name = Text();
        if (name.Length > 0 && NumberArray.IsUsable(shape) && (flags & ComplexFlag) == 0)
        {
            return new Variable(name, shape, arrayClass == SparseClass, (flags & LogicalFlag) != 0);
        }

        return name == file.Variable
            ? throw new InputException($"'{name}' is complex or has more than three dimensions. Save a real matrix.")
            : null;
    }

    private void VisitDense(long position, Action<long, double> visit)
    {
        using Stream body = OpenVariable(position);
        Variable variable = Describe(body) ?? throw Damaged();
        (BinaryNumbers numbers, long count, _) = ReadTag(body);
        numbers.Read(body, count == NumberArray.CountOf(variable.Shape) ? count : throw Damaged(), visit);
    }

    private void VisitSparse(long position, (int Rows, int Columns) shape, EntryVisitor visit)
    {
        using Stream body = OpenVariable(position);
        Variable variable = Describe(body) ?? throw Damaged();
        List<double> rows = ReadList(body);
        List<double> starts = ReadList(body);

        // MATLAB tags a logical matrix's values as doubles, but stores them as bytes. Every stored one is true.
        List<double> values = variable.IsLogical ? rows.ConvertAll(_ => 1.0) : ReadList(body);
        SparseEntries.ByColumns(starts, rows, values, shape, visit);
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

    private sealed record Variable(string Name, long[] Shape, bool IsSparse, bool IsLogical);
}
