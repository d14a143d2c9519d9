using NetworkFilterActors.Passes;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors;

/// <summary>Runs the node kernels in parallel loops, without actors or messages.</summary>
public sealed class DirectEngine : Engine
{
    internal override int BytesPerNode => 500;

    internal override (Findings Findings, RunStatistics Statistics) Run(Job job, CancellationToken cancellation)
    {
        var network = new DirectNetwork(job.Topology, job.Signals.Held(), cancellation);
        Findings findings = ((FixedJob)job).Solve(network).GetAwaiter().GetResult();
        return (findings, new RunStatistics { Traffic = network.Traffic });
    }
}
