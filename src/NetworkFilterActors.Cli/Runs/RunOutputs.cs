using System.Diagnostics;
using NetworkFilterActors.Cli.Settings;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Formats.Output;
using NetworkFilterActors.Reports;
using NetworkFilterActors.Reports.Pages;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Cli.Runs;

/// <summary>Writes a finished fit's files.</summary>
internal static class RunOutputs
{
    private const int MostDoubtfulNodes = 100;

    public static (RunSummary Summary, RunDetails Details) Describe(
        RunSettings settings,
        RunInputs inputs,
        FitResult result,
        SeriesOutputs? series = null
    )
    {
        FilterModel model = result.Model;
        bool isUnscored = result.Program is { IsFilter: false };
        double[]? truth = isUnscored ? null : inputs.Problem.Truth?.On(model.Graph, model.Shift);

        // Weights that a loss has left open say nothing of the fit.
        double[] Counted(IReadOnlyList<double> weights) =>
            [
                .. weights.Where(
                    (_, edge) =>
                        result.LostNodes.Count + result.LostLinks.Count == 0
                        || result.Intervals[edge].IsDetermined != false
                ),
            ];
        TruthScores? Score(IReadOnlyList<double> weights) =>
            truth is null ? null : TruthScores.Of(new WeightComparison(Counted(weights), Counted(truth)));
        RunStatistics statistics = result.Statistics;
        var details = new RunDetails(
            result.Trace,
            result.NodeErrors,
            statistics.NodeBytes,
            inputs.Positions,
            truth,
            series?.Excerpts ?? [],
            result.Intervals.Any(interval => interval.IsDetermined is not null) ? result.Intervals : null
        )
        {
            Times = series?.Times,
            Replay = statistics.Replay,
            Messages = statistics.Messages,
            NodeJoules = statistics.NodeJoules.Count > 0 ? statistics.NodeJoules : null,
        };
        var summary = new RunSummary
        {
            Verdict = result.Verdict.Kind,
            VerdictEvidence = isUnscored ? null : result.Verdict.Evidence,
            VerdictAdvice = result.Verdict.Advice,
            DoubtfulNodes = [.. result.Verdict.Nodes.Take(MostDoubtfulNodes)],
            Noise = result.Noise,
            Disagreement = result.Disagreement,
            IsUnscored = isUnscored,
            Metrics = result.Program?.Metrics,
            Vector = result.Program?.Vector,
            Rounds = result.Program is null ? null : statistics.Traffic.Rounds,
            UnfinishedNodes = result.Program?.UnfinishedNodes,
            Outliers = result.Outliers.Count,
            UndeterminedEdges = result.Intervals.Count(interval => interval.IsDetermined == false),
            MedianMargin = details.MedianMargin(),
            WeightUncertainty = result.WeightUncertainty,
            Clock = inputs.Calendar?.Clock,
            Physics = model.Dynamics is { } dynamics
                ? new(dynamics.Order, dynamics.Window, dynamics.Unit, result.WeightMovement)
                : null,
            Horizon = settings.Fit.Horizon,
            Nmse = result.Nmse,
            Iterations = result.Best.Iterations,
            StopReason = result.Best.StopReason,
            Start = result.Best.Name,
            Nodes = model.Graph.Nodes.Count,
            Edges = model.Graph.Edges.Count,
            Samples = result.Samples,
            IsSeries = inputs.Problem.IsSeries,
            Shift = model.Shift,
            Order = model.Order,
            Form = result.Form,
            ModelParts = [.. RunDescription.PartsOf(model)],
            Method = settings.Fit.Method,
            Engine = DisplayText.Word(settings.Engine),
            Seed = settings.Fit.Seed,
            Coordinator = settings.Fit.IsLeaderless
                ? RunSummary.NoCoordinator
                : DisplayText.Word(settings.Network.Coordinator),
            LostNodes = result.LostNodes,
            LostLinks = [.. result.LostLinks.Select(link => new[] { link.From, link.To })],
            Passes = result.Passes.Mode,
            PassesReason = settings.Fit.IsLeaderless ? null : result.Passes.Reason,
            Training = result.Training,
            Holdout = result.Holdout,
            Steps = result.Steps.Count > 0 ? result.Steps : null,
            Truth = Score(model.Weights),
            Traffic = statistics.Traffic,
            Faults = statistics.Faults,
            StartupSeconds = statistics.StartupSeconds,
            VirtualSeconds = statistics.VirtualSeconds,
            EdgeCut = statistics.EdgeCut,
            Workers = statistics.Workers,
            Warnings = [.. inputs.Warnings, .. result.Warnings],
            Notes = [.. inputs.Notes, .. result.Notes],
            Starts =
            [
                .. result.Starts.Select(start => new StartSummary(
                    start.Name,
                    start.Nmse,
                    start.Iterations,
                    start.StopReason,
                    Score(start.Weights)
                )),
            ],
            Trials = result.Trials,
            IdleFaults = statistics.IdleFaults,
            Timeline = statistics.Timeline,
        };
        return (summary, details);
    }

