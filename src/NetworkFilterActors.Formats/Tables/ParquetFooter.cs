using System.Text;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>
/// Parquet.Net never returns if a file's description runs past its end, so that is checked first. The description is a
/// struct in Thrift's compact protocol, of which only the lengths matter here.
/// </summary>
internal sealed class ParquetFooter(BinaryReader bytes)
{
    /// <summary>The footer's length and the format's mark.</summary>
    private const int TrailerBytes = 8;

    private enum Kind
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
    }

    public static void RequireWhole(Stream file)
    {
        using var reader = new BinaryReader(file, Encoding.UTF8, leaveOpen: true);
        file.Seek(-TrailerBytes, SeekOrigin.End);
        int length = reader.ReadInt32();
        if (length <= 0 || length > file.Length - TrailerBytes)
        {
            throw new InvalidDataException("its footer is cut short");
        }

        file.Seek(-TrailerBytes - (long)length, SeekOrigin.End);
        using var footer = new BinaryReader(new MemoryStream(reader.ReadBytes(length)));
        new ParquetFooter(footer).Skip(Kind.Struct, depth: 0);
        file.Position = 0;
    }

    private void Skip(Kind kind, int depth)
    {
        Limits.RequireAtMost(depth, Limits.Nesting, "levels of nesting");
        switch (kind)
        {
            case Kind.True or Kind.False or Kind.Byte:
                bytes.ReadByte();
                break;
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                bytes.Read7BitEncodedInt64();
                break;
            case Kind.Double:
                bytes.ReadDouble();
                break;
            case Kind.Binary:
                bytes.BaseStream.Seek((uint)bytes.Read7BitEncodedInt(), SeekOrigin.Current);
                break;
            case Kind.List or Kind.Set:
                SkipList(depth);
                break;
            case Kind.Struct:
                SkipFields(depth);
                break;
            default:
                throw new InvalidDataException("its footer is damaged");
        }
    }

    private void SkipList(int depth)
    {
        const int SizeFollows = 15;
        (int size, int kind) = Math.DivRem((int)bytes.ReadByte(), 16);
        for (int left = size == SizeFollows ? bytes.Read7BitEncodedInt() : size; left > 0; left--)
        {
            Skip((Kind)kind, depth + 1);
        }
    }

    /// <summary>
    /// A field's first byte holds the step to its id, or 0 if the id follows, and its kind. Truth needs no more.
    /// </summary>
    private void SkipFields(int depth)
    {
        while (Math.DivRem((int)bytes.ReadByte(), 16) is var (step, kind) && (Kind)kind != Kind.Stop)
        {
            if (step == 0)
            {
                bytes.Read7BitEncodedInt();
            }

            if ((Kind)kind is not (Kind.True or Kind.False))
            {
                Skip((Kind)kind, depth + 1);
            }
        }
    }
}
