using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>Standard output: text for people, or in its place JSON for scripts.</summary>
internal static class Screen
{
    public static bool IsTerminal { get; } =
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static bool IsJson { get; set; }

    /// <summary>Erases the progress line, so that a log line can take its place.</summary>
    public static string ClearLine => IsTerminal ? "\r\e[K" : "";

    /// <summary>Text that cannot steer the terminal, whatever names it quotes.</summary>
    public static string Safe(string text) =>
        string.Concat(text.Select(c => char.IsControl(c) && c != '\n' ? '\uFFFD' : c));

    public static void Print(IEnumerable<string> lines)
    {
        if (!IsJson)
        {
            Console.WriteLine(Safe(string.Join('\n', lines)));
        }
    }

    public static void Print(Table table)
    {
        string[][] rows = [table.Header, .. table.Rows];
        int[] widths = [.. table.Header.Select((_, column) => rows.Max(row => row[column].Length))];
        string Padded(string cell, int column) => cell.PadRight(widths[column]);
        Print(rows.Select(row => string.Join("  ", row.Select(Padded)).TrimEnd()));
    }
}
