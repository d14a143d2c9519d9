using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Prediction;
using NetworkFilterActors.Solving;

namespace NetworkFilterActors.Stages;

/// <summary>
/// The last stage, outside the network again. It builds the one result, from either coordinator's findings.
/// </summary>
internal sealed class Writing(PreparedFit fit, Findings findings, RunStatistics run, SolverState state)
{
    private readonly ModelAssembly _assembly = new(fit, findings.Model);
    private readonly LossReport _losses = new(fit.Topology, run.Losses, findings.Survivors);

    private FitOptions Options => fit.Plan.Options;

    private ShiftSpace Space => _assembly.Space;

    private Scores Judged => findings.Scores.Holdout ?? findings.Scores.Training;

    private string JudgedSamples => findings.Scores.Holdout is null ? "training" : "held-out";

    /// <summary>Its user wants the forecast, and has nothing to do about weights that serve it.</summary>
    private bool IsUsefulForecast => Options.Horizon is not null && FitDiagnostics.BeatsLastValue(Judged);

    /// <param name="earlier">What earlier processes of a resumed run have sent.</param>
    /// <param name="steps">The steps for a replay, if one was wanted.</param>
    public FitResult Build(Traffic earlier, StepRecorder? steps)
    {
        (ScaledModel found, SearchRecord search, Checks checks, Scorecard scores) = findings;
        FilterModel model = WithForecastErrors(
            _assembly.ModelOf(found.Weights.Values, found.Powers, scores.Gains.FirstOrDefault())
        );
        StartResult[] starts = Array.ConvertAll(search.Starts, Describe);
        if (findings.Program is { IsFilter: false })
        {
            return Unscored(model, starts[search.Best]);
        }

        Verdict verdict = checks.Judgement.Named(fit.Topology, sample => fit.Data.RowOf(sample + found.View.History));
        verdict = FitDiagnostics.WithAdviceOnDynamics(verdict, fit.Plan, scores.Training);
        WeightInterval[] intervals = _losses.Open(
            model,
            checks.Uncertainty.Intervals(Space, model.Weights, found.Scale)
        );
        if (Options is { KnownWeights: null, Dynamics: null })
        {
            (model, intervals) = _losses.OnTheDeterminedScale(model, intervals);
        }

        Replay? replay = run.Replay is null
            ? null
            : steps?.AddTo(run.Replay, model, starts[search.Best].Name, scores.Training.Model);
        return new FitResult(model, starts[search.Best], scores.Training)
        {
            Form = found.Form,
            Holdout = scores.Holdout,
            Steps = StepScores(model),
            NodeErrors = fit.Topology.InGraphOrder(
                Array.ConvertAll(scores.NodeErrors.Values, error => error / scores.Samples)
            ),
            Starts = starts,
            Trials = search.Trials,
            Trace = [.. state.Trace],
            Samples = search.Samples,
            Passes = search.Passes,
            Noise = findings.Noise
                ?? new NoiseLevels(X: 0, Y: Math.Sqrt(scores.NodeErrors.Values.Average() / scores.Samples)),
            Verdict = verdict,
            Disagreement = findings.Disagreement,
            Program = findings.Program,
            Intervals = intervals,
            WeightUncertainty = checks.Uncertainty.ExpectedError,
            WeightMovement = checks.Uncertainty.Movement,
            Outliers = [.. Outliers().OrderBy(outlier => outlier.Node)],
            LostNodes = _losses.Nodes,
            LostLinks = _losses.Links,
            Statistics = run with
            {
                Replay = replay,
                Traffic = Collection.Beside(earlier.Then(run.Traffic), fit, run.Carriage),
            },
            Notes = [.. Notes(model).OfType<string>()],
            Warnings = [.. Warnings(model, verdict, intervals).OfType<string>()],
        };
    }

