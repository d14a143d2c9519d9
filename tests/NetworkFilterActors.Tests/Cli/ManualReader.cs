using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Types a page's commands into a shell. A plain call of nfa is spared the process.</summary>
internal sealed class ManualReader : IDisposable
{
    private readonly Scratch _scratch;
    private readonly Dictionary<string, string> _variables = [];
    private readonly List<Running> _background = [];
    private readonly int _port = Ports.Free();

    public ManualReader(Scratch scratch)
    {
        _scratch = scratch;
        Directory.CreateDirectory(scratch["docs"]);
        Directory.CreateSymbolicLink(scratch["docs/examples"], Path.Combine(Repository.Root, "docs/examples"));
        Directory.CreateDirectory(scratch["src"]);
        Directory.CreateSymbolicLink(scratch["src/python"], Path.Combine(Repository.Root, "src/python"));
        Directory.CreateDirectory(scratch["bin"]);
        File.CreateSymbolicLink(scratch["bin/nfa"], Repository.Nfa);
    }

    public Outcome Type(string line)
    {
        var silent = new Outcome(0, "", "", 0);
        line = Regex.Replace(line, @"\$(\w+)", name => _variables[name.Groups[1].Value]).Replace("7700", $"{_port}");
        line = Regex.Replace(Regex.Replace(line, @"\s+# .*", ""), @"\bpython3\b", _ => Python.Path);
        if (Regex.Match(line, "^(\\w+)=\"(.*)\"$") is { Success: true } assignment)
        {
            _variables[assignment.Groups[1].Value] = assignment.Groups[2].Value;
            return silent;
        }

        if (Regex.Match(line, "^nfa ([^|&;<>]*)(&?)$") is not { Success: true } call)
        {
            return _scratch.Run("sh", "-c", $"PATH=$PWD/bin:$PATH; {line}");
        }

        string[] words =
        [
            .. Regex.Matches(call.Groups[1].Value, "\"[^\"]*\"|\\S+").Select(word => word.Value.Trim('"')),
        ];
        if (call.Groups[2].Length == 0)
        {
            return _scratch.Nfa("", words);
        }

        _background.Add(_scratch.Begin("", words));
        return silent;
    }

    public void Dispose() => _background.ForEach(command => command.Dispose());
}
