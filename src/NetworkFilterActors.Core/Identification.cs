using NetworkFilterActors.Election;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Programs;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors;

/// <summary>Finds the edge weights and the taps of a graph filter from its inputs and outputs.</summary>
public static class Identification
{
    /// <summary>Fits a model.</summary>
    /// <param name="problem">The support and the signals.</param>
    /// <param name="options">What to fit, and when to stop.</param>
    /// <param name="engine">Where the passes run.</param>
    /// <param name="progress">Told of each iteration, on the engine's thread.</param>
    /// <param name="cancellation">Ends the fit with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">The data or the options cannot be used.</exception>
    /// <exception cref="RunInterruptedException">A fault did not heal in time.</exception>
    /// <exception cref="ProgramException">A node program failed.</exception>
    public static Task<FitResult> FitAsync(
        Problem problem,
        FitOptions options,
        Engine engine,
        IProgress<IterationRecord>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var state = new SolverState();
        state.Changed += row =>
        {
            if (row is { } iteration)
            {
                progress?.Report(iteration);
            }
        };
        return Task.Factory.StartNew(
            () => Fit(problem, options, engine, state, cancellation),
            cancellation,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
    }

    /// <summary>Fits a model, going on from whatever the solver state holds. Blocks the calling thread.</summary>
    internal static FitResult Fit(
        Problem problem,
        FitOptions options,
        Engine engine,
        SolverState state,
        CancellationToken cancellation
    )
    {
        options.Validate(problem.Graph);
        Compatibility.Require(options, problem.Kind, engine.Traits);
        problem.RequireDrivesFor(options.Horizon ?? 0);
        var sensors = new FaultySensors(engine.Traits.SensorFaults, problem.Graph, options.Seed);
        problem = sensors.Measure(problem);
        bool isElected = engine.Traits.IsElected && !options.IsLeaderless;
        options = options.IsLeaderless ? ProgramRules.Settled(options, state) : options;
        PreparedFit fit = Preparation.Run(problem, options, engine, state);

        Traffic earlier = state.Traffic;
        var coordinator = new FixedCoordinator(fit.Topology, fit.Passes)
        {
            HostsNodes = engine.HostsNodes,
            EarlierTraffic = earlier,
        };
        Job job =
            options.IsLeaderless ? new ProgramJob(fit, new EstimateLog(fit, state, cancellation))
            : isElected ? ElectedJob.Of(fit, state)
            : new FixedJob(fit.Topology, fit.Data.Signals, options.Seed, network =>
                Pipeline.RunAsync(fit.Plan, coordinator, network, state)
            );
        var meter = new TraceMeter(problem.Truth, options.Invariants, state);
        state.Measure = (row, weights) =>
            meter.Measure(row, coordinator.LayoutOf(weights.Values.Length), weights.Values);
        ReplayPart? recorded = options.RecordsReplay ? ReplayPart.Of(fit.Topology) : null;
        using StepRecorder? steps = recorded is null ? null : new StepRecorder(coordinator, state, recorded);
        (Findings? findings, RunStatistics statistics) = engine.Run(
            job with
            {
                Memory = fit.Memory,
                State = state,
                Earlier = (earlier.Rounds, meter.EarlierSeconds),
                Recorded = recorded,
                Clock = meter.Clock,
                Budget = Budget.Left(options, earlier.Bytes, meter.EarlierSeconds),
            },
            cancellation
        );

        statistics = statistics with
        {
            Warnings = [.. statistics.Warnings, .. sensors.Idle(problem.Rows, problem.Graph)],
            IdleFaults = [.. statistics.IdleFaults, .. sensors.Idle(problem.Rows, problem.Graph)],
        };
        findings ??= CutShort.Conclude(fit, state, statistics.Spent!.Value, cancellation);
        return new Writing(fit, findings, statistics, state).Build(earlier, steps);
    }
}
