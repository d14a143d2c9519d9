using Spectre.Console;
using Spectre.Console.Rendering;

namespace NetworkFilterActors.Cli.Terminal;

/// <summary>
/// Draws the progress line on standard error, in the colours and within the width that the terminal has. Spectre's own
/// live displays are not used, since logs must be able to take the line's place.
/// </summary>
internal static class StatusLine
{
    private const string Spinner = "|/-\\";
    private const int MillisecondsPerTurn = 100;

    private static readonly IAnsiConsole Terminal = AnsiConsole.Create(
        new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) }
    );

    public static void Draw(Screen screen, TimeSpan elapsed, string phase, string step)
    {
        char spinner = Spinner[(int)(elapsed.TotalMilliseconds / MillisecondsPerTurn) % Spinner.Length];
        Segment[] parts =
        [
            new($"{spinner} ", new Style(Color.Green)),
            new($"{(int)elapsed.TotalMinutes}:{elapsed.Seconds:00}  ", new Style(decoration: Decoration.Dim)),
            new($"{phase}  ", new Style(decoration: Decoration.Bold)),
            new(step),
        ];
        screen.Errors.Write(screen.ClearLine + Terminal.ToAnsi(new OneLine(parts)));
    }

    /// <summary>A line that is cut off at the margin, since one that wraps could not be erased.</summary>
    private sealed class OneLine(Segment[] parts) : Renderable
    {
        protected override IEnumerable<Segment> Render(RenderOptions options, int maxWidth) =>
            Segment.Truncate(parts, Math.Max(1, maxWidth - 1));
    }
}
