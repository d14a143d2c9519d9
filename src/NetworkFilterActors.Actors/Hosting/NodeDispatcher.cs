using Akka.Actor;
using Akka.Configuration;
using Akka.Dispatch;

namespace NetworkFilterActors.Actors.Hosting;

/// <summary>Hands Akka's mailboxes to <see cref="NodeThreads"/>.</summary>
internal sealed class NodeDispatcher : MessageDispatcher
{
    private const string Name = "nfa.node-dispatcher";

    private readonly NodeThreads _threads;

    private NodeDispatcher(MessageDispatcherConfigurator configurator, NodeThreads threads)
        : base(configurator)
    {
        _threads = threads;
        Id = Name;
        Throughput = 1024;
        ShutdownTimeout = TimeSpan.FromSeconds(1);
    }

    public static void Register(ActorSystem system, NodeThreads threads) =>
        system.Dispatchers.RegisterConfigurator(Name, new Installer(system.Dispatchers.Prerequisites, threads));

    /// <summary>
    /// Props that run on this dispatcher. A producer avoids the expression trees and reflection that make spawning
    /// slow.
    /// </summary>
    public static Props PropsOf<TActor>(Func<TActor> create)
        where TActor : ActorBase =>
        Props.CreateBy(new Producer<TActor>(create)).WithDispatcher(Name).WithMailbox("nfa.node-mailbox");

    protected override void ExecuteTask(IRunnable run) => _threads.Execute(run);

    /// <summary>The threads belong to the engine, which stops them.</summary>
    protected override void Shutdown() { }

    private sealed class Installer : MessageDispatcherConfigurator
    {
        private readonly NodeDispatcher _dispatcher;

        public Installer(IDispatcherPrerequisites prerequisites, NodeThreads threads)
            : base(ConfigurationFactory.ParseString($"id = {Name}"), prerequisites) =>
            _dispatcher = new NodeDispatcher(this, threads);

        public override MessageDispatcher Dispatcher() => _dispatcher;
    }

    private sealed class Producer<TActor>(Func<TActor> create) : IIndirectActorProducer
        where TActor : ActorBase
    {
        public Type ActorType => typeof(TActor);

        public ActorBase Produce() => create();

        public void Release(ActorBase actor) { }
    }
}
