using NetworkFilterActors.Actors.Election;
using NetworkFilterActors.Actors.Programs;
using NetworkFilterActors.Actors.Protocol;
using NetworkFilterActors.Actors.Runtime;
using NetworkFilterActors.Election;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Stages;
using NetworkFilterActors.Wire;

namespace NetworkFilterActors.Actors;

/// <summary>The programs that this release has.</summary>
internal static class HostedPrograms
{
    /// <summary>Those that a worker process can be told to host.</summary>
    /// <param name="given">The user's program that the worker was started with. No message can name another.</param>
    public static WireTypes<HostedProgram> Known(UserProgram? given = null) =>
        new((wire, program) => program.Write(wire))
        {
            PassProgram.Read,
            ElectedProgram.Read,
            wire => WrappedProgram.Read(wire, given),
        };

    public static JobRun RunOf(Job job, NetworkOptions options, Timing timing, Defects? defects = null) =>
        job switch
        {
            ProgramJob program => new LeaderlessRun(program, options, timing),
            StreamJob stream => new StreamRun(stream, options, timing),
            ElectedJob elected => new ElectedRun(elected, options, timing) { Defects = defects ?? new() },
            _ => new FixedRun((FixedJob)job, options, timing) { Defects = defects ?? new() },
        };
}
