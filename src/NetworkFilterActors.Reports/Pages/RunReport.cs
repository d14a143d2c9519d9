using NetworkFilterActors.Graphs;
using NetworkFilterActors.Reports.Plots;
using NetworkFilterActors.Stages;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The report of one run: the answer first, and then what it rests on.</summary>
internal sealed class RunReport
{
    private readonly FilterModel _model;
    private readonly RunSummary _run;
    private readonly RunDetails _details;
    private readonly Page _page;
    private readonly Topology _topology;
    private readonly ShownGraph _shown;
    private readonly WeightComparison? _comparison;

    /// <summary>On the estimate's scale.</summary>
    private readonly FilterModel? _truth;

    public RunReport(FilterModel model, RunSummary run, RunDetails details)
    {
        _model = model;
        _run = run;
        _details = details;
        string subject = $"{(run.IsSeries ? "A series" : "A graph filter")} on {run.Nodes:N0} nodes";
        _page = new Page(details.Case is null ? subject : $"{subject}: {details.Case}");
        _topology = new Topology(model.Graph);
        _shown = new ShownGraph(_topology, model, details.Positions);
        _comparison = details.TrueWeights is { } truth
            ? new WeightComparison(Determined(model.Weights), Determined(truth))
            : null;
        if (_comparison is { Scale: not 0 and var scale })
        {
            _truth = model with
            {
                Weights = [.. details.TrueWeights!.Select(weight => weight / scale)],
                Diagonal = null,
            };
        }
    }

    public Page Build()
    {
        if (_details.Case is not null)
        {
            _page.Link("← All runs of this scenario", "../../report.html");
        }

        _page.Verdict(
            RunDescription.DoubtsOnlyTheWeights(_run) ? VerdictKind.Unknown : _run.Verdict,
            RunDescription.Headline(_run),
            RunDescription.Reason(_run)
        );
        _page.Paragraphs(
            (_run.Expectations ?? []).Where(result => result.HasFailed).Select(result => $"Failed: {result}"),
            "warning"
        );
        if (_details.Messages is not null && _run.Expectations?.Any(result => result.HasFailed) == true)
        {
            _page.Link("Follow the messages from there", "#diagram");
        }

        _page.Add(KeyFigures.Of(_run, _details));
        _page.Paragraphs(_run.Warnings.Except([FitDiagnostics.Doubt]), "warning");
        Forecasts();
        Graph();
        Weights();
        Network();
        Fit();
        Measure.Own(_details.Trace).ToList().ForEach(measure => _page.Add(measure.ByIteration(_details.Trace)));
        _page.Section("This run");
        _page.Paragraphs([.. RunDescription.Result(_run), .. RunDescription.Course(_run)], "wide");
        _page.Paragraphs(_run.Notes, "wide note");
        _page.Data(new ReportData(_model, _run, _details, _shown, _truth).ToJson());
        return _page;
    }

    private bool IsOpen(int edge) => _details.Intervals?[edge].IsDetermined == false;

    /// <summary>All of them if none is, since there would be nothing to compare.</summary>
    private IReadOnlyList<double> Determined(IReadOnlyList<double> weights) =>
        weights.Where((_, edge) => !IsOpen(edge)).ToArray() is [_, ..] some ? some : weights;

    private void Forecasts()
    {
        if (_details.Series.Count == 0)
        {
            return;
        }

        _page.Section("The forecasts");
        foreach ((int index, SeriesExcerpt excerpt) in _details.Series.Where(excerpt => excerpt.Why != "").Index())
        {
            _page.Add(ForecastPlots.Excerpt(excerpt, _details.Times, index));
            if (excerpt.Ahead is [_, ..])
            {
                _page.Add(
                    $"The steps ahead at {Chart.Label(excerpt.Node, most: 60)}",
                    RunTables.Ahead(excerpt, _details.Times)
                );
            }
        }

        if (_run.Horizon is not null)
        {
            _page.Paragraphs(
                ["For another node, type its name into the search below. forecast.csv has them all."],
                "wide note"
            );
        }

        if (_run.Steps is { } steps)
        {
            _page.Add(ForecastPlots.Steps(steps));
            _page.Add(RunTables.StepsTitle, RunTables.Steps(steps));
        }
    }

    private void Graph()
    {
        var plots = new GraphPlots(_shown);
        HashSet<string> marked = [.. _run.LostNodes ?? [], .. _run.DoubtfulNodes ?? []];
        _page.Section("The graph");
        _page.Panel("explorer", _shown.Caption);
        _page.Add(plots.Drawing("graph", "Estimated weights", _model, IsOpen, marked), "still");
        if (_truth is not null)
        {
            _page.Add(plots.Drawing("graph-truth", "True weights", _truth, _ => false, new HashSet<string>()), "still");
        }
    }

