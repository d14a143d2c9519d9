using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Cluster.Wire;

namespace NetworkFilterActors.Cluster.Listening;

/// <summary>One process's settled listening options, and the actor system that they give.</summary>
internal sealed class Endpoint
{
    private const string SystemName = "nfa";

    private readonly IPAddress _bind;
    private readonly string? _advertise;
    private readonly int _port;
    private readonly X509Certificate2? _certificate;

    public Endpoint(ListenOptions options)
    {
        Config = AkkaSettings.Load(typeof(Endpoint).Assembly, "cluster.conf").WithFallback(AkkaSettings.Local());
        Log = options.Log ?? Serilog.Log.Logger;
        string bind = Canonical(options.Bind ?? Setting("bind") ?? "localhost");
        _bind = IPAddress.TryParse(bind, out IPAddress? address)
            ? address
            : throw new InputException(
                $"bind is '{bind}', but must be an IP address of this host, or 0.0.0.0 for all of them."
            );

        string? advertised = options.Advertise ?? Setting("advertise") ?? (IsWildcard ? null : bind);
        _advertise = advertised is null ? null : Canonical(advertised);
        _port = options.Port ?? WholeSetting("port");
        JoinTimeout = options.JoinTimeout ?? TimeSpan.FromSeconds(WholeSetting("join-timeout"));
        CertificatePath = options.Certificate ?? Setting("certificate");

        bool isHost = _advertise is null || Uri.CheckHostName(_advertise) != UriHostNameType.Unknown;
        InputException.RequireWithin("port", _port, 0, ushort.MaxValue);
        InputException.Require(isHost, "advertise", _advertise, "a host name or an IP address");
        _certificate = CertificatePath is null ? null : ClusterCertificate.Load(CertificatePath);
        if (!IPAddress.IsLoopback(_bind) && _certificate is null && !options.Insecure)
        {
            throw new InputException(
                $"Listening on {bind} lets other hosts connect. Make a certificate with 'nfa certs DIR' and give it "
                    + "to every process with --certificate, or pass --insecure."
            );
        }
    }

    public Config Config { get; }

    public Serilog.ILogger Log { get; }

    public TimeSpan JoinTimeout { get; }

    public string? CertificatePath { get; }

    public string Bind => _bind.ToString();

    public StreamSizes Sizes =>
        new(
            (int)(Config.GetByteSize("nfa.cluster.chunk-size") ?? 0),
            Config.GetByteSize("nfa.cluster.window-size") ?? 0
        );

    /// <summary>How long a peer may be silent. The second is for the heartbeats' own interval.</summary>
    public TimeSpan Patience =>
        Config.GetTimeSpan("akka.cluster.failure-detector.acceptable-heartbeat-pause") + TimeSpan.FromSeconds(1);

    private bool IsWildcard => _bind.Equals(IPAddress.Any) || _bind.Equals(IPAddress.IPv6Any);

    /// <summary>What a job adds to <see cref="Patience"/>: collecting a large heap stops a process for long.</summary>
    public TimeSpan GraceFor(int nodes) => Config.GetTimeSpan("nfa.cluster.pause-per-million-nodes") * (nodes / 1e6);

    /// <summary>Reads HOST:PORT.</summary>
    public Address AddressOf(string hostAndPort)
    {
        Uri.TryCreate($"tcp://{hostAndPort}", UriKind.Absolute, out Uri? uri);
        if (uri is not { Port: > 0, PathAndQuery: "/" or "" })
        {
            throw new InputException($"join is '{hostAndPort}', but must be HOST:PORT.");
        }

        return new Address(
            _certificate is null ? "akka.tcp" : "akka.ssl.tcp",
            SystemName,
            Canonical(uri.Host),
            uri.Port
        );
    }

    /// <param name="coordinator">
    /// For a worker. One that listens on all addresses advertises the one that leads there.
    /// </param>
    /// <exception cref="SocketException">The coordinator's name cannot be resolved yet.</exception>
    public ActorSystem Start(Address? coordinator = null)
    {
        if (_advertise is null && coordinator is null)
        {
            throw new InputException(
                $"A coordinator on {Bind} needs --advertise: the name or address that its workers give to --join."
            );
        }

        string transport = $$"""
            akka.remote.dot-netty.tcp {
              hostname = "{{Bind}}"
              public-hostname = "{{_advertise ?? RouteTo(coordinator!)}}"
              port = {{_port}}
              enable-ssl = {{(_certificate is null ? "off" : "on")}}
            }
            """;
        RequireFreePort();
        KeepSocketPoolsSmall();
        Config config = ConfigurationFactory.ParseString(transport).WithFallback(Config);
        ActorSystemSetup setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(config));
        if (_certificate is { } own)
        {
            setup = setup.And(
                new DotNettySslSetup(
                    own,
                    suppressValidation: false,
                    requireMutualAuthentication: true,
                    (peer, _, _, _, _) => ClusterCertificate.Matches(own, peer)
                )
            );
        }

        return ActorSystem.Create(SystemName, setup);
    }

    /// <summary>
    /// DotNetty pools its buffers in blocks of 16 MiB for each socket thread, which a small heap has no room for. This
    /// asks for 2 MiB. It has no setting but the environment.
    /// </summary>
    private static void KeepSocketPoolsSmall()
    {
        const string PageDoublings = "io.netty.allocator.maxOrder";
        Environment.SetEnvironmentVariable(PageDoublings, Environment.GetEnvironmentVariable(PageDoublings) ?? "8");
    }

    /// <summary>Akka compares addresses as text, so localhost must have one spelling.</summary>
    private static string Canonical(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase) ? "127.0.0.1" : host.ToLowerInvariant();

    /// <summary>From the environment, or else from the config files; null if it is empty.</summary>
    private string? Setting(string key)
    {
        string variable = $"NFA_{key.ToUpperInvariant().Replace('-', '_')}";
        string? value = Environment.GetEnvironmentVariable(variable) ?? Config.GetString($"nfa.cluster.{key}");
        return string.IsNullOrEmpty(value) ? null : value;
    }

    private int WholeSetting(string key) =>
        int.TryParse(Setting(key), NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new InputException($"The cluster setting {key} is '{Setting(key)}', but must be a whole number.");

    /// <summary>Connecting a datagram socket sends nothing; it only asks the routing table.</summary>
    private string RouteTo(Address coordinator)
    {
        using var socket = new Socket(_bind.AddressFamily, SocketType.Dgram, ProtocolType.Udp);
        socket.Connect(coordinator.Host!, coordinator.Port!.Value);
        return ((IPEndPoint)socket.LocalEndPoint!).Address.ToString();
    }

    private void RequireFreePort()
    {
        try
        {
            using var listener = new TcpListener(_bind, _port);
            listener.Start();
        }
        catch (SocketException failure)
        {
            throw new InputException(
                $"Cannot listen on {Bind}:{_port}: {failure.Message}. Choose another --bind or --port.",
                failure
            );
        }
    }
}
