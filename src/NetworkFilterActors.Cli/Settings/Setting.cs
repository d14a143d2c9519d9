using System.Reflection;
using NetworkFilterActors.Formats.Files;
using NetworkFilterActors.Reports;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>
/// One scenario key, which is also a flag. Flags, files, sweeps and help all come from tables of these.
/// </summary>
internal sealed record Setting<T>(string Key, string Hint, string Help, Func<T, Assignment, T> Apply)
{
    private const BindingFlags AnyProperty = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>A setting that is one property of the record. The property's type says how its value is read.</summary>
    /// <param name="property">The property's name, which in lower-case words is also the key.</param>
    /// <param name="help">What it does.</param>
    /// <param name="hint">What stands for its value in the help, if not the usual word for that type.</param>
    /// <param name="key">The key, if it is another.</param>
    public Setting(string property, string help = "", string? hint = null, string? key = null)
        : this(typeof(T).GetProperty(property, AnyProperty)!, key ?? DisplayText.Words(property, '-'), help, hint) { }

    private Setting(PropertyInfo property, string key, string help, string? hint)
        : this(key, hint ?? Setting.HintFor(property.PropertyType), help, (record, value) =>
            (T)With(record!, property, value.As(property.PropertyType, isFile: hint is "FILE" or "PATH"))
        ) { }

    /// <summary>The same setting, on the whole of which this one's record is a part, or a part of a part.</summary>
    public Setting<TWhole> Inside<TWhole>()
        where TWhole : class
    {
        object Changed(object? record, ArraySegment<PropertyInfo> path, Assignment value) =>
            path is [var part, .. var rest]
                ? With(record!, part, Changed(part.GetValue(record), rest, value))
                : Apply((T?)record ?? Activator.CreateInstance<T>(), value)!;
        return new(Key, Hint, Help, (whole, value) =>
            (TWhole)Changed(whole, PathFrom(typeof(TWhole), depth: 2)!, value)
        );
    }

    /// <summary>The shortest way, since a part further in may be a copy that is made later.</summary>
    private static PropertyInfo[]? PathFrom(Type whole, int depth) =>
        whole == typeof(T) ? []
        : depth == 0 ? null
        : whole
            .GetProperties()
            .Where(part => part.CanWrite)
            .Select(part => PathFrom(part.PropertyType, depth - 1)?.Prepend(part).ToArray())
            .MinBy(path => path?.Length ?? int.MaxValue);

    /// <summary>What a 'with' expression does.</summary>
    private static object With(object record, PropertyInfo property, object? value)
    {
        object copy = record.GetType().GetMethod("<Clone>$")!.Invoke(record, null)!;
        property.SetValue(copy, value);
        return copy;
    }
}

internal static class Setting
{
    /// <summary>The hint of a flag that needs no value.</summary>
    public const string SwitchHint = "yes|no";

    /// <summary>A flag whose hint ends so can be repeated.</summary>
    public const string RepeatMark = "...";

    public static string HintFor(Type type) =>
        Type.GetTypeCode(Nullable.GetUnderlyingType(type) ?? type) switch
        {
            TypeCode.Boolean => SwitchHint,
            TypeCode.Int32 => "N",
            TypeCode.Double => "V",
            _ => "TIME",
        };

    /// <summary>Applies an assignment, and puts its origin on any complaint.</summary>
    public static T Apply<T>(this IReadOnlyList<Setting<T>> table, T target, Assignment assignment)
    {
        try
        {
            return Find(table, assignment).Apply(target, assignment);
        }
        catch (InputException failure)
        {
            throw new InputException($"{assignment.Origin}: {failure.Message}", failure);
        }
    }

    /// <summary>Runs a check on the finished options, and says where a setting that is at fault was set.</summary>
    public static void Check(Action validate, IEnumerable<Assignment> assignments)
    {
        try
        {
            validate();
        }
        catch (InputException failure)
            when (assignments.LastOrDefault(assignment => IsAbout(failure, assignment)) is { } culprit)
        {
            throw new InputException($"{culprit.Origin}: {failure.Message}", failure);
        }
    }

    private static Setting<T> Find<T>(IReadOnlyList<Setting<T>> table, Assignment assignment)
    {
        string key = assignment.Key;
        if (table.FirstOrDefault(setting => setting.Key.Equals(key, StringComparison.OrdinalIgnoreCase)) is { } known)
        {
            return known;
        }

        string[] keys = [.. table.Select(setting => setting.Key)];
        string? inAnotherSection = keys.FirstOrDefault(other => other.Split('.')[^1] == assignment.Name);
        throw new InputException(
            inAnotherSection is null
                ? $"unknown key {new NodeNames(keys).DescribeMissing([key])}."
                : $"unknown key '{key}' (did you mean '{inAnotherSection}'?)."
        );
    }

    /// <summary>
    /// Two sections can have a setting of one name, so a whole number must match the complaint's too.
    /// </summary>
    private static bool IsAbout(InputException complaint, Assignment assignment) =>
        complaint.Setting is var (name, value)
        && name.Equals(assignment.Name, StringComparison.OrdinalIgnoreCase)
        && !(
            assignment.Items is [var text]
            && int.TryParse(text, CultureInfo.InvariantCulture, out int given)
            && value is int or double
            && Convert.ToDouble(value, CultureInfo.InvariantCulture) != given
        );
}
