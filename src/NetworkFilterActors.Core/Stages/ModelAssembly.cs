using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes;
using NetworkFilterActors.Signals;

namespace NetworkFilterActors.Stages;

/// <summary>
/// Puts a coordinator's numbers on the graph, with what the loader and the nodes' view took out of the signals.
/// </summary>
internal sealed class ModelAssembly(PreparedFit fit, ScaledModel found)
{
    private readonly NodeLevels[]? _levels = found.Levels is { } rows
        ? fit.Topology.InGraphOrder(Array.ConvertAll(rows.Values(), row => NodeLevels.Unpack(row, found.View)))
        : null;

    public ShiftSpace Space { get; } = new(fit.Topology, found.Family);

    /// <summary>A trend is trusted to go on for about as long as it has been seen.</summary>
    private double Damping => 1 - 1.0 / fit.Data.FitRows;

    /// <summary>
    /// The model that has these weights and this filter, and all other parts of the one that was found.
    /// </summary>
    public FilterModel ModelOf(double[] weights, Filter powers)
    {
        var model = new FilterModel(fit.Topology.Graph, Space.Family, Space.EdgeWeights(weights), powers.ByLag.First())
        {
            Diagonal = Space.Diagonal(weights),
            IsInverse = found.IsInverse,
            EarlierTaps = [.. powers.ByLag.Skip(1)],
        };
        if (_levels is null)
        {
            return model with { Offsets = fit.Data.Offsets };
        }

        model = model with { Scales = found.View.IsScaled ? Array.ConvertAll(_levels, node => node.Unit) : null };
        return model with
        {
            Bias = found.View.IsCentred ? Bias(model, _levels) : null,
            Offsets = fit.Data.Offsets?.Zip(_levels, (mean, node) => mean + node.Level).ToArray(),
            Seasons = [.. Seasons(_levels)],
            Trend = found.View.HasTrend
                ? new Trend(Array.ConvertAll(_levels, node => node.Slope!.Value), Damping)
                : null,
            Clock = found.View.FollowsTime ? fit.Plan.Options.Clock : null,
        };
    }

    /// <summary>The mean output, less what the filter makes of the mean input.</summary>
    private static double[] Bias(FilterModel filter, NodeLevels[] levels)
    {
        double[][] means = Array.ConvertAll(levels, node => Enumerable.Repeat(node.InputMean, filter.Lags).ToArray());
        return [.. filter.Predict(means).Zip(levels, (filtered, node) => node.OutputMean - filtered[^1])];
    }

    /// <summary>
    /// A model with the gains that the nodes reported, if any. The constant's gain is a bias. A lost node has none.
    /// </summary>
    public FilterModel WithDrives(FilterModel model, NodeRows? reported)
    {
        if (reported is null)
        {
            return model;
        }

        double[][] gains = fit.Topology.InGraphOrder(reported.Values());
        double[] Column(int index) => Array.ConvertAll(gains, node => node.ElementAtOrDefault(index));
        return (
            model with
            {
                Bias = [.. Column(0).Select((constant, node) => constant + (model.Bias?[node] ?? 0))],
                Drives =
                [
                    .. fit.Problem.Drives.Select((drive, index) => new DriveEffect(drive.Name, Column(index + 1))),
                ],
            }
        ).DrivenBy(fit.Problem.Drives);
    }

    private IEnumerable<Season> Seasons(NodeLevels[] levels)
    {
        int first = 0;
        foreach (Cycle cycle in found.View.Seasons)
        {
            Range waves = first..(first += 2 * cycle.Harmonics);
            yield return new Season(cycle.Period, Array.ConvertAll(levels, node => node.Waves[waves]));
        }
    }
}
