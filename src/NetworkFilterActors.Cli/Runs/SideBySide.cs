using NetworkFilterActors.Actors;
using NetworkFilterActors.Cli.Scenarios;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Cli.Terminal;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>
/// Does several runs at once, and shows their lines and gives their results in the order of the runs.
/// </summary>
internal static class SideBySide
{
    /// <summary>
    /// Rough upper bounds on what a run holds: for each node, for each of its samples, and for a file's byte.
    /// </summary>
    private const double BytesPerNode = 50_000;
    private const double BytesPerSample = 200;
    private const double BytesPerFileByte = 20;

    /// <summary>An exception comes when its run's result is due, and stops the runs after that one.</summary>
    public static IEnumerable<T> Run<T>(IReadOnlyList<PlannedRun> runs, Shell shell, Func<int, Shell, T> run)
    {
        if (JobsFor(runs) == 1)
        {
            return runs.Select((_, index) => run(index, shell));
        }

        return InOrder(runs, JobsFor(runs), shell, run);
    }

    private static IEnumerable<T> InOrder<T>(
        IReadOnlyList<PlannedRun> runs,
        int jobs,
        Shell shell,
        Func<int, Shell, T> run
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shell.Cancellation);
        List<(Task<T> Work, Screen Screen)> begun = [];
        Task[] Unfinished() => [.. begun.Select(job => job.Work).Where(work => !work.IsCompleted)];
        bool MayBegin(int index) =>
            Unfinished().Length is var running
            && (running == 0 || (running < jobs && !NeedsTheMachine(runs[index]) && !NeedsTheMachine(runs[index - 1])));
        try
        {
            for (int due = 0; due < runs.Count; due++)
            {
                while (begun.Count <= due || !begun[due].Work.IsCompleted)
                {
                    if (begun.Count < runs.Count && MayBegin(begun.Count))
                    {
                        (int index, Screen held) = (begun.Count, shell.Screen.Held());
                        Shell own = shell with { Screen = held, Cancellation = stop.Token };
                        begun.Add(
                            (
                                Task.Factory.StartNew(
                                    () => run(index, own),
                                    CancellationToken.None,
                                    TaskCreationOptions.LongRunning,
                                    TaskScheduler.Default
                                ),
                                held
                            )
                        );
                    }
                    else
                    {
                        begun[due].Screen.Release();
                        Task.WaitAny(
                            Unfinished() is [_, ..] working ? working : [begun[due].Work],
                            CancellationToken.None
                        );
                    }
                }

                begun[due].Screen.Release();
                yield return begun[due].Work.GetAwaiter().GetResult();
            }
        }
        finally
        {
            // Each run saves its checkpoint before the command ends.
            stop.Cancel();
            Task.WhenAll(Unfinished()).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        }
    }

    /// <summary>
    /// Its result would change beside another: it follows real time, or its program may keep static state, which the
    /// runs in this process would share. A user who gives --jobs vouches for the latter.
    /// </summary>
    private static bool NeedsTheMachine(PlannedRun run)
    {
        RunSettings own = run.Settings;
        bool followsTime =
            own.Fit.IsLeaderless
            || own.Fit.MaxTime is not null
            || own.FullNetwork
                is not { Faults: [], Delivery: Delivery.Reliable, Survive: false, Coordinator: CoordinatorKind.Fixed }
            || own.LinksFile is not null;
        return own.Engine == EngineKind.Cluster
            || (followsTime && own.Engine != EngineKind.Simulated)
            || own is { Jobs: null, Program.IsAssembly: true };
    }

    private static int JobsFor(IReadOnlyList<PlannedRun> runs)
    {
        static double Bytes(RunSettings settings) =>
            settings.Generate is { } shape
                ? shape.Nodes * (BytesPerNode + BytesPerSample * shape.Samples)
                : BytesPerFileByte
                    * settings.InputFiles.Where(File.Exists).Sum(file => (double)new FileInfo(file).Length);
        double Affordable() => Limits.MemoryBytes / runs.Max(run => Bytes(run.Settings));
        return runs.Count == 1
            ? 1
            : runs[0].Settings.Jobs ?? (int)Math.Clamp(Affordable(), 1, Environment.ProcessorCount);
    }
}
