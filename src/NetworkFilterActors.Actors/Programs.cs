using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Stages;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors;

/// <summary>The programs that this release has.</summary>
internal static class Programs
{
    /// <summary>Those that a worker process can be told to host.</summary>
    public static WireTypes<HostedProgram> All { get; } =
        new((wire, program) => program.Write(wire)) { PassProgram.Read, ElectedProgram.Read };

    public static FitRun RunOf(Job job, NetworkOptions options, Timing timing, Defects? defects = null) =>
        job is ElectedJob elected
            ? new ElectedRun(elected, options, timing) { Defects = defects ?? new() }
            : new FixedRun((FixedJob)job, options, timing) { Defects = defects ?? new() };
}