    /// <summary>The result of a program that solves another problem.</summary>
    private FitResult Unscored(FilterModel blank, StartResult end) =>
        new(blank, end with { Nmse = double.NaN }, new Scores(double.NaN, double.NaN, double.NaN))
        {
            Trace = [.. state.Trace],
            Samples = findings.Search.Samples,
            Verdict = new Verdict(VerdictKind.Unknown, "the program published no filter"),
            Disagreement = findings.Disagreement,
            Program = findings.Program,
            LostNodes = _losses.Nodes,
            Statistics = run with { Replay = null },
            Warnings = run.Warnings,
        };

    private StartResult Describe(Ending end) =>
        new(end.Name, end.Nmse, end.Steps, end.Stop, Space.EdgeWeights(Space.Normalize(end.Weights.Values)));

    private FilterModel WithForecastErrors(FilterModel model) =>
        fit.Problem.IsSeries && (Options.Horizon is not null || model is { IsPlain: false, Dynamics: null })
            ? model with
            {
                Errors = new ErrorMeter(
                    model,
                    [.. fit.Problem.Inputs.Select(node => node[..fit.Data.FitRows])]
                ).Measure(Options.Horizon),
            }
            : model;

    private StepScores[] StepScores(FilterModel model)
    {
        if (findings.Scores.Baselines is not [var onFixedWeights, var withoutEdges])
        {
            return [];
        }

        FilterModel Baseline(Filter filter, int place) =>
            _assembly.ModelOf(Space.Fixed(), filter, findings.Scores.Gains.ElementAtOrDefault(place)) with
            {
                Errors = model.Errors,
            };
        var test = new Backtest(fit.Problem.X, fit.Data.FitRows);
        return
        [
            .. test.Score(model, Baseline(onFixedWeights, 1), Baseline(withoutEdges, 2)).Take(Options.Horizon!.Value),
        ];
    }

    private IEnumerable<Outlier> Outliers() =>
        from node in (findings.Checks.Discounted?.Values() ?? []).Index()
        from outlier in new NodeResiduals(node.Item).Outliers
        select fit.Data.DescribeOutlier(
            fit.Topology.GraphIndex[node.Index],
            outlier.Sample + findings.Model.View.History,
            outlier.Residual,
            findings.Model.View.IsSwapped
        );

    private string?[] Notes(FilterModel model) =>
        [
            .. findings.Notes,
            Options.Checks == false ? null : findings.Checks.Uncertainty.Note,
            .. IsUsefulForecast ? DoubtsOnWeights() : [],
            Options.Horizon is null ? null : ForecastDoubts.OfLastRow(model, fit.Problem),
        ];

    private string?[] DoubtsOnWeights() =>
        [
            findings.Checks.Judgement.AboutLoudSensors(fit.Topology),
            findings.Checks.Judgement.AboutLocalMisfits(fit.Topology),
            FitDiagnostics.AboutMirrors(Space, findings),
            FitDiagnostics.AboutUnitWeights(Judged, JudgedSamples),
            FitDiagnostics.AboutLooseWeights(findings.Checks, findings.Search.Samples),
        ];

    private string?[] Warnings(FilterModel model, Verdict verdict, WeightInterval[] intervals) =>
        [
            .. _losses.Warnings(model, intervals),
            .. FitDiagnostics.AboutData(fit.Problem, fit.Data),
            .. run.Warnings,
            .. findings.Warnings,
            FitDiagnostics.AboutOutliers(findings.Checks.Discounted, fit.Topology),
            .. IsUsefulForecast ? [] : DoubtsOnWeights(),
            _losses.Explains ? null : FitDiagnostics.AboutOpenWeights(model, intervals),
            verdict.Kind == VerdictKind.Doubtful && !IsUsefulForecast ? FitDiagnostics.Doubt : null,
            .. Options.KnownWeights is { } known ? new KnownScale(Space, known).Warnings(model, intervals) : [],
            .. FitDiagnostics.AboutWeights(Space, findings.Search, areMutedExplained: _losses.Explains),
            FitDiagnostics.AboutLastValue(Judged, JudgedSamples),
            .. Options.Horizon is { } horizon ? ForecastDoubts.OfModel(model, horizon) : [],
        ];
}
