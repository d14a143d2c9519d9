using NetworkFilterActors.Cli.Settings;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>The programs of a command line, as methods that a scenario can name.</summary>
internal sealed class GivenPrograms(Assignment flag)
{
    public const string MethodKey = "solver.method";

    private readonly ProgramText[] _programs = ProgramText.AllOf(flag);

    public static bool IsMethod(Assignment assignment) => assignment.Key == MethodKey;

    /// <summary>The program that a method names, if any. A single one is also 'program', whatever its name.</summary>
    public ProgramText? Find(Assignment method) =>
        Array.Find(_programs, program => program.IsCalled(method.Text()))
        ?? (
            _programs is [var only] && method.Text().Equals(ProgramText.Unnamed, StringComparison.OrdinalIgnoreCase)
                ? only
                : null
        );

    public Assignment[] MethodsMissingFrom(Assignment[] methods) =>
        [
            .. _programs
                .Except(methods.Select(Find).OfType<ProgramText>())
                .Select(program => new Assignment(MethodKey, [program.Name], flag.Origin)),
        ];

    /// <summary>
    /// One run's settings, with the method 'program' in place of a name, and only the program of that name.
    /// </summary>
    public List<Assignment> Narrow(List<Assignment> assignments)
    {
        Assignment? method = assignments.FindLast(IsMethod);
        ProgramText? chosen = method is null ? null : Find(method);
        if (chosen is null && method?.Text() == ProgramText.Unnamed)
        {
            throw new InputException(
                $"{method.Origin}: there are several programs. "
                    + $"Name one: {string.Join(", ", _programs.Select(program => program.Name))}."
            );
        }

        string text = flag.Items[Array.IndexOf(_programs, chosen ?? _programs[0])];
        return assignments.ConvertAll(given =>
            ReferenceEquals(given, flag) ? given with { Items = [text] }
            : IsMethod(given) && Find(given) is not null ? given with { Items = [ProgramText.Unnamed] }
            : given
        );
    }
}
