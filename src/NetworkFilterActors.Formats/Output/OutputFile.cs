using System.Text;

namespace NetworkFilterActors.Formats.Output;

/// <summary>Writes a file whole or not at all: to a temporary name beside it, then by renaming.</summary>
internal static class OutputFile
{
    public const string TemporarySuffix = ".partial";
    private const int SharingViolation = unchecked((int)0x80070020);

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

            WhenFree(beforeRename);
            WhenFree(() => File.Move(temporary, path, overwrite: true));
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

    /// <summary>Whether Windows may have refused because a reader has the file open.</summary>
    public static bool IsInUse(Exception failure) =>
        failure is UnauthorizedAccessException or IOException { HResult: SharingViolation };

    /// <summary>Tries a renaming again for about a second, which is as long as most readers keep a file.</summary>
    public static void WhenFree(Action? rename, int pause = 1)
    {
        try
        {
            rename?.Invoke();
        }
        catch (Exception failure) when (IsInUse(failure) && pause < 1000)
        {
            Thread.Sleep(pause);
            WhenFree(rename, 2 * pause);
        }
    }
}
