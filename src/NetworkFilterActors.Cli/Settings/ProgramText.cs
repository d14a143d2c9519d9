using System.Text.RegularExpressions;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>
/// What --program was given: FILE.dll[:TYPE], or a command. No shell reads it, so quotes alone are special.
/// </summary>
/// <param name="Text">As it was given.</param>
/// <param name="Folder">Where it is run; empty for the current folder.</param>
internal sealed partial record ProgramText(string Text, string Folder)
{
    public const string Unnamed = "program";

    /// <summary>What a scenario calls it as a method.</summary>
    public string Name { get; private init; } = Unnamed;

    /// <summary>'dotnet mine.dll' is a command, and 'my programs/mine.dll' a file.</summary>
    public bool IsAssembly =>
        Assembly().Match(Text) is { Success: true } match
        && (!Text.Contains(' ') || File.Exists(Path.Combine(Folder, match.Groups["file"].Value)));

    /// <summary>Each is NAME=COMMAND, or a command alone.</summary>
    public static ProgramText[] AllOf(Assignment given)
    {
        ProgramText Parse(string item) =>
            Named().Match(item) is { Success: true } match
                ? new(match.Groups["text"].Value, given.Folder) { Name = match.Groups["name"].Value }
                : new(item, given.Folder);
        ProgramText[] programs = Array.ConvertAll(given.Items, Parse);
        IEnumerable<string> taken = Enum.GetNames<FitMethod>().Where(method => method != nameof(FitMethod.Program));
        return
            programs
                .Select(program => program.Name)
                .Concat(taken)
                .CountBy(name => name, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(name => name.Value > 1)
                .Key
                is { } twice
            ? throw new InputException(
                $"--program: two methods are called '{twice}'. Give each program a name of its own, as NAME=COMMAND."
            )
            : programs;
    }

    public bool IsCalled(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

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

    [GeneratedRegex(@"^(?<name>\w[\w-]*)=(?<text>.*)$", RegexOptions.Singleline)]
    private static partial Regex Named();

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
