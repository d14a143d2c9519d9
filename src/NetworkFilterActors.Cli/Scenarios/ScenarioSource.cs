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

    public static bool IsBuiltIn(string text) => BuiltIn.Any(name => ReadBuiltIn(name) == text);

    public static string Read(string name, string folder = "") =>
        Path.Combine(folder, name) is var path && File.Exists(path)
            ? InputFile.Read(path, ReadText)
            : ReadBuiltIn(name);

    private static string ReadBuiltIn(string name)
    {
        Stream builtIn = typeof(ScenarioSource).Assembly.GetManifestResourceStream($"{name}.yaml")
            ?? throw new InputException(
                $"{name}: there is no such file, and no built-in scenario of that name. Those are: "
                    + $"{string.Join(", ", BuiltIn)}."
            );
        using var reader = new StreamReader(builtIn);
        return reader.ReadToEnd();
    }

    private static string ReadText(InputFile file)
    {
        string text = file.ReadAllText();
        return string.IsNullOrWhiteSpace(text) ? throw new InputException("the file is empty.") : text;
    }
}
