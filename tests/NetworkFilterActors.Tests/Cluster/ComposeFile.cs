using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>
/// The compose file's services, as processes with their own commands and environment: on hosts if there are any, and
/// else on loopback.
/// </summary>
internal sealed class ComposeFile
{
    private readonly Scratch _scratch;
    private readonly Hosts _hosts;
    private readonly JsonNode _services;

    public ComposeFile(Scratch scratch, Hosts hosts, string user = null)
    {
        _scratch = scratch;
        _hosts = hosts;
        var variables = new Dictionary<string, string>
        {
            ["NFA_SCENARIO"] = "/scenarios/mine.yaml",
            ["NFA_USER"] = user,
        };
        string text = File.ReadAllText(Path.Combine(Repository.Root, "docker-compose.yml"));
        text = Regex
            .Replace(text, @"\$\{(\w+):([-+])([^}]*)\}", match =>
                variables.GetValueOrDefault(match.Groups[1].Value)
                ?? (match.Groups[2].Value == "-" ? match.Groups[3].Value : "")
            )
            .Replace("$$", "$");
        var file = new DeserializerBuilder()
            .Build()
            .Deserialize<Dictionary<string, object>>(new MergingParser(new Parser(new StringReader(text))));
        _services = JsonNode.Parse(new SerializerBuilder().JsonCompatible().Build().Serialize(file))["services"];
    }

    public string this[string service, string key] => (string)_services[service][key];

    /// <summary>Starts the coordinator and then the workers, after the service that they depend on has ended.</summary>
    public List<Child> Up(string scenario)
    {
        _scratch.Write("scenarios/mine.yaml", scenario);
        using (Child certs = Start("certs", 0))
        {
            certs.Wait().Succeeded();
        }

        int replicas = int.Parse(
            _services["worker"]["deploy"]["replicas"].ToString(),
            System.Globalization.CultureInfo.InvariantCulture
        );
        return [Start("coordinator", 0), .. Enumerable.Range(1, replicas).Select(host => Start("worker", host))];
    }

    public Child Start(string name, int host)
    {
        JsonNode service = _services[name];
        Assert.NotEqual("0", this[name, "user"].Split(':')[0]);
        string[] mounts = [.. service["volumes"].AsArray().Select(volume => ((string)volume).Split(':')[1])];
        string Local(string value) =>
            value == "/app/nfa" ? Repository.Nfa
            : value == "/app/coordinator.sh" ? Path.Combine(Repository.Root, "config/coordinator.sh")
            : mounts.Any(mount => value.StartsWith(mount, StringComparison.Ordinal)) ? _scratch.Folder + value
            : _hosts is null ? value.Replace("0.0.0.0", "127.0.0.1").Replace("coordinator", "127.0.0.1")
            : value;

        IEnumerable<string> entrypoint = service["entrypoint"]?.AsArray().Select(word => $"{word}") ?? ["/app/nfa"];
        string[] arguments = this[name, "command"]
            .Replace("\"", "")
            .Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries);
        string[] command = [.. entrypoint.Concat(arguments).Select(Local)];
        Directory.CreateDirectory(_scratch["state"]);
        var environment = service["environment"]
            ?.AsObject()
            .ToDictionary(entry => entry.Key, entry => Local(entry.Value.ToString()));
        string folder = Directory
            .CreateDirectory(_scratch[mounts.Contains("/results") ? "results" : "elsewhere"])
            .FullName;
        return new Child(folder, _hosts?.On(host, command) ?? command, environment);
    }
}
