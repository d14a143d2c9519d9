using System.Text;
using System.Text.RegularExpressions;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Arrays;

/// <summary>NumPy's .npy, versions 1 to 3. Pickled data is never loaded.</summary>
internal static partial class NpyReader
{
    private const int MostHeaderBytes = 1 << 16;

    /// <param name="name">The array's name.</param>
    /// <param name="open">Opens the array's bytes from their start.</param>
    /// <param name="storedBytes">Their length on disk.</param>
    public static NumberArray Read(string name, Func<Stream> open, long storedBytes)
    {
        using Stream stream = open();
        Header header = ReadHeader(stream);
        if (!header.Numbers.IsKnown)
        {
            throw new InputException(
                header.Type.Contains('O')
                    ? "the array holds pickled Python objects, which are never loaded. Save it as numbers: "
                        + "array.astype(float)."
                    : $"the array's type is '{NodeNames.Shorten(header.Type)}', not real numbers. "
                        + "Save it as array.astype(float)."
            );
        }

        double count = NumberArray.CountOf(header.Shape);
        NumberArray array = NumberArray.Dense(name, header.Shape, header.IsFortran, visit =>
        {
            using Stream data = open();
            ReadHeader(data).Numbers.Read(data, (long)count, visit);
        });

        double mostBytes = stream.CanSeek
            ? stream.Length - stream.Position
            : (double)storedBytes * BinaryNumbers.MostCompression;
        if (count * header.Numbers.Size > mostBytes)
        {
            throw new InputException(
                $"the header claims {string.Join(" by ", header.Shape)} numbers, more than the file holds. "
                    + "It was probably cut short."
            );
        }

        return array;
    }

    public static Header ReadHeader(Stream stream)
    {
        var reader = new BinaryReader(stream);
        byte[] start = reader.ReadBytes(8);
        long length = start is [0x93, _, _, _, _, _, 1, _] ? reader.ReadUInt16() : reader.ReadUInt32();
        string text = length <= MostHeaderBytes ? Encoding.UTF8.GetString(reader.ReadBytes((int)length)) : "";
        Match type = TypePattern().Match(text);
        Match order = OrderPattern().Match(text);
        Match shape = ShapePattern().Match(text);
        if (!type.Success || !order.Success || !shape.Success)
        {
            throw new InputException(
                "the .npy header is damaged, or describes a structured array. Save a plain array of numbers."
            );
        }

        string descr = type.Groups[1].Value;
        BinaryNumbers numbers = descr is [var endian, var kind, >= '1' and <= '8' and var size]
            ? new(kind == 'b' ? 'u' : kind, size - '0', endian == '>')
            : default;
        return new Header(
            descr,
            numbers,
            order.Groups[1].Value == "True",
            [.. shape.Groups[1].Captures.Select(size => long.Parse(size.Value, CultureInfo.InvariantCulture))]
        );
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([^'"]*)['"]""")]
    private static partial Regex TypePattern();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderPattern();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)""")]
    private static partial Regex ShapePattern();

    internal sealed record Header(string Type, BinaryNumbers Numbers, bool IsFortran, long[] Shape);
}
