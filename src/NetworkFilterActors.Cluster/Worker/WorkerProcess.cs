using System.Diagnostics;
using System.Net.Sockets;
using Akka.Actor;
using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Cluster.Listening;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Cluster.Worker;

/// <summary>
/// A worker's life: join, serve, and after being cut off join again as a new member, until the run is over.
/// </summary>
internal sealed class WorkerProcess(string join, string name, ListenOptions listen, WireTypes<HostedProgram> programs)
{
    private static readonly TimeSpan FirstAttempt = TimeSpan.FromSeconds(6);
    private static readonly TimeSpan LongestAttempt = TimeSpan.FromSeconds(12);

    private readonly Endpoint _endpoint = new(listen);

    /// <param name="stay">Serve one run after another, rather than end with the first.</param>
    /// <param name="cancellation">Ends the worker.</param>
    public void Run(bool stay, CancellationToken cancellation)
    {
        Address coordinator = _endpoint.AddressOf(join);
        while (true)
        {
            double secondsAway = JoinAndServe(coordinator, cancellation);
            bool isRunOver = !double.IsFinite(secondsAway);
            if (isRunOver && !stay)
            {
                return;
            }

            Task.Delay(TimeSpan.FromSeconds(isRunOver ? 1 : secondsAway), cancellation).GetAwaiter().GetResult();
        }
    }

    /// <summary>
    /// Returns the seconds to stay away. An actor system whose first handshake timed out, as with a frozen coordinator,
    /// may never connect again. So each attempt to join gets a new one.
    /// </summary>
    private double JoinAndServe(Address coordinator, CancellationToken cancellation)
    {
        _endpoint.Log.Information("Joining {Coordinator:l}", join);
        var waiting = Stopwatch.StartNew();
        for (TimeSpan attempt = FirstAttempt; waiting.Elapsed < _endpoint.JoinTimeout; attempt = LongestAttempt)
        {
            if (Serve(coordinator, waiting, attempt, cancellation) is { } secondsAway)
            {
                return secondsAway;
            }
        }

        throw NoCoordinator();
    }

    /// <summary>One membership; null if the worker was not taken in.</summary>
    private double? Serve(Address coordinator, Stopwatch waiting, TimeSpan attempt, CancellationToken cancellation)
    {
        var membership = new WorkerMembership(name, coordinator, _endpoint.Sizes, _endpoint.Patience);
        ActorSystem system = StartWhenResolvable(coordinator, waiting, cancellation);
        using var threads = new NodeThreads(AkkaSettings.MostThreads(_endpoint.Config), () =>
        {
            membership.Nodes?.Exchange.Flush();
            return false;
        });
        try
        {
            NodeDispatcher.Register(system, threads);
            system.ActorOf(Props.Create<WorkerActor>(membership, threads, programs, _endpoint.Log), "worker");
            double left = Math.Clamp(
                (_endpoint.JoinTimeout - waiting.Elapsed).TotalMilliseconds,
                0,
                attempt.TotalMilliseconds
            );
            bool wasAnswered =
                Task.WaitAny([membership.Joined.Task, membership.Ended.Task], (int)left, cancellation) >= 0;
            return wasAnswered ? membership.Ended.Task.WaitAsync(cancellation).GetAwaiter().GetResult() : null;
        }
        finally
        {
            membership.Nodes?.Dispose();
            system
                .Terminate()
                .Wait(TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0 : 10), CancellationToken.None);
        }
    }

    private ActorSystem StartWhenResolvable(Address coordinator, Stopwatch waiting, CancellationToken cancellation)
    {
        while (waiting.Elapsed < _endpoint.JoinTimeout)
        {
            try
            {
                return _endpoint.Start(coordinator);
            }
            catch (SocketException)
            {
                Task.Delay(500, cancellation).GetAwaiter().GetResult();
            }
        }

        throw NoCoordinator();
    }

    private RunInterruptedException NoCoordinator() =>
        new(
            $"No coordinator at {join} took this worker in within {_endpoint.JoinTimeout.TotalSeconds:0.#} s. "
                + "Check that it advertises exactly that address, and has the same release and certificate."
        );
}
