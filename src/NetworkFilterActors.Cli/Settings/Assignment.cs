using System.Text.Json.Serialization;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Formats.Streams;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>A value given to a setting, by a flag or in a scenario, and the ways to read it.</summary>
/// <param name="Key">The setting, such as solver.order.</param>
/// <param name="Items">One text, or those of a list.</param>
/// <param name="Origin">The flag, or the file and line, for errors.</param>
/// <param name="Folder">What a relative path starts from; empty for the current folder.</param>
internal sealed record Assignment(string Key, string[] Items, string Origin, string Folder = "")
{
    private static readonly (string Unit, double Seconds)[] TimeUnits =
    [
        ("us", 1e-6),
        ("ms", 1e-3),
        ("min", 60),
        ("s", 1),
        ("h", 3600),
        ("d", 86_400),
    ];
    private static readonly (string Unit, double Bits)[] RateUnits =
    [
        ("gbit/s", 1e9),
        ("mbit/s", 1e6),
        ("kbit/s", 1e3),
        ("bit/s", 1),
    ];

    private static readonly (string Unit, double Bytes)[] SizeUnits = [("gb", 1e9), ("mb", 1e6), ("kb", 1e3), ("b", 1)];

    public string Text() => Items is [var text] && text.Trim().Length > 0 ? text.Trim() : throw Bad("one value");

    public string[] List() =>
        Items is [var text]
            ? text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            : Items;

    public T[] List<T>(Func<Assignment, T> read) => [.. List().Select(item => read(this with { Items = [item] }))];

    /// <summary>The key without its section.</summary>
    [JsonIgnore]
    public string Name => Key.Split('.')[^1];

    /// <summary>Null for 'auto' or 'none'.</summary>
    [JsonIgnore]
    public Assignment? OrNull => Text().ToLowerInvariant() is "auto" or "none" or "null" or "~" ? null : this;

    [JsonIgnore]
    public bool IsAuto => Text().Equals("auto", StringComparison.OrdinalIgnoreCase);

    /// <summary>A dash names standard input, in any folder.</summary>
    public string File() => Text() == StreamFile.StandardInput ? Text() : Path.Combine(Folder, Text());

    public string[] Files() => Array.ConvertAll(Items, item => (this with { Items = [item] }).File());

    public int Whole() =>
        int.TryParse(Text(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw Bad("a whole number");

    public double Number() => Parse(Text()) ?? throw Bad("a number, with a point as the decimal mark");

    public bool YesOrNo() =>
        Text().ToLowerInvariant() switch
        {
            "true" or "yes" or "on" => true,
            "false" or "no" or "off" => false,
            _ => throw Bad("yes or no"),
        };

    public TimeSpan Duration()
    {
        double? seconds = Text() == "0" ? 0 : WithUnit(TimeUnits);
        if (seconds is not (>= 0 and < 1e9))
        {
            throw Bad("a time with its unit, such as 5ms, 2s or 10min");
        }

        return TimeSpan.FromTicks((long)Math.Round(seconds.Value * TimeSpan.TicksPerSecond));
    }

    public long Bytes() =>
        (Parse(Text()) ?? WithUnit(SizeUnits)) is >= 0 and < 1e18 and var bytes
            ? (long)Math.Round(bytes)
            : throw Bad("a number of bytes, such as 250000, 40kB or 2.5MB");

    public double BitsPerSecond() =>
        WithUnit(RateUnits) ?? throw Bad("a rate with its unit, such as 250kbit/s or 1Mbit/s");

    public T Choice<T>()
        where T : struct, Enum => (T)Choice(typeof(T));

    /// <summary>The value as a property's type. Where that may be null, 'auto' and 'none' give null.</summary>
    public object? As(Type type, bool isFile) =>
        type switch
        {
            _ when Nullable.GetUnderlyingType(type) is { } inner => OrNull?.As(inner, isFile),
            _ when type == typeof(int) || type == typeof(long) => Whole(),
            _ when type == typeof(double) => Number(),
            _ when type == typeof(bool) => YesOrNo(),
            _ when type == typeof(TimeSpan) => Duration(),
            _ when type == typeof(string) => isFile ? File() : Text(),
            _ => type.IsEnum ? Choice(type) : List(),
        };

    public InputException Bad(string constraint) =>
        new($"{Name} is '{string.Join(", ", Items)}', but must be {constraint}.") { Setting = (Name, null) };

    /// <summary>A record prints its properties, and <see cref="OrNull"/> would lead back to this one.</summary>
    public override string ToString() => $"{Key}={string.Join(',', Items)}";

    private object Choice(Type type)
    {
        string[] members = Array.ConvertAll(Enum.GetNames(type), name => DisplayText.Words(name, '-'));
        int chosen = Array.FindIndex(members, member => NodeNames.Word(member) == NodeNames.Word(Text()));
        return chosen >= 0 ? Enum.GetValues(type).GetValue(chosen)! : throw Bad($"one of {string.Join(", ", members)}");
    }

    private static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    private double? WithUnit((string Unit, double Factor)[] units) =>
        units
            .Where(unit => Text().EndsWith(unit.Unit, StringComparison.OrdinalIgnoreCase))
            .Select(unit => Parse(Text()[..^unit.Unit.Length]) * unit.Factor)
            .FirstOrDefault();
}
