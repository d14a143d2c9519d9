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
        bool MayOverlap(int index) => !NeedsTheMachine(runs[index]) && !NeedsTheMachine(runs[index - 1]);
        return JobsFor(runs) is > 1 and var jobs
            ? InOrder(runs.Count, jobs, MayOverlap, shell, run)
            : runs.Select((_, index) => run(index, shell));
    }

    /// <summary>Likewise for seeds, which run in virtual time and so never disturb each other.</summary>
    public static IEnumerable<T> Run<T>(int firstSeed, int lastSeed, Shell shell, Func<int, Shell, T> run) =>
        InOrder(
            lastSeed - firstSeed + 1,
            Environment.ProcessorCount,
            _ => true,
            shell,
            (index, own) => run(firstSeed + index, own)
        );

    private static IEnumerable<T> InOrder<T>(
        int count,
        int jobs,
        Func<int, bool> mayOverlap,
        Shell shell,
        Func<int, Shell, T> run
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(shell.Cancellation);
        Queue<(Task<T> Work, Screen Screen)> begun = [];
        Task[] Unfinished() => [.. begun.Select(job => job.Work).Where(work => !work.IsCompleted)];
        void Begin(int index)
        {
            Shell own = shell with { Screen = shell.Screen.Held(), Cancellation = stop.Token };
            var work = new Task<T>(() => run(index, own), TaskCreationOptions.LongRunning);
            work.Start(TaskScheduler.Default);
            begun.Enqueue((work, own.Screen));
        }

        try
        {
            for (int next = 0; next < count || begun.Count > 0; )
            {
                Task[] running = Unfinished();
                if (begun.TryPeek(out (Task<T> Work, Screen Screen) due))
                {
                    due.Screen.Release();
                }

                if (due.Work is { IsCompleted: true })
                {
                    yield return begun.Dequeue().Work.GetAwaiter().GetResult();
                }
                else if (next < count && (running is [] || (running.Length < jobs && mayOverlap(next))))
                {
                    Begin(next++);
                }
                else
                {
                    Task.WaitAny(running, CancellationToken.None);
                }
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
