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

        _folded ??= FoldAll();
        return _folded.GetValueOrDefault(Fold(name), -1);
    }

    /// <summary>How many different names some labels hold.</summary>
    public int Matches(IEnumerable<string> labels) =>
        labels.Select(IndexOf).Where(index => index >= 0).Distinct().Count();

    /// <summary>The first few names, each with the nearest known one if that is close.</summary>
    public string DescribeMissing(IReadOnlyList<string> missing)
    {
        string WithHint(string name) =>
            Quote(name) + (Nearest(name) is { } near ? $" (did you mean {Quote(near)}?)" : "");
        return Plural.FirstFew(missing, show: WithHint);
    }

    /// <summary>The first few names, quoted, and a count of the rest.</summary>
    public static string List(IReadOnlyList<string> names) => Plural.FirstFew(names, show: Quote);

    public static string Quote(string name) => $"'{Shorten(name)}'";

    public static string Shorten(ReadOnlySpan<char> text) => text.Length <= 40 ? text.ToString() : $"{text[..37]}...";

    /// <summary>A header's word without case, spaces or punctuation, for comparing with known words.</summary>
    public static string Word(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>With one plain space for each run of any spaces.</summary>
    public static string WithPlainSpaces(string name) =>
        string.Join(' ', name.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    /// <summary>Names match if this is the same for both.</summary>
    public static string Fold(string name) =>
        decimal.TryParse(name, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : WithPlainSpaces(Accents.Compose(name)).ToUpperInvariant();

    private Dictionary<string, int> FoldAll()
    {
        var folded = new Dictionary<string, int>(_exact.Count, StringComparer.Ordinal);
        foreach ((string name, int index) in _exact)
        {
            string key = Fold(name);
            folded[key] = folded.ContainsKey(key) ? -1 : index;
        }

        return folded;
    }

    private string? Nearest(string name)
    {
        string wanted = Shorten(name).ToUpperInvariant();
        int DistanceTo(string other) => Distance(wanted, Shorten(other).ToUpperInvariant());

        // A name of one letter is one change from any other.
        string? nearest = _names.Take(100_000).MinBy(DistanceTo);
        int mostChanges = Math.Min(wanted.Length - 1, Math.Max(1, (wanted.Length + 1) / 3));
        return nearest is not null && DistanceTo(nearest) <= mostChanges ? nearest : null;
    }

    private static int Distance(string a, string b)
    {
        int[] costs = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 0; i < a.Length; i++)
        {
            int diagonal = costs[0]++;
            for (int j = 0; j < b.Length; j++)
            {
                int replaced = diagonal + (a[i] == b[j] ? 0 : 1);
                diagonal = costs[j + 1];
                costs[j + 1] = Math.Min(replaced, Math.Min(costs[j], costs[j + 1]) + 1);
            }
        }

        return costs[^1];
    }
}
