using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Configuration;
using NetworkFilterActors.Cluster.Listening;
using NetworkFilterActors.Cluster.Wire;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cluster.Tests;

public class SecurityTests : ClusterCase
{
    [Fact]
    public void An_address_beyond_loopback_needs_a_certificate_or_the_insecure_flag() =>
        Assert.Contains(
            "--insecure",
            Assert.Throws<InputException>(() => new Endpoint(new ListenOptions { Bind = "0.0.0.0" })).Message
        );

    [Fact]
    public void Only_a_worker_with_the_certificate_joins_and_it_may_start_first()
    {
        int port = Ports.Free();
        Scratch.Write("run.yaml", Small);
        Scratch.Nfa("certs ours").Succeeded();
        Scratch.Nfa("certs theirs").Succeeded();
        using Running first = Scratch.Begin($"worker --join localhost:{port} --certificate ours --name first");
        first.WaitUntil(() => first.Errors.Contains("Joining"));
        using Running run = Scratch.Begin(
            $"run run.yaml --engine cluster --wait-for 2 --port {port} --certificate ours --out out"
        );
        run.WaitUntil(() => run.Errors.Contains("first joined"));

        using Running stranger = Scratch.Begin(
            $"worker --join 127.0.0.1:{port} --certificate theirs --join-timeout 6s"
        );
        using Running plain = Scratch.Begin($"worker --join 127.0.0.1:{port} --join-timeout 6s");
        Assert.Equal((3, 3), (stranger.Wait().Code, plain.Wait().Code));
        Assert.False(run.HasExited);

        Scratch.Nfa($"worker --join 127.0.0.1:{port} --certificate ours --name second").Succeeded();
        run.Wait().Succeeded();
        first.Wait().Succeeded();
        Assert.Equal(
            ["first", "second"],
            Scratch.Json("out/summary.json")["workers"].AsArray().Select(worker => (string)worker["name"])
        );
        AssertSameAsActors("out");
    }

    [Fact]
    public async Task The_server_refuses_a_client_that_trusts_it_but_lacks_the_certificate()
    {
        ClusterCertificate.Create(Scratch["ours.pfx"]);
        ClusterCertificate.Create(Scratch["theirs.pfx"]);
        await using var server = new Receiver(new ListenOptions { Certificate = Scratch["ours.pfx"] });
        ActorSystem Client(string file) =>
            ActorSystem.Create(
                "client",
                Akka.Actor.Setup.ActorSystemSetup.Create(
                    BootstrapSetup
                        .Create()
                        .WithConfig(PlainRemote.WithFallback("akka.remote.dot-netty.tcp.enable-ssl = on")),
                    new Akka.Remote.Transport.DotNetty.DotNettySslSetup(
                        ClusterCertificate.Load(Scratch[file]),
                        suppressValidation: true
                    )
                )
            );

        using ActorSystem stranger = Client("theirs.pfx");
        using ActorSystem member = Client("ours.pfx");
        await Assert.ThrowsAsync<ActorNotFoundException>(() =>
            stranger.ActorSelection(server.Path).ResolveOne(TimeSpan.FromSeconds(4))
        );
        Assert.NotNull(await member.ActorSelection(server.Path).ResolveOne(TimeSpan.FromSeconds(30)));
    }

    [Fact]
    public async Task An_inbound_JSON_payload_is_never_built()
    {
        await using var server = new Receiver(new ListenOptions());
        using var peer = ActorSystem.Create("peer", PlainRemote);
        IActorRef target = await peer.ActorSelection(server.Path).ResolveOne(TimeSpan.FromSeconds(30));
        target.Tell(new Canary(5));
        target.Tell("a type that Akka's own binary serializers know");
        Assert.IsType<string>(await server.First.Task.WaitAsync(TimeSpan.FromSeconds(30)));
        Assert.Equal(1, Canary.Built);

        var serializer = new WireSerializer((ExtendedActorSystem)peer);
        Assert.Equal(new Hello("w", 7, 0), serializer.FromBinary(serializer.ToBinary(new Hello("w", 7, 0)), null));
        Assert.All<byte[]>(
            [
                [2, 1],
                [1, 99],
                [1, 1, 255, 255, 255, 127],
            ],
            bytes => Assert.Throws<SerializationException>(() => serializer.FromBinary(bytes, null))
        );
    }

    private static Config PlainRemote =>
        "akka { loglevel = OFF, stdout-loglevel = OFF, actor.provider = remote, "
        + "remote.dot-netty.tcp { hostname = \"127.0.0.1\", port = 0 } }";

    public sealed class Canary
    {
        public Canary(int value)
        {
            Value = value;
            Built = Built + 1;
        }

        public static int Built { get; private set; }

        public int Value { get; }
    }

    /// <summary>
    /// An actor system configured as the product's, whose worker notes the first message that reaches it.
    /// </summary>
    private sealed class Receiver : IAsyncDisposable
    {
        private readonly ActorSystem _system;

        public Receiver(ListenOptions options)
        {
            _system = new Endpoint(options).Start();
            _system.ActorOf(Props.Create(() => new Listener(First)), "worker");
        }

        public TaskCompletionSource<object> First { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public string Path => $"{((ExtendedActorSystem)_system).Provider.DefaultAddress}/user/worker";

        public ValueTask DisposeAsync() => new(_system.Terminate());
    }

    private sealed class Listener(TaskCompletionSource<object> first) : UntypedActor
    {
        protected override void OnReceive(object message) => first.TrySetResult(message);
    }
}
