using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace NetworkFilterActors.Formats.Files;

internal enum FileKind
{
    Text,
    Spreadsheet,
    Parquet,
    MatrixMarket,
    Npy,
    Npz,
    Mat,
    Hdf5,
    GraphMl,
    Json,
    Gml,
    Gal,
    Matpower,
    Epanet,
}

/// <summary>Tells a file's kind from its content. A known format that is not read is refused by name.</summary>
internal static partial class FileKinds
{
    private const int OpeningBytes = 4096;

    /// <summary>MATLAB's v7.3 files put a header of their own before the HDF5 signature.</summary>
    private const int MatlabHeaderBytes = 512;

    private const string Hdf5Signature = "\u0089HDF\r\n";
    private const int GalRecordsChecked = 4;

    public static FileKind Of(InputFile file)
    {
        string bytes = OpeningAsLatin1(file);
        if (BinaryKind(file, bytes) is { } kind)
        {
            return kind;
        }

        using TextReader reader = file.OpenText();
        char[] head = new char[OpeningBytes];
        string text = new string(head, 0, reader.ReadBlock(head)).TrimStart();
        if (text.Length == 0 && reader.Peek() < 0)
        {
            throw new InputException("the file is empty.");
        }

        ForeignFormats.Refuse(bytes, text);
        if (text.Contains('\0'))
        {
            throw new InputException(
                "this is a binary file of an unknown kind. Save it as CSV, Parquet, .npy, .mat or .xlsx."
            );
        }

        return TextKind(text, file.Path);
    }

    private static string OpeningAsLatin1(InputFile file)
    {
        byte[] bytes = new byte[OpeningBytes];
        using Stream stream = file.Open();
        return Encoding.Latin1.GetString(bytes, 0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
    }

    private static FileKind? BinaryKind(InputFile file, string bytes) =>
        bytes switch
        {
            _ when Opens(bytes, "\u0093NUMPY") => FileKind.Npy,
            _ when Opens(bytes, "PAR1") && bytes.Contains('\0') => FileKind.Parquet,
            _ when bytes.IndexOf(Hdf5Signature, StringComparison.Ordinal) is 0 or MatlabHeaderBytes => FileKind.Hdf5,
            _ when Opens(bytes, "MATLAB ") || HasEnding(file.Path, ".mat") => FileKind.Mat,
            _ when Opens(bytes, "PK\u0003\u0004") => ZipKind(file),
            _ => null,
        };

    private static FileKind ZipKind(InputFile file)
    {
        using ZipArchive archive = file.OpenZip();
        string[] names = [.. archive.Entries.Select(entry => entry.FullName)];
        if (names.Any(name => HasEnding(name, ".npy")))
        {
            return FileKind.Npz;
        }

        return names.Any(name => Opens(name, "xl/")) ? FileKind.Spreadsheet : throw ForeignFormats.OfZip(names);
    }

    private static FileKind TextKind(string text, string path) =>
        text switch
        {
            _ when Opens(text, "%%MatrixMarket", "%MatrixMarket") => FileKind.MatrixMarket,
            _ when Opens(text, "<?xml", "<graphml", "<!--", "<!DOCTYPE") => FileKind.GraphMl,
            _ when text.Contains('[') && EpanetSection().IsMatch(text) => FileKind.Epanet,
            _ when JsonOpening().IsMatch(text) => FileKind.Json,
            _ when GmlOpening().IsMatch(text) => FileKind.Gml,
            _ when MatpowerStatement().IsMatch(text) || HasEnding(path, ".m") => FileKind.Matpower,
            _ when HasEnding(path, ".gal") || HasGalRecords(text) => FileKind.Gal,
            _ => FileKind.Text,
        };

    /// <summary>A count of nodes, and then for each a line "id count" and a line of that many neighbours.</summary>
    private static bool HasGalRecords(string text)
    {
        string[][] lines =
        [
            .. text.Split('\n').Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)),
        ];
        string? count = lines[0] switch
        {
            [var only] => only,
            ["0", var second, _, _] when !double.TryParse(lines[0][3], CultureInfo.InvariantCulture, out _) => second,
            _ => null,
        };
        if (!int.TryParse(count, CultureInfo.InvariantCulture, out int nodes) || nodes < 2)
        {
            return false;
        }

        bool IsRecord(int index) =>
            lines.ElementAtOrDefault(1 + 2 * index) is [_, var degree]
            && $"{lines.ElementAtOrDefault(2 + 2 * index)?.Length}" == degree;
        return Enumerable.Range(0, Math.Min(nodes, GalRecordsChecked)).All(IsRecord);
    }

    private static bool Opens(string text, params string[] marks) =>
        marks.Any(mark => text.StartsWith(mark, StringComparison.OrdinalIgnoreCase));

    private static bool HasEnding(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase);

    [GeneratedRegex(
        @"\A(;.*\s+)*\[(TITLE|JUNCTIONS|RESERVOIRS|TANKS|PIPES|PUMPS|VALVES|EMITTERS|CURVES|PATTERNS|ENERGY|STATUS|"
            + @"CONTROLS|RULES|DEMANDS|QUALITY|REACTIONS|SOURCES|MIXING|OPTIONS|TIMES|REPORT|COORDINATES|VERTICES|"
            + @"LABELS|BACKDROP|TAGS|LEAKAGE)\]",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex EpanetSection();

    [GeneratedRegex(@"\A(\{|\[\s*[\[{])")]
    private static partial Regex JsonOpening();

    [GeneratedRegex(@"\A(?>(#|Creator\b|Version\b).*\s+)*graph\s*\[", RegexOptions.IgnoreCase)]
    private static partial Regex GmlOpening();

    [GeneratedRegex(@"^[ \t]*(function\s+mpc\s*=|mpc\.\w+\s*=)", RegexOptions.Multiline)]
    private static partial Regex MatpowerStatement();
}
