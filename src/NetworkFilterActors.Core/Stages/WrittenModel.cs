using NetworkFilterActors.Passes;
using NetworkFilterActors.Passes.Weighing;
using NetworkFilterActors.Signals;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Solving.Methods;

namespace NetworkFilterActors.Stages;

/// <summary>Puts back into a filter what the loader and the nodes' view took out of the signals.</summary>
internal sealed class WrittenModel(SolverContext context, DataFacts data)
{
    private NodeLevels[]? _levels;

    private SignalView View => context.View;

    public async Task ReadLevelsAsync(Estimate estimate)
    {
        if (View != default)
        {
            Pass pass = estimate.Window.Ask(new LevelsPass(), estimate.Shift);
            double[][] rows = (await context.Network.RunAsync(pass.AsAudit())).Rows.Values();
            _levels = context.Topology.InGraphOrder(Array.ConvertAll(rows, NodeLevels.Unpack));
        }
    }

    public FilterModel Complete(FilterModel filter)
    {
        if (_levels is null)
        {
            return filter with { Offsets = data.Offsets };
        }

        filter = filter with { Scales = View.IsScaled ? Array.ConvertAll(_levels, node => node.Unit) : null };
        return filter with
        {
            Bias = View.IsCentred ? Bias(filter, _levels) : null,
            Offsets = data.Offsets?.Zip(_levels, (mean, node) => mean + node.Level).ToArray(),
            Seasons = [.. Seasons(_levels)],
        };
    }

    /// <summary>The mean output, less what the filter makes of the mean input.</summary>
    private static double[] Bias(FilterModel filter, NodeLevels[] levels)
    {
        double[][] means = Array.ConvertAll(levels, node => Enumerable.Repeat(node.InputMean, filter.Lags).ToArray());
        return [.. filter.Predict(means).Zip(levels, (filtered, node) => node.OutputMean - filtered[^1])];
    }

    private IEnumerable<Season> Seasons(NodeLevels[] levels)
    {
        int first = 0;
        foreach (Cycle cycle in View.Seasons)
        {
            Range waves = first..(first += 2 * cycle.Harmonics);
            yield return new Season(cycle.Period, Array.ConvertAll(levels, node => node.Waves[waves]));
        }
    }
}
