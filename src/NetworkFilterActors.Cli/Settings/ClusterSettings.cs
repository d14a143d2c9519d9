using NetworkFilterActors.Cluster;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'cluster': the workers, and where to listen.</summary>
internal static class ClusterSettings
{
    public static Setting<ClusterOptions>[] Workers =>
        [
            new(nameof(ClusterOptions.Workers), "With the cluster engine, start this many workers on this host."),
            new(
                nameof(ClusterOptions.WaitFor),
                "Begin when this many workers have joined. Default: the ones started here."
            ),
        ];

    public static Setting<ListenOptions>[] Listening =>
        [
            new(nameof(ListenOptions.Bind), "The address to listen on. Default 127.0.0.1.", "IP"),
            new(nameof(ListenOptions.Advertise), "The name or address by which the others reach this process.", "HOST"),
            new(nameof(ListenOptions.Port), "The port to listen on. Default: any free one."),
            new(nameof(ListenOptions.Certificate), "The file or folder from 'nfa certs'. Turns on mutual TLS.", "PATH"),
            new(nameof(ListenOptions.Insecure), "Allow plain TCP beyond loopback."),
            new(nameof(ListenOptions.JoinTimeout), "How long to wait for the other side. Default 120s."),
        ];
}
