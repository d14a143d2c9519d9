using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Xml;

namespace NetworkFilterActors.Formats.Files;

internal enum FileKind
{
    Text,
    MatrixMarket,
    GraphMl,
    Json,
    Npy,
    Npz,
    Mat,
    Spreadsheet,
}

/// <summary>
/// A file named by the user, perhaps as <c>file.mat:X</c>. Its kind comes from its content, not its name.
/// </summary>
internal sealed class InputFile
{
    private InputFile(string name) => (Path, Variable) = Split(name);

    public string Path { get; }

    /// <summary>The variable, array or sheet after the colon.</summary>
    public string? Variable { get; }

    /// <summary>What was merged, skipped or assumed.</summary>
    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    public long Length => new FileInfo(Path).Length;

    public static (string Path, string? Variable) Split(string name) =>
        !File.Exists(name) && name.LastIndexOf(':') is > 1 and var colon && File.Exists(name[..colon])
            ? (name[..colon], name[(colon + 1)..])
            : (name, null);

    /// <summary>Runs a reader, and puts the file's name on any complaint.</summary>
    public static T Read<T>(string name, Func<InputFile, T> reader)
    {
        try
        {
            var file = new InputFile(name);
            if (!File.Exists(file.Path))
            {
                throw new InputException(
                    Directory.Exists(file.Path)
                        ? "this is a folder. Name a file in it."
                        : "there is no such file. Check the path."
                );
            }

            Limits.RequireAtMost(file.Length, Limits.FileBytes, "bytes");
            return reader(file);
        }
        catch (Exception failure)
            when (failure
                    is InputException
                        or IOException
                        or UnauthorizedAccessException
                        or InvalidDataException
                        or XmlException
                        or JsonException
            )
        {
            string cause = failure switch
            {
                EndOfStreamException =>
                    "the file ends before its data does. It was probably cut short: copy or export it again.",
                InvalidDataException =>
                    $"the compressed data is damaged ({failure.Message}). Copy or export the file again.",
                XmlException => $"this is not valid XML: {failure.Message}",
                JsonException json =>
                    $"line {json.LineNumber + 1}: this is not valid JSON: {json.Message.Split(" LineNumber")[0]}",
                _ => failure.Message,
            };
            throw new InputException($"{name}: {cause}", failure);
        }
    }

    public FileKind Kind()
    {
        Span<byte> start = stackalloc byte[128];
        using (Stream stream = Open())
        {
            start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        if (start.StartsWith((ReadOnlySpan<byte>)[0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y']))
        {
            return FileKind.Npy;
        }

        if (
            start.StartsWith("MATLAB "u8)
            || start.IndexOf("HDF\r\n"u8) == 1
            || Path.EndsWith(".mat", StringComparison.OrdinalIgnoreCase)
        )
        {
            return FileKind.Mat;
        }

        if (start.StartsWith("PK\x03\x04"u8))
        {
            using ZipArchive archive = OpenZip();
            return archive.Entries.Any(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)) ? FileKind.Npz
                : archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal))
                    ? FileKind.Spreadsheet
                : throw new InputException(
                    "this zip archive is neither .npz nor .xlsx. Unpack it, and name the file inside."
                );
        }

        using TextReader text = OpenText();
        char[] head = new char[1024];
        string opening = new string(head, 0, text.ReadBlock(head)).TrimStart();
        bool Opens(params string[] marks) =>
            marks.Any(mark => opening.StartsWith(mark, StringComparison.OrdinalIgnoreCase));
        return opening.Length == 0 && text.Peek() < 0 ? throw new InputException("the file is empty.")
            : opening.Contains('\0')
                ? throw new InputException(
                    "this is a binary file of an unknown kind. Save it as CSV, .npy, .mat (level 5) or .xlsx."
                )
            : Opens("%%MatrixMarket", "%MatrixMarket") ? FileKind.MatrixMarket
            : Opens("<?xml", "<graphml", "<!--", "<!DOCTYPE") ? FileKind.GraphMl
            : Opens("{") ? FileKind.Json
            : FileKind.Text;
    }

    /// <summary>The bytes, unpacked if the file is gzipped.</summary>
    public Stream Open()
    {
        var stream = new FileStream(
            Path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite,
            1 << 16,
            FileOptions.SequentialScan
        );
        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException("this is a pipe, which can be read only once. Save its output to a file.");
        }

        bool isGzip = stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B;
        stream.Position = 0;
        return isGzip ? new GunzipStream(stream) : stream;
    }

    public ZipArchive OpenZip()
    {
        ZipArchive archive = ZipFile.OpenRead(Path);
        double size = archive.Entries.Sum(entry => (double)entry.Length);
        if (size > Limits.DecompressedBytes)
        {
            archive.Dispose();
            Limits.RequireAtMost((long)size, Limits.DecompressedBytes, "decompressed bytes");
        }

        return archive;
    }

    public TextReader OpenText()
    {
        Span<byte> start = stackalloc byte[4];
        using (Stream stream = Open())
        {
            start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        Encoding encoding = start switch
        {
            [not 0, 0, not 0, 0] => Encoding.Unicode,
            [0, not 0, 0, not 0] => Encoding.BigEndianUnicode,
            _ => Utf8OrWindows1252.Encoding,
        };
        return new StreamReader(Open(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    public string ReadAllText()
    {
        Limits.RequireAtMost(Length, Limits.LineCharacters, "bytes of text to hold at once");
        using TextReader reader = OpenText();
        var text = new StringBuilder();
        char[] buffer = new char[1 << 16];
        while (reader.Read(buffer) is > 0 and var count)
        {
            Limits.RequireAtMost(
                text.Append(buffer, 0, count).Length,
                Limits.LineCharacters,
                "characters of text to hold at once"
            );
        }

        return text.ToString();
    }

    public JsonDocument ReadJson() =>
        JsonDocument.Parse(
            ReadAllText(),
            new JsonDocumentOptions
            {
                MaxDepth = Limits.Nesting,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
            }
        );
}
