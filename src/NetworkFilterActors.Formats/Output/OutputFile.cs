using System.Text;

namespace NetworkFilterActors.Formats.Output;

/// <summary>Writes a file whole or not at all: to a temporary name beside it, then by renaming.</summary>
internal static class OutputFile
{
    public const string TemporarySuffix = ".partial";

    public static readonly Encoding Utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);

    /// <summary>Writes a file. <paramref name="beforeRename"/> runs once the new content is safely written.</summary>
    public static void Write(string path, Action<Stream> write, Action? beforeRename = null)
    {
        string temporary = path + TemporarySuffix;
        try
        {
            using (var stream = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
            }

            beforeRename?.Invoke();
            File.Move(temporary, path, overwrite: true);
        }
        catch when (File.Exists(temporary))
        {
            File.Delete(temporary);
            throw;
        }
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, Utf8, 1 << 16) { NewLine = "\n" };
            write(writer);
        });
}
