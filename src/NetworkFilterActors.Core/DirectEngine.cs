using NetworkFilterActors.Passes;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors;

/// <summary>Runs the node kernels in parallel loops, without actors or messages.</summary>
public sealed class DirectEngine : Engine
{
    internal override int BytesPerNode => 500;

    internal override (Findings? Findings, RunStatistics Statistics) Run(Job job, CancellationToken cancellation)
    {
        if (job is not FixedJob fixedJob)
        {
            throw new InputException("The direct engine has no actors to run a node program. Use --engine simulated.");
        }

        InputException.Require(
            job.Budget.Bytes is null,
            "max-bytes",
            job.Budget.Bytes,
            "used with an engine that sends messages, such as simulated"
        );
        using var timed = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        if (job.Budget.Seconds is { } seconds)
        {
            timed.CancelAfter((int)Math.Clamp(1000 * seconds, 0, int.MaxValue));
        }

        var network = new DirectNetwork(job.Topology, job.Signals.Held(), timed.Token);
        try
        {
            Findings findings = fixedJob.Solve(network).GetAwaiter().GetResult();
            return (findings, new RunStatistics { Traffic = network.Traffic });
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return (null, new RunStatistics { Traffic = network.Traffic, Spent = StopReason.MaxTime });
        }
    }
}
