using System.Text.Encodings.Web;
using System.Text.Json;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>Values as a scenario has them.</summary>
internal static class YamlText
{
    public static string Scalar(string text) =>
        text.Length > 0
        && text.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '.' or '-' or '_' or '/' or '+')
            ? text
            : $"\"{JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping)}\"";

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items.Select(Scalar))}]";

    public static string? Time(TimeSpan? time) =>
        time is { Ticks: var ticks }
            ? FormattableString.Invariant($"{ticks / (decimal)TimeSpan.TicksPerMillisecond}ms")
            : null;
}
