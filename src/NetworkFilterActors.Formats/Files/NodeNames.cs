using System.Globalization;

namespace NetworkFilterActors.Formats.Files;

/// <summary>
/// Finds names as people write them: exactly if possible, else ignoring case, and with 7, 07 and 7.0 as one number.
/// </summary>
internal sealed class NodeNames
{
    private readonly IReadOnlyList<string> _names;
    private readonly Dictionary<string, int> _exact;
    private Dictionary<string, int>? _folded;

    public NodeNames(IReadOnlyList<string> names)
    {
        _names = names;
        _exact = new Dictionary<string, int>(names.Count, StringComparer.Ordinal);
        for (int i = 0; i < names.Count; i++)
        {
            _exact.TryAdd(names[i], i);
        }
    }

    public int Count => _names.Count;

    public bool Contains(string name) => IndexOf(name) >= 0;

    /// <summary>The name's position, or -1 if it is absent or only loosely matches several.</summary>
    public int IndexOf(string name)
    {
        if (_exact.TryGetValue(name, out int index))
        {
            return index;
        }

        _folded ??= _exact
            .GroupBy(entry => Fold(entry.Key))
            .ToDictionary(group => group.Key, group => group.Count() == 1 ? group.First().Value : -1);
        return _folded.GetValueOrDefault(Fold(name), -1);
    }

    /// <summary>The first few names, each with the nearest known one if that is close.</summary>
    public string DescribeMissing(IReadOnlyList<string> missing) =>
        string.Join(
            ", ",
            missing
                .Take(5)
                .Select(name =>
                    $"'{Shorten(name)}'" + (Nearest(name) is { } near ? $" (did you mean '{Shorten(near)}'?)" : "")
                )
        ) + (missing.Count > 5 ? $" and {missing.Count - 5} more" : "");

    public static string Shorten(ReadOnlySpan<char> text) => text.Length <= 40 ? text.ToString() : $"{text[..37]}...";

    /// <summary>A header's word without case, spaces or punctuation, for comparing with known words.</summary>
    public static string Word(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    private static string Fold(string name) =>
        decimal.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).ToUpperInvariant();

    private string? Nearest(string name)
    {
        string wanted = Shorten(name).ToUpperInvariant();
        (int distance, string? nearest) = _names
            .Take(100_000)
            .Select(other => (Distance(wanted, Shorten(other).ToUpperInvariant()), (string?)other))
            .DefaultIfEmpty()
            .MinBy(pair => pair.Item1);
        return distance <= Math.Max(1, (wanted.Length + 1) / 3) ? nearest : null;
    }

    private static int Distance(string a, string b)
    {
        int[] costs = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 0; i < a.Length; i++)
        {
            int diagonal = costs[0]++;
            for (int j = 0; j < b.Length; j++)
            {
                (diagonal, costs[j + 1]) = (
                    costs[j + 1],
                    Math.Min(Math.Min(costs[j], costs[j + 1]) + 1, diagonal + (a[i] == b[j] ? 0 : 1))
                );
            }
        }

        return costs[^1];
    }
}
