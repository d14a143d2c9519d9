using System.CommandLine;
using NetworkFilterActors.Cli.Settings;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>A command's words, for the two cases in which the parser would give a flag the wrong value.</summary>
internal sealed class Arguments(string[] words, Command command)
{
    private static readonly string[] Answers = ["yes", "no", "true", "false", "on", "off", "auto", "none"];

    /// <summary>One that needs a value and is followed by another flag, as after an empty shell variable.</summary>
    public string? FlagWithoutValue =>
        words
            .Zip(words.Skip(1))
            .FirstOrDefault(pair =>
                Flag(pair.First)?.Arity.MinimumNumberOfValues > 0 && Flag(pair.Second.Split('=')[0]) is not null
            )
            .First;

    /// <summary>What follows a flag, however wrong the other words are.</summary>
    public static string? ValueOf(string[] words, string flag) =>
        words
            .SelectMany(word => word.StartsWith($"{flag}=", StringComparison.Ordinal) ? word.Split('=', 2) : [word])
            .SkipWhile(word => word != flag)
            .ElementAtOrDefault(1)
            is [not '-', ..] value
            ? value
            : null;

    /// <summary>
    /// Where the command has an argument, a switch takes the next word only if that is a yes or a no.
    /// </summary>
    public string[] WithSwitchesSettled()
    {
        bool IsBareSwitch(int at) =>
            Flag(words[at])?.HelpName == Setting.SwitchHint
            && !Answers.Contains(words.ElementAtOrDefault(at + 1), StringComparer.OrdinalIgnoreCase);
        return command.Arguments.Count == 0
            ? words
            : [.. words.Select((word, at) => IsBareSwitch(at) ? $"{word}=yes" : word)];
    }

    private Option? Flag(string word) => command.Options.FirstOrDefault(option => option.Name == word);
}
