using System.Text.Json.Nodes;

namespace NetworkFilterActors.Tests;

/// <summary>A temporary folder to write files and run nfa in.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("nfa-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name]));

        // Some file systems force a file to disk when it is written over.
        File.Delete(this[name]);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public void CopyIn(string source)
    {
        foreach (string path in Directory.GetFiles(source, "*", SearchOption.AllDirectories))
        {
            Write(Path.GetRelativePath(source, path), File.ReadAllBytes(path));
        }
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    public int CountLines(string name) => File.Exists(this[name]) ? Read(name).Count(c => c == '\n') : 0;

    public JsonNode Json(string name) => JsonNode.Parse(Read(name));

    /// <summary>Starts nfa as a process. The arguments are split at spaces.</summary>
    public Child Start(string arguments, IDictionary<string, string> environment = null) =>
        new(Folder, [Repository.Nfa, .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)], environment);

    public Outcome NfaProcess(string arguments, IDictionary<string, string> environment = null)
    {
        using Child child = Start(arguments, environment);
        return child.Wait(900);
    }

    public Outcome Run(params string[] command)
    {
        using var child = new Child(Folder, command);
        return child.Wait(900);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
