using System.Text.RegularExpressions;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// What --program was given: FILE.dll[:TYPE], or a command. No shell reads it, so quotes alone are special.
/// </summary>
internal sealed partial class ProgramText(string text)
{
    /// <summary>'dotnet mine.dll' is a command, and 'my programs/mine.dll' a file.</summary>
    public bool IsAssembly =>
        Assembly().Match(text) is { Success: true } match
        && (!text.Contains(' ') || File.Exists(match.Groups["file"].Value));

    /// <param name="log">Receives a command's standard error.</param>
    public UserProgram Load(TextWriter? log)
    {
        GroupCollection parts = Assembly().Match(text).Groups;
        return IsAssembly
            ? UserProgram.FromAssembly(parts["file"].Value, parts["type"].Success ? parts["type"].Value : null)
            : UserProgram.FromCommand(Words(), log);
    }

    [GeneratedRegex(@"^(?<file>.+\.dll)(:(?<type>[^\s:]+))?$", RegexOptions.IgnoreCase)]
    private static partial Regex Assembly();

    [GeneratedRegex("""("(?<part>[^"]*)"|'(?<part>[^']*)'|(?<part>[^\s"']+))+""")]
    private static partial Regex Word();

    private string[] Words() =>
        Word().Replace(text, "").Trim().Length == 0
            ?
            [
                .. Word()
                    .Matches(text)
                    .Select(word => string.Concat(word.Groups["part"].Captures.Select(part => part.Value))),
            ]
            : throw new InputException($"--program has a quote that is not closed: {text}");
}
