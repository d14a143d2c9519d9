using System.CommandLine;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>
/// The help of a command with many options: those that most people need, and then the others by topic.
/// </summary>
internal sealed class GroupedHelp(TextWriter output)
{
    private const int HelpColumn = 30;
    private const int Width = 110;
    private const string Others = "Other options";

    /// <summary>By section of the settings.</summary>
    private static readonly OrderedDictionary<string, string> Topics = new()
    {
        ["data"] = "Reading the data",
        ["solver"] = "The model and the solver",
        ["watch"] = "Watching",
        ["network"] = "The network and its faults",
        ["cluster"] = "The cluster",
    };

    public void Print(Command command, IReadOnlyList<string> usual, Func<Option, string> sectionOf)
    {
        string arguments = string.Concat(command.Arguments.Select(argument => $" {argument.Name}"));
        output.WriteLine($"{command.Description}\n\nUsage:\n  nfa {command.Name}{arguments} [options]\n");
        foreach (Argument argument in command.Arguments)
        {
            PrintEntry(argument.Name, argument.Description);
            output.WriteLine();
        }

        Option[] first = [.. usual.Select(name => command.Options.Single(option => option.Name == name))];
        PrintGroup("The options that most people need", first);
        ILookup<string, Option> rest = command
            .Options.Except(first)
            .ToLookup(option => Topics.GetValueOrDefault(sectionOf(option), Others));
        foreach (string topic in Topics.Values.Append(Others).Where(rest.Contains))
        {
            PrintGroup(topic, rest[topic]);
        }

        PrintEntry("-?, -h, --help", "Show this help.");
    }

    private void PrintGroup(string heading, IEnumerable<Option> options)
    {
        output.WriteLine($"{heading}:");
        foreach (Option option in options)
        {
            bool needsValue = option.Arity.MinimumNumberOfValues > 0;
            PrintEntry(
                needsValue ? $"{option.Name} {option.HelpName}" : option.Name,
                option.Description + (option.Required ? " Required." : "")
            );
        }

        output.WriteLine();
    }

    private void PrintEntry(string name, string? help)
    {
        string line = $"  {name} ";
        bool isTooLong = line.Length > HelpColumn;
        foreach (string word in (help ?? "").Split(' '))
        {
            if (isTooLong || line.Length + word.Length > Width)
            {
                output.WriteLine(line.TrimEnd());
                line = "";
                isTooLong = false;
            }

            line = $"{line.PadRight(HelpColumn)}{word} ";
        }

        output.WriteLine(line.TrimEnd());
    }
}
