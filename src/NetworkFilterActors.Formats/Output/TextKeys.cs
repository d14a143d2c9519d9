using System.Text.RegularExpressions;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Formats.Output;

/// <summary>
/// Checkpoints of formats 1 and 2 spell a key's scope out after its name, and call the first refit round 2. They keep
/// small results among the vectors.
/// </summary>
internal static partial class TextKeys
{
    public static StateKey Parse(string text)
    {
        GroupCollection parts = Pattern().Match(text).Groups;
        int Number(string part, int absent) =>
            parts[part].Success ? int.Parse(parts[part].Value, CultureInfo.InvariantCulture) : absent;
        string? form = parts["form"].Success ? parts["form"].Value : null;

        // Those formats measured an inverse model's error on y alone. Their descents must not pass for those on x.
        form = form?.Contains("inverse", StringComparison.Ordinal) == true ? $"{form}, on y" : form;
        return new StateKey(
            parts["name"].Value,
            new Scope(form, Number("round", 1) - 1, Number("links", 0), Number("reach", 0))
        );
    }

    /// <summary>Finishes a state whose keys were parsed.</summary>
    public static SolverState Migrate(SolverState state)
    {
        foreach (
            StateKey key in state.Vectors.Keys.Where(key => key.Name.Split('/')[0] is "periods" or "reach").ToArray()
        )
        {
            state.Numbers[key] = state.Vectors[key].Values;
            state.Vectors.Remove(key);
        }

        foreach (ref IterationRecord row in CollectionsMarshal.AsSpan(state.Trace))
        {
            row = row with { Start = $"{Parse(row.Start)}" };
        }

        // An elected coordinator now does what these notes say was skipped.
        state.Notes.RemoveAll(note => note.Contains("were skipped: an elected coordinator", StringComparison.Ordinal));
        return state;
    }

    [GeneratedRegex(
        @"^(?<name>.*?)( \[(?<form>.*)\])?( \(round (?<round>\d+)\))?"
            + @"( \(links lost: (?<links>\d+), reach (?<reach>\d+)\))?$"
    )]
    private static partial Regex Pattern();
}
