using NetworkFilterActors.Election;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Prediction;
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
        WideOptions.Validate(options, problem);
        options = ForEngine(options, engine, state);
        int nodes = problem.Graph.Nodes.Count;
        (MemoryNeeds.AtLeast(nodes, problem.Graph.Edges.Count, problem.Rows, engine) with { Given = 0 }).Require(
            nodes,
            problem.Rows,
            engine
        );
        var topology = new Topology(problem.Graph);
        var data = new Dataset(problem, topology, options, isHeld: engine.HostsNodes);
        var plan = SamplePlan.For(options, data.FitCount, data.HoldoutCount, problem.IsSeries);
        foreach (string note in FitDiagnostics.NotesOnGraph(topology))
        {
            state.Note(note);
        }

        var passes = new PassPlan(topology, options, plan, engine.Traits.IsBestEffort);
        var needs = MemoryNeeds.Of(problem, options, passes, engine);
        needs.Require(nodes, problem.Rows, engine);
        Traffic earlier = state.Traffic;
        DataFacts facts = data.Facts;
        var coordinator = new FixedCoordinator(topology) { HostsNodes = engine.HostsNodes };

        Task<FitResult> SolveAsync(INetwork network, Setup[] muting, Damage? damage)
        {
            var prepared = new PassRunner(network, new Condenser(coordinator, passes, plan), muting);
            var context = new SolverContext(prepared, coordinator, options, state, earlier, passes) { Damage = damage };
            return new FormSearch(
                context,
                plan,
                facts.After(damage),
                Checks.WhySkipped(options, engine.Traits.IsBestEffort)
            ).RunAsync();
        }

        Job ElectedJob()
        {
            var mandate = new Mandate(
                options,
                plan,
                ElectedOptions.Electorate(topology, state),
                passes.BallsThatMatter(),
                facts.Outputs,
                facts.HasGuessedInputs
            );
            return new ElectedJob(
                topology,
                data.Signals,
                options.Seed,
                mandate,
                new Observer(topology, state, facts.Offsets)
            );
        }

        Job job = engine.Traits.IsElected
            ? ElectedJob()
            : new FixedJob(topology, data.Signals, options.Seed, network =>
                Survival.FitAsync(
                    network,
                    coordinator,
                    options,
                    (muting, damage) => SolveAsync(network, muting, damage),
                    fit => fit.Model.Order
                )
            );
        ReplayPart? recorded = options.RecordsReplay ? ReplayPart.Of(topology) : null;
        using StepRecorder? steps = recorded is null ? null : new StepRecorder(coordinator, state, recorded);
        (FitResult result, RunStatistics statistics) = engine.Run(
            job with
            {
                Memory = needs,
                Recorded = recorded,
            },
            cancellation
        );
        result.Statistics = statistics with
        {
            Replay = statistics.Replay is { } replay ? steps?.AddTo(replay, result) : null,
            Traffic = Collection.Beside(earlier.Then(statistics.Traffic), problem, topology),
        };
        result.Warnings = [.. FitDiagnostics.AboutData(problem, data), .. statistics.Warnings, .. result.Warnings];
        if (result.Damage is { } done)
        {
            new LossReport(topology, statistics.Losses, done).AddTo(result);
        }

        if (problem.IsSeries && (options.Horizon is not null || !result.Model.IsPlain))
        {
            Backtest.Complete(result, problem.X, data.FitRows, options.Horizon);
        }
        return result;
    }

    /// <summary>
    /// Refuses what the engine's coordinator cannot do, and leaves out with a note what was only a default.
    /// </summary>
    private static FitOptions ForEngine(FitOptions options, Engine engine, SolverState state)
    {
        if (engine.Traits.IsElected)
        {
            ElectedOptions.Notes(options).ToList().ForEach(state.Note);
            options = ElectedOptions.Checked(options);
        }

        if (engine.Traits.Survives && options.Inverse == true)
        {
            throw new InputException(
                "--survive cannot go with --inverse, since each output of an inverse model depends on every node."
            );
        }

        if (engine.Traits.Survives && options is { Widen: true, Inverse: null, Horizon: null })
        {
            state.Note("The inverse model was not tried, since it cannot --survive the loss of a node.");
        }

        return engine.Traits.Survives ? options with { Inverse = false } : options;
    }
}
