using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

/// <summary>
/// Network namespaces on a bridge of their own, which leads nowhere else. The first host is named "coordinator".
/// </summary>
internal sealed class Hosts : IDisposable
{
    private readonly Scratch _scratch;
    private readonly string _prefix = $"nfa{Guid.NewGuid():N}"[..12];
    private readonly int _count;

    private Hosts(Scratch scratch, int count)
    {
        _scratch = scratch;
        _count = count;
    }

    /// <summary>Null where namespaces cannot be made, as without root.</summary>
    public static Hosts TryCreate(Scratch scratch, int count)
    {
        var hosts = new Hosts(scratch, count);
        if (scratch.Run("sh", "-c", $"ip netns add {hosts._prefix}").Code != 0)
        {
            return null;
        }

        scratch.Write("hosts", $"127.0.0.1 localhost {Environment.MachineName}\n{AddressOf(0)} coordinator\n");
        hosts.Ip($"-n {hosts._prefix} link add bridge0 up type bridge");
        for (int host = 0; host < count; host++)
        {
            string name = $"{hosts._prefix}-{host}";
            hosts.Ip($"netns add {name}");
            hosts.Ip($"-n {hosts._prefix} link add port{host} up master bridge0 type veth peer name eth0 netns {name}");
            hosts.Ip($"-n {name} address add {AddressOf(host)}/24 dev eth0");
            hosts.Ip($"-n {name} link set eth0 up");
            hosts.Ip($"-n {name} link set lo up");
        }

        return hosts;
    }

    /// <summary>A command, as run on one host.</summary>
    public string[] On(int host, IEnumerable<string> command) =>
        [
            "ip",
            "netns",
            "exec",
            $"{_prefix}-{host}",
            "sh",
            "-c",
            "mount --bind \"$0\" /etc/hosts && exec \"$@\"",
            _scratch["hosts"],
            .. command,
        ];

    /// <summary>Off the bridge, a host's packets vanish while its own link stays up.</summary>
    public void Connect(int host, bool connected) =>
        Ip($"-n {_prefix} link set port{host} {(connected ? "master bridge0" : "nomaster")}");

    public void Dispose() =>
        Enumerable
            .Range(0, _count)
            .Select(host => $"{_prefix}-{host}")
            .Append(_prefix)
            .ToList()
            .ForEach(name => Ip($"netns delete {name}"));

    private static string AddressOf(int host) => $"10.77.0.{host + 1}";

    private void Ip(string arguments) => _scratch.Run(["ip", .. arguments.Split(' ')]).Succeeded();
}
