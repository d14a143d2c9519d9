using System.Text.RegularExpressions;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>
/// What --program was given: FILE.dll[:TYPE], or a command. No shell reads it, so quotes alone are special.
/// </summary>
/// <param name="Text">As it was given.</param>
/// <param name="Folder">Where it is run; empty for the current folder.</param>
internal sealed partial record ProgramText(string Text, string Folder)
{
    /// <summary>'dotnet mine.dll' is a command, and 'my programs/mine.dll' a file.</summary>
    public bool IsAssembly =>
        Assembly().Match(Text) is { Success: true } match
        && (!Text.Contains(' ') || File.Exists(Path.Combine(Folder, match.Groups["file"].Value)));

    /// <param name="log">Receives a command's standard error.</param>
    public UserProgram Load(TextWriter? log)
    {
        GroupCollection parts = Assembly().Match(Text).Groups;
        return IsAssembly
            ? UserProgram.FromAssembly(
                Path.Combine(Folder, parts["file"].Value),
                parts["type"].Success ? parts["type"].Value : null
            )
            : UserProgram.FromCommand(Words(), Folder, log);
    }

    [GeneratedRegex(@"^(?<file>.+\.dll)(:(?<type>[^\s:]+))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Assembly();

    [GeneratedRegex("""("(?<part>[^"]*)"|'(?<part>[^']*)'|(?<part>[^\s"']+))+""")]
    private static partial Regex Word();

    private string[] Words() =>
        Word().Replace(Text, "").Trim().Length == 0
            ?
            [
                .. Word()
                    .Matches(Text)
                    .Select(word => string.Concat(word.Groups["part"].Captures.Select(part => part.Value))),
            ]
            : throw new InputException($"--program has a quote that is not closed: {Text}");
}
