using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NetworkFilterActors.Tests;
using YamlDotNet.Core;
using YamlDotNet.Serialization;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>
/// Runs the compose file's own commands and environment as processes: in network namespaces if possible, else on
/// loopback.
/// </summary>
public class ComposeTests : ClusterCase
{
    [Fact]
    public void The_services_fit_a_model_and_exit()
    {
        using Hosts hosts = Hosts.TryCreate(Scratch, 4);
        List<Child> children = Up(hosts, Small);
        try
        {
            Assert.Equal(4, children.Count);
            children.ForEach(child => child.Wait().Succeeded());
        }
        finally
        {
            children.ForEach(child => child.Dispose());
        }

        AssertSameAsActors("results/out/mine");
        Assert.Contains("USER 1000:1000", File.ReadAllText(Path.Combine(Repository.Root, "Dockerfile")));
    }

    [SkippableFact]
    public void The_coordinators_side_of_a_partition_goes_on_even_as_a_half()
    {
        using Hosts hosts = Hosts.TryCreate(Scratch, 4);
        Skip.If(hosts is null, "Needs network namespaces.");
        List<Child> children = Up(hosts, Small + "network: {delay: 5ms}");
        try
        {
            children[0].WaitUntil(() => Scratch.CountLines("results/out/mine/trace.csv") > 3);
            hosts.Connect(1, false);
            hosts.Connect(2, false);
            children[0].Wait().Succeeded();
        }
        finally
        {
            children.ForEach(child => child.Dispose());
        }

        JsonNode summary = Scratch.Json("results/out/mine/summary.json");
        Assert.Equal((2, 1), ((int)summary["faults"]["workersLost"], summary["workers"].AsArray().Count));
        AssertSameAsActors("results/out/mine");
    }

    /// <summary>Starts the coordinator and then the workers, after the service that they depend on has ended.</summary>
    private List<Child> Up(Hosts hosts, string scenario)
    {
        Scratch.Write("scenarios/mine.yaml", scenario);
        string text = File.ReadAllText(Path.Combine(Repository.Root, "docker-compose.yml"));
        text = Regex.Replace(text, @"\$\{(\w+):-([^}]*)\}", match =>
            match.Groups[1].Value == "NFA_SCENARIO" ? "/scenarios/mine.yaml" : match.Groups[2].Value
        );
        var file = new DeserializerBuilder()
            .Build()
            .Deserialize<Dictionary<string, object>>(new MergingParser(new Parser(new StringReader(text))));
        JsonNode services = JsonNode.Parse(new SerializerBuilder().JsonCompatible().Build().Serialize(file))[
            "services"
        ];

        Child Start(string name, int host)
        {
            JsonNode service = services[name];
            Assert.NotEqual("0", ((string)service["user"]).Split(':')[0]);
            string[] mounts = [.. service["volumes"].AsArray().Select(volume => ((string)volume).Split(':')[1])];
            string Local(string value) =>
                mounts.Any(mount => value.StartsWith(mount, StringComparison.Ordinal)) ? Scratch.Folder + value
                : hosts is null ? value.Replace("0.0.0.0", "127.0.0.1").Replace("coordinator", "127.0.0.1")
                : value;
            string[] command = [Repository.Nfa, .. service["command"].AsArray().Select(word => Local(word.ToString()))];
            var environment = service["environment"]
                ?.AsObject()
                .ToDictionary(entry => entry.Key, entry => Local(entry.Value.ToString()));
            return new Child(
                Directory
                    .CreateDirectory(mounts.Contains("/results") ? Scratch["results"] : Scratch["elsewhere"])
                    .FullName,
                hosts?.On(host, command) ?? command,
                environment
            );
        }

        using (Child certs = Start("certs", 0))
        {
            certs.Wait().Succeeded();
        }

        int replicas = int.Parse(
            services["worker"]["deploy"]["replicas"].ToString(),
            System.Globalization.CultureInfo.InvariantCulture
        );
        return [Start("coordinator", 0), .. Enumerable.Range(1, replicas).Select(host => Start("worker", host))];
    }
}
