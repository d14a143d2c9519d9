using System.CommandLine;
using NetworkFilterActors.Cli.Settings;

namespace NetworkFilterActors.Cli.Commands;

/// <summary>
/// Declares one command's options, and runs its action with logging and exit codes in place.
/// </summary>
internal sealed class CommandBuilder(Command command, Shell shell)
{
    private readonly List<(string Key, Option Option)> _settings = [];
    private ParseResult? _parsed;
    private Func<bool> _isJson = () => false;

    /// <summary>The settings that were given as flags.</summary>
    public IEnumerable<Assignment> Assignments =>
        _settings
            .Where(setting => _parsed!.GetResult(setting.Option) is not null)
            .Select(setting => new Assignment(
                setting.Key,
                [.. _parsed!.GetResult(setting.Option)!.Tokens.Select(token => token.Value).DefaultIfEmpty("true")],
                setting.Option.Name,
                shell.Folder
            ));

    /// <summary>The options that most people need. A command that names any has its help in groups.</summary>
    public IReadOnlyList<string> Usual { get; set; } = [];

    public void PrintGroupedHelp() =>
        new GroupedHelp(shell.Screen.Output).Print(command, Usual, option =>
            _settings.Find(setting => setting.Option == option).Key?.Split('.')[0] ?? ""
        );

    public Func<string?> Text(string name, string hint, string help, bool required = false) =>
        Add(
            new Option<string?>(name)
            {
                Description = help,
                HelpName = hint,
                Required = required,
            }
        );

    /// <summary>A flag that names a file or a folder.</summary>
    public Func<string?> Path(string name, string hint, string help, bool required = false)
    {
        Func<string?> text = Text(name, hint, help, required);
        return () => text() is { } given ? shell.PathOf(given) : null;
    }

    /// <summary>A flag that is read as settings are.</summary>
    public Func<Assignment?> Value(string name, string hint, string help)
    {
        Func<string?> text = Text(name, hint, help);
        return () => text() is { } given ? new Assignment(name, [given], name, shell.Folder) : null;
    }

    public Func<string[]> Paths(string name, string hint, string help)
    {
        Func<string[]?> texts = Texts(name, hint, help);
        return () => Array.ConvertAll(texts() ?? [], shell.PathOf);
    }

    public Func<string[]?> Texts(string name, string hint, string help) =>
        Add(new Option<string[]?>(name) { Description = help, HelpName = hint });

    public Func<bool> Switch(string name, string help, bool hidden = false) =>
        Add(new Option<bool>(name) { Description = help, Hidden = hidden });

    public void OfferJson() => _isJson = Switch("--json", "Print the summary as JSON, in place of the text.");

    public Func<string> Argument(string name, string help)
    {
        var argument = new Argument<string>(name) { Description = help };
        command.Arguments.Add(argument);
        return () => _parsed!.GetRequiredValue(argument);
    }

    public Func<string?> OptionalArgument(string name, string help)
    {
        var argument = new Argument<string?>(name) { Description = help, Arity = ArgumentArity.ZeroOrOne };
        command.Arguments.Add(argument);
        return () => _parsed!.GetValue(argument);
    }

    /// <summary>Offers scenario settings as flags, named by the last part of their keys.</summary>
    public void Settings(Func<string, bool> include)
    {
        foreach (Setting<RunSettings> setting in RunSettingsTable.All.Where(setting => include(setting.Key)))
        {
            string name = $"--{setting.Key.Split('.')[^1]}";
            Option option = setting.Hint.EndsWith(Setting.RepeatMark, StringComparison.Ordinal)
                ? new Option<string[]>(name) { Arity = ArgumentArity.OneOrMore }
                : new Option<string>(name)
                {
                    Arity = setting.Hint == Setting.SwitchHint ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
                };
            option.Description = setting.Help;
            option.HelpName = setting.Hint;
            command.Options.Add(option);
            _settings.Add((setting.Key, option));
        }
    }

    public void Reword(string key, string help) =>
        _settings.Single(setting => setting.Key == key).Option.Description = help;

    public void Run(Func<Shell, int> action)
    {
        Func<bool> quiet = Switch("--quiet", "Show only warnings and errors on standard error.");
        command.SetAction(parsed =>
        {
            _parsed = parsed;
            (shell.Screen.IsQuiet, shell.Screen.IsJson) = (quiet(), _isJson());
            try
            {
                return action(shell);
            }
            catch (Exception failure)
            {
                return Explain(failure is AggregateException { InnerException: { } first } ? first : failure);
            }
        });
    }

    private int Explain(Exception failure)
    {
        (int code, string message) = failure switch
        {
            InputException or ProgramException => (ExitCode.BadInput, failure.Message),
            RunInterruptedException => (ExitCode.Resumable, failure.Message),
            OperationCanceledException => (ExitCode.Resumable, "Stopped by a signal."),
            IOException or UnauthorizedAccessException => (
                ExitCode.BadInput,
                $"Cannot write the output: {failure.Message}"
            ),
            OutOfMemoryException => (
                ExitCode.BadInput,
                "The job ran out of memory. Use fewer samples or nodes, or a lower order."
            ),
            _ => (ExitCode.Defect, $"This is a defect in nfa. Please report it with the following.\n{failure}"),
        };
        shell.Screen.Error(message);
        return code;
    }

    private Func<T?> Add<T>(Option<T> option)
    {
        command.Options.Add(option);
        return () => _parsed!.GetValue(option);
    }
}