    public static RunSummary Write(string folder, FilterModel model, RunSummary summary, RunDetails details)
    {
        string In(string name) => Path.Combine(folder, name);
        Task report = Task.Run(() => WriteReport(folder, ReportOf(() => model, summary, details)));
        try
        {
            if (!summary.IsUnscored)
            {
                ModelFile.Write(In(OutputFolder.Model), model);
                WriteNodes(In(OutputFolder.Nodes), model);
                Csv.WriteEdges(
                    In(OutputFolder.Edges),
                    model.Graph.Nodes,
                    model.Edges,
                    [.. EdgeColumns(model, details)]
                );
            }

            JsonFiles.Write(In(OutputFolder.Details), details, JsonFiles.Default.RunDetails, indented: false);
            if (details.TrueWeights is not null)
            {
                var truth = new WeightComparison(model.Weights, details.TrueWeights);
                Csv.Write(
                    In(OutputFolder.Quantiles),
                    ["truth", "estimate"],
                    truth.Quantiles.Select(point => new[] { Csv.Number(point.Truth), Csv.Number(point.Estimate) })
                );
            }
        }
        finally
        {
            report.GetAwaiter().GetResult();
        }

        using Process self = Process.GetCurrentProcess();
        RunSummary whole = summary with
        {
            PeakMemoryBytes = self.PeakWorkingSet64,
            ProcessorSeconds = self.TotalProcessorTime.TotalSeconds,
        };
        JsonFiles.Write(In(OutputFolder.Summary), whole, JsonFiles.Default.RunSummary);
        return whole;
    }

    /// <summary>Rows count from 1, and in a series are steps in time order.</summary>
    public static void WriteOutliers(string folder, FitResult result, IReadOnlyList<string>? times)
    {
        if (result.Outliers.Count == 0)
        {
            return;
        }

        string[] Cells(Outlier outlier) =>
            [
                Csv.Text(result.Model.Graph.Nodes[outlier.Node]),
                $"{outlier.Row + 1}",
                Csv.Text(times?[outlier.Row] ?? ""),
                Csv.Number(outlier.Value),
                Csv.Number(outlier.Predicted),
            ];
        Csv.Write(
            Path.Combine(folder, OutputFolder.Outliers),
            ["node", "row", "time", "value", "predicted"],
            result.Outliers.Select(Cells)
        );
    }

    public static void WriteEstimates(string folder, ProgramResult program) =>
        Csv.Write(
            Path.Combine(folder, OutputFolder.Estimates),
            ["node", "kind", "key", "value"],
            program.Estimates.Select(own =>
                new[] { Csv.Text(own.Node), own.Kind, Csv.Text(own.Key), Csv.Number(own.Value) }
            )
        );

    public static RunDetails ReadDetails(string folder) =>
        JsonFiles.Read(Path.Combine(folder, OutputFolder.Details), JsonFiles.Default.RunDetails);

    public static void RebuildReport(string folder, RunSummary summary) =>
        WriteReport(
            folder,
            ReportOf(() => ModelFile.Read(Path.Combine(folder, OutputFolder.Model)), summary, ReadDetails(folder))
        );

    public static void WriteReport(string folder, Page page)
    {
        string plots = Directory.CreateDirectory(Path.Combine(folder, OutputFolder.Plots)).FullName;
        page.Figures.ForEach(figure =>
            OutputFile.WriteText(Path.Combine(plots, $"{figure.Name}.svg"), text => text.Write(figure.Svg))
        );
        OutputFile.WriteText(Path.Combine(folder, OutputFolder.Report), text => text.Write(page.Html));
    }

    /// <summary>A boundary node has no numbers, and each order has only one kind of friction.</summary>
    private static void WriteNodes(string path, FilterModel model)
    {
        if (model.Dynamics is not var (order, _, capacities))
        {
            return;
        }

        string Friction(int node, DynamicsOrder of) =>
            Csv.Optional(order == of ? model.Dynamics.Friction?[node] : null);
        string[] Cells(string name, int node) =>
            capacities[node] == 0
                ? [Csv.Text(name), "", "", ""]
                :
                [
                    Csv.Text(name),
                    Csv.Number(capacities[node]),
                    Friction(node, DynamicsOrder.FirstOrder),
                    Friction(node, DynamicsOrder.SecondOrder),
                ];
        Csv.Write(path, ["node", "capacity", "leak", "damping"], model.Graph.Nodes.Select(Cells));
    }

    private static Page ReportOf(Func<FilterModel> model, RunSummary summary, RunDetails details) =>
        summary.IsUnscored ? UnscoredReport.Build(summary, details) : new RunReport(model(), summary, details).Build();

    private static IEnumerable<(string Name, Func<int, string> Cell)> EdgeColumns(FilterModel model, RunDetails details)
    {
        WeightInterval Interval(int edge) => details.Intervals?[edge] ?? default;

        yield return ("weight", edge => Csv.Number(model.Weights[edge]));
        if (details.TrueWeights is { } truth)
        {
            yield return ("truth", edge => Csv.Number(truth[edge]));
        }

        yield return ("low", edge => Csv.Optional(Interval(edge).Low));
        yield return ("high", edge => Csv.Optional(Interval(edge).High));
        yield return ("determined", edge => Interval(edge).IsDetermined switch
            {
                true => "yes",
                false => "no",
                null => "",
            });
        if (details.TrueWeights is { } known)
        {
            // The intervals are on the weights' scale, which the data cannot know.
            double scale = TrueWeights.FactorTo(model.Weights, known, details.Intervals);
            yield return ("scaled_truth", edge => Csv.Number(scale * known[edge]));
        }
    }
}
