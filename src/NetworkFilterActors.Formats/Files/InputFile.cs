using System.IO.Compression;
using System.Text;
using System.Text.Json;
using System.Xml;

namespace NetworkFilterActors.Formats.Files;

/// <summary>
/// A file named by the user, perhaps as <c>file.mat:X</c>. Its kind comes from its content, not its name.
/// </summary>
internal sealed class InputFile
{
    /// <summary>A larger buffer would be a large object, which only a full collection frees.</summary>
    public const int BufferCharacters = 1 << 15;

    private FileKind? _kind;

    private InputFile(string name) => (Path, Variable) = Split(name);

    public string Path { get; }

    /// <summary>The variable, array or sheet after the colon.</summary>
    public string? Variable { get; }

    /// <summary>What was merged, skipped or assumed.</summary>
    public List<string> Notes { get; } = [];

    public List<string> Warnings { get; } = [];

    public long Length => new FileInfo(Path).Length;

    public static (string Path, string? Variable) Split(string name)
    {
        int colon = name.LastIndexOf(':');
        bool namesVariable = colon > 1 && !File.Exists(name) && File.Exists(name[..colon]);
        return namesVariable ? (name[..colon], name[(colon + 1)..]) : (name, null);
    }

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

    /// <summary>Others may go on writing or moving the file, as a logger or an open spreadsheet does.</summary>
    public static FileStream OpenShared(string path) =>
        new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            1 << 16,
            FileOptions.SequentialScan
        );

    public FileKind Kind() => _kind ??= FileKinds.Of(this);

    /// <summary>The bytes, unpacked if the file is gzipped.</summary>
    public Stream Open()
    {
        FileStream stream = OpenShared(Path);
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
        FileStream stream = OpenShared(Path);
        ZipArchive archive;
        try
        {
            archive = new ZipArchive(stream, ZipArchiveMode.Read);
        }
        catch (InvalidDataException)
        {
            stream.Dispose();
            throw;
        }

        double size = archive.Entries.Sum(entry => (double)entry.Length);
        if (size > Limits.DecompressedBytes)
        {
            archive.Dispose();
            Limits.RequireAtMost((long)size, Limits.DecompressedBytes, "decompressed bytes");
        }

        return archive;
    }

    /// <summary>The bytes, for a format that is not read from start to end.</summary>
    public Stream OpenSeekable()
    {
        Stream stream = Open();
        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException("this format cannot be read while it is gzipped. Unpack the file.");
        }

        return stream;
    }

    /// <summary>The text, from another stream of the same bytes if one is given.</summary>
    public TextReader OpenText(Stream? bytes = null)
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
        return new StreamReader(bytes ?? Open(), encoding, detectEncodingFromByteOrderMarks: true, BufferCharacters);
    }

    public string ReadAllText()
    {
        Limits.RequireAtMost(Length, Limits.LineCharacters, "bytes of text to hold at once");
        using TextReader reader = OpenText();
        var text = new StringBuilder();
        char[] buffer = new char[BufferCharacters];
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
