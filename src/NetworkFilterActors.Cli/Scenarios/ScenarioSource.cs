using NetworkFilterActors.Formats.Files;

namespace NetworkFilterActors.Cli.Scenarios;

/// <summary>Finds a scenario's text: in a file, or among those of scenarios/, which are built in.</summary>
internal static class ScenarioSource
{
    public static IEnumerable<string> BuiltIn =>
        typeof(ScenarioSource)
            .Assembly.GetManifestResourceNames()
            .Select(name => Path.GetFileNameWithoutExtension(name))
            .Order();

    public static string Read(string name)
    {
        if (File.Exists(name))
        {
            return InputFile.Read(name, file =>
                file.ReadAllText() is var text && text.Trim().Length > 0
                    ? text
                    : throw new InputException("the file is empty.")
            );
        }

        using var reader = new StreamReader(
            typeof(ScenarioSource).Assembly.GetManifestResourceStream($"{name}.yaml")
                ?? throw new InputException(
                    $"{name}: there is no such file, and no built-in scenario of that name. Those are: "
                        + $"{string.Join(", ", BuiltIn)}."
                )
        );
        return reader.ReadToEnd();
    }
}