    private void Weights()
    {
        var plots = new GraphPlots(_shown);
        Table edges = RunTables.Edges(_model, _truth, _details.Intervals);
        _page.Section("The weights");
        _page.Add(FitPlots.Weights(_model, _details.Intervals, _truth));
        _page.Add(
            edges.Rows.Length < _model.Edges.Count
                ? $"The {edges.Rows.Length:N0} strongest edges; edges.csv has all"
                : "The edges",
            edges,
            id: "edges"
        );
        _page.Add(plots.Heatmap("heatmap", "Estimated S", _model, _model));
        if (_truth is not null)
        {
            _page.Add(plots.Heatmap("heatmap-truth", "S of the true weights, scaled to match", _truth, _model));
            _page.Add(FitPlots.Quantiles(_comparison!));
        }
    }

    private void Network()
    {
        if (_run.Traffic.Messages == 0)
        {
            return;
        }

        _page.Section("The network");
        if (_details.Replay is { } replay)
        {
            string part =
                replay.Nodes.Length < _run.Nodes ? $" Shown: {replay.Nodes.Length} of {_run.Nodes:N0} nodes." : "";
            _page.Panel(
                "replay",
                part
                    + (
                        _run.Workers.Count > 0
                            ? " Worker processes do not report their links' load, losses or tree."
                            : ""
                    )
            );
        }

        if (_details.Messages is not null)
        {
            _page.Panel("diagram", "");
        }

        if (_run.Traffic.CollectBytes > 0)
        {
            _page.Add(NetworkPlots.AgainstCollecting(_run.Traffic));
        }

        if (RunDescription.StagesOf(_run) is [_, ..] stages)
        {
            _page.Add(NetworkPlots.Stages(stages));
        }

        if (_details.NodeJoules is { } joules)
        {
            _page.Add(new GraphPlots(_shown).Energy(_model, joules));
            AccuracyBy("energy", "joules", _run.Traffic.Joules ?? 0, row => row.Joules ?? 0);
        }

        string received =
            _run.Coordinator == RunSummary.NoCoordinator
                ? "There was no coordinator."
                : $"The coordinator received {DisplayText.Bytes(_run.Traffic.CoordinatorBytes)}.";
        _page.Add(
            FitPlots.Ranked(
                "node-load",
                "Load per node",
                "megabytes sent",
                _details.NodeBytes.Select(bytes => bytes / 1e6),
                Palette.Traffic,
                received
            )
        );
        AccuracyBy("messages", "thousands of messages", _run.Traffic.Messages / 1e3, row => row.Messages / 1e3);
        AccuracyBy("bytes", "megabytes", _run.Traffic.Bytes / 1e6, row => row.Bytes / 1e6);
        if (_run.Workers.Count > 0)
        {
            _page.Add(NetworkPlots.Workers(_run.Workers));
        }

        if (_run.Timeline.Count > 0)
        {
            _page.Add(NetworkPlots.Timeline(_run));
        }
    }

    private void AccuracyBy(string name, string unit, double total, Func<IterationRecord, double> spent) =>
        _page.Add(NetworkPlots.Accuracy(_run, _details.Trace, (name, unit, total), spent));

    private void Fit()
    {
        _page.Section("The fit");
        _page.Add(FitPlots.Convergence(_run, _details.Trace));
        if (_run.Starts.Count > 1)
        {
            _page.Add("The best starts", RunTables.BestStarts(_run));
        }

        if (_run.Trials.Count > 1)
        {
            _page.Add(FitPlots.Validation(_run.Trials, _run.Form, _run.Shift));
        }

        if (_model.Dynamics is null)
        {
            _page.Add(FitPlots.Taps(_model));
        }

        if (_model is { Shift: not ShiftFamily.Directed, Dynamics: null })
        {
            // A directed shift's eigenvalues are not on a line.
            _page.Add(FitPlots.Response(_model, _topology));
        }

        const string Samples = "On the training samples, in the signals' units squared.";
        _page.Add(
            FitPlots.Ranked(
                "node-errors",
                "Error per node",
                "mean squared error",
                _details.NodeErrors,
                Palette.Model,
                Samples
            )
        );
        _page.Add("The nodes that fit worst", RunTables.WorstNodes(_model.Graph, _details.NodeErrors));
    }
}
