using NetworkFilterActors.Cluster;

namespace NetworkFilterActors.Cli.Settings;

/// <summary>The section 'cluster': the workers, and where to listen.</summary>
internal static class ClusterSettings
{
    public static Setting<RunSettings>[] All => [.. Workers.Concat(Listening.Select(OfListen)).Select(OfCluster)];

    private static Setting<ClusterOptions>[] Workers =>
        [
            new("workers", "N", "With the cluster engine, start this many workers on this host.", (cluster, value) =>
                cluster with
                {
                    Workers = value.Whole(),
                }
            ),
            new(
                "wait-for",
                "N",
                "Begin when this many workers have joined. Default: the ones started here.",
                (cluster, value) => cluster with { WaitFor = value.OrNull?.Whole() }
            ),
        ];

    private static Setting<ListenOptions>[] Listening =>
        [
            new("bind", "IP", "The address to listen on. Default 127.0.0.1.", (listen, value) =>
                listen with
                {
                    Bind = value.Text(),
                }
            ),
            new("advertise", "HOST", "The name or address by which the others reach this process.", (listen, value) =>
                listen with
                {
                    Advertise = value.Text(),
                }
            ),
            new("port", "N", "The port to listen on. Default: any free one.", (listen, value) =>
                listen with
                {
                    Port = value.OrNull?.Whole(),
                }
            ),
            new("certificate", "PATH", "The file or folder from 'nfa certs'. Turns on mutual TLS.", (listen, value) =>
                listen with
                {
                    Certificate = value.File(),
                }
            ),
            new("insecure", Setting.SwitchHint, "Allow plain TCP beyond loopback.", (listen, value) =>
                listen with
                {
                    Insecure = value.YesOrNo(),
                }
            ),
            new("join-timeout", "TIME", "How long to wait for the other side. Default 120s.", (listen, value) =>
                listen with
                {
                    JoinTimeout = value.OrNull?.Duration(),
                }
            ),
        ];

    private static Setting<RunSettings> OfCluster(Setting<ClusterOptions> setting) =>
        setting.Inside<RunSettings>(run => run.Cluster, (run, cluster) => run with { Cluster = cluster });

    private static Setting<ClusterOptions> OfListen(Setting<ListenOptions> setting) =>
        setting.Inside<ClusterOptions>(
            cluster => cluster.Listen,
            (cluster, listen) => cluster with { Listen = listen }
        );
}
