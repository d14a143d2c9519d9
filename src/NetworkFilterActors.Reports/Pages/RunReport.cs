using NetworkFilterActors.Graphs;
using NetworkFilterActors.Reports.Plots;

namespace NetworkFilterActors.Reports.Pages;

/// <summary>The report of one run.</summary>
internal sealed class RunReport(FilterModel model, RunSummary run, RunDetails details)
{
    private readonly Page _page = new($"Graph filter on {run.Nodes:N0} nodes");
    private readonly Topology _topology = new(model.Graph);

    public Page Build()
    {
        _page.Paragraphs(RunDescription.Of(run));
        _page.Paragraphs(run.Warnings, "warning");
        _page.Paragraphs(run.Notes, "note");
        Convergence();
        Weights();
        _page.Section("The filter");
        _page.Add(FitPlots.Taps(model));
        if (model.Shift != ShiftFamily.Directed)
        {
            // A directed shift's eigenvalues are not on a line.
            _page.Add(FitPlots.Response(model, _topology));
        }
        Errors();
        Network();
        return _page;
    }

    private void Convergence()
    {
        _page.Section("The fit");
        _page.Add(FitPlots.Convergence(run, details.Trace));
        if (run.Trials.Count > 1)
        {
            _page.Add(FitPlots.Validation(run.Trials, run.Form));
        }

        if (run.Starts.Count > 1)
        {
            _page.Add("The best starts", RunTables.BestStarts(run));
        }
    }

    private void Weights()
    {
        _page.Section("The weights");
        var plots = new GraphPlots(_topology, model.Shift, details.Positions);
        WeightComparison? comparison = details.TrueWeights is null
            ? null
            : new WeightComparison(model.Weights, details.TrueWeights);

        FilterModel? truth = TruthOnTheEstimatesScale(comparison);
        _page.Add(plots.Drawing("graph", "Estimated weights", model));
        if (truth is not null)
        {
            _page.Add(plots.Drawing("graph-truth", "True weights", truth));
        }

        _page.Add(plots.Heatmap("heatmap", "Estimated S", model, model));
        if (truth is not null)
        {
            _page.Add(plots.Heatmap("heatmap-truth", "S of the true weights, scaled to match", truth, model));
            _page.Add(FitPlots.Quantiles(comparison!));
        }

        _page.Add("The strongest edges", RunTables.StrongestEdges(model, truth, details.Intervals));
    }

    private FilterModel? TruthOnTheEstimatesScale(WeightComparison? comparison)
    {
        if (comparison is not { Scale: not 0 })
        {
            return null;
        }

        return model with
        {
            Weights = [.. details.TrueWeights!.Select(weight => weight / comparison.Scale)],
            Diagonal = null,
        };
    }

    private void Errors()
    {
        _page.Section("The errors");
        if (run.Steps is { } steps)
        {
            _page.Add(RunTables.StepsTitle, RunTables.Steps(steps), wide: true);
        }
        _page.Add(
            FitPlots.Ranked(
                "node-errors",
                "Error per node",
                "mean squared error",
                details.NodeErrors,
                "On the training samples, in the signals' units squared."
            )
        );
        _page.Add("The nodes that fit worst", RunTables.WorstNodes(model.Graph, details.NodeErrors));
        foreach ((int index, SeriesExcerpt excerpt) in details.Series.Where(excerpt => excerpt.Why != "").Index())
        {
            _page.Add(FitPlots.Forecast(excerpt, index));
        }
    }

    private void Network()
    {
        if (run.Traffic.Messages == 0)
        {
            return;
        }

        _page.Section("The network");
        _page.Add(NetworkPlots.Accuracy(details.Trace, "messages", "thousands of messages", row => row.Messages / 1e3));
        _page.Add(NetworkPlots.Accuracy(details.Trace, "bytes", "megabytes", row => row.Bytes / 1e6));
        _page.Add(
            FitPlots.Ranked(
                "node-load",
                "Load per node",
                "megabytes sent",
                details.NodeBytes.Select(bytes => bytes / 1e6),
                $"The coordinator received {DisplayText.Bytes(run.Traffic.CoordinatorBytes)}."
            )
        );
        if (run.Workers.Count > 0)
        {
            _page.Add(NetworkPlots.Workers(run.Workers));
        }

        if (run.Timeline.Count > 0)
        {
            _page.Add(NetworkPlots.Timeline(run));
        }
    }
}
