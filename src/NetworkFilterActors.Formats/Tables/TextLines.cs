using System.Text;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Formats.Tables;

/// <summary>One line. It is unended if the input ended within it, so that it may be cut short.</summary>
internal readonly record struct TextLine(long Number, string Text)
{
    public bool IsUnended { get; init; }
}

/// <summary>Numbered lines of bounded length, under any line ending.</summary>
internal static class TextLines
{
    public static IEnumerable<TextLine> Read(InputFile file) => Read(() => file.OpenText());

    public static IEnumerable<TextLine> Read(Func<TextReader> open)
    {
        using TextReader reader = open();
        char[] buffer = new char[InputFile.BufferCharacters];
        var partial = new StringBuilder();
        long number = 0;
        bool afterReturn = false;
        while (reader.Read(buffer) is > 0 and var count)
        {
            for (int at = 0; at < count; )
            {
                int length = buffer.AsSpan(at..count).IndexOfAny('\r', '\n');
                if (length < 0)
                {
                    Limits.RequireAtMost(
                        partial.Append(buffer, at, count - at).Length,
                        Limits.LineCharacters,
                        $"characters in line {number + 1}"
                    );
                    afterReturn = false;
                    break;
                }

                if (!(afterReturn && length == 0 && buffer[at] == '\n'))
                {
                    yield return new(
                        ++number,
                        partial.Length == 0
                            ? new string(buffer, at, length)
                            : partial.Append(buffer, at, length).ToString()
                    );
                    partial.Clear();
                }

                afterReturn = buffer[at + length] == '\r';
                at += length + 1;
            }
        }

        // Old DOS tools end a file with Ctrl-Z.
        if (partial.ToString().TrimEnd('\x1A') is { Length: > 0 } last)
        {
            yield return new(++number, last) { IsUnended = true };
        }
    }
}
