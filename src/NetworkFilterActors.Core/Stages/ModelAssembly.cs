using NetworkFilterActors.Graphs;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Passes;

namespace NetworkFilterActors.Stages;

/// <summary>
/// Puts a coordinator's numbers on the graph, with what the loader and the parts took out of the signals.
/// </summary>
internal sealed class ModelAssembly(PreparedFit fit, ScaledModel found)
{
    public ShiftSpace Space { get; } = new(fit.Topology, found.Family);

    /// <summary>
    /// The model with these weights, this filter and these gains, and all else from the one that was found.
    /// </summary>
    public FilterModel ModelOf(double[] weights, Filter powers, NodeRows? gains)
    {
        var model = new FilterModel(fit.Topology.Graph, Space.Family, Space.EdgeWeights(weights), powers.ByLag.First())
        {
            Diagonal = Space.Diagonal(weights),
            IsInverse = found.IsInverse,
            Boundary = fit.Data.Boundary,
            EarlierTaps = [.. powers.ByLag.Skip(1)],
            Clock = found.View.Parts.Have(PartTraits.FollowsTime) ? fit.Plan.Options.Clock : null,
        };
        if (found.Levels is null)
        {
            return model with { Offsets = fit.Data.Offsets };
        }

        model = WithParts(model, Array.ConvertAll(ByNode(found.Levels), NodeLevels.Unpack), ByNode(gains));
        return model with { Offsets = fit.Data.Offsets?.Zip(model.Offsets!, (mean, level) => mean + level).ToArray() };
    }

    private double[][] ByNode(NodeRows? rows) => rows is null ? [] : fit.Topology.InGraphOrder(rows.Values());

    private FilterModel WithParts(FilterModel model, NodeLevels[] levels, double[][] gains)
    {
        model = model with { Offsets = fit.Problem.IsSeries ? [.. levels.Select(node => node.Factors[0])] : null };
        int first = 1;
        foreach (Part part in found.View.Parts.LastKindFirst)
        {
            Range own = first..(first += part.ColumnCount);
            double[][] factors = Array.ConvertAll(levels, node => node.Factors[own]);
            model = part.Store(model, new(levels, factors, gains, fit.Problem, found.View.Learnt, fit.Data.FitRows));
        }

        return model;
    }
}
