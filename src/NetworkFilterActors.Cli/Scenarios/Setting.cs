using System.Globalization;
using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>
/// One scenario key, which is also a flag. Flags, files, sweeps and help all come from tables of these.
/// </summary>
internal sealed record Setting<T>(string Key, string Hint, string Help, Func<T, Assignment, T> Apply);

internal static class Setting
{
    /// <summary>The hint of a flag that needs no value.</summary>
    public const string SwitchHint = "yes|no";

    /// <summary>Applies an assignment, and puts its origin on any complaint.</summary>
    public static T Apply<T>(this IReadOnlyList<Setting<T>> table, T target, Assignment assignment) =>
        Blame(assignment.Origin, () =>
        {
            if (
                table.FirstOrDefault(setting =>
                    setting.Key.Equals(assignment.Key, StringComparison.OrdinalIgnoreCase)
                ) is
                { } known
            )
            {
                return known.Apply(target, assignment);
            }

            string[] keys = [.. table.Select(setting => setting.Key)];
            string? elsewhere = keys.FirstOrDefault(key => key.Split('.')[^1] == assignment.Key.Split('.')[^1]);
            throw new InputException(
                elsewhere is null
                    ? $"unknown key {new NodeNames(keys).DescribeMissing([assignment.Key])}."
                    : $"unknown key '{assignment.Key}' (did you mean '{elsewhere}'?)."
            );
        });

    /// <summary>
    /// Runs a check on the finished options. A complaint begins with a setting's name, which leads back to where it was
    /// set.
    /// </summary>
    public static void Check(Action validate, IEnumerable<Assignment> assignments)
    {
        try
        {
            validate();
        }
        catch (InputException failure)
            when (assignments.LastOrDefault(assignment => IsAbout(failure.Message, assignment)) is { } culprit)
        {
            throw new InputException($"{culprit.Origin}: {failure.Message}", failure);
        }
    }

    private static bool IsAbout(string complaint, Assignment assignment) =>
        complaint.StartsWith($"{assignment.Key.Split('.')[^1]} is ", StringComparison.OrdinalIgnoreCase)
        && !(
            assignment.Items is [var text]
            && int.TryParse(text, CultureInfo.InvariantCulture, out int value)
            && !complaint.Contains($" is {value},")
        );

    private static T Blame<T>(string origin, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException failure)
        {
            throw new InputException($"{origin}: {failure.Message}", failure);
        }
    }
}
