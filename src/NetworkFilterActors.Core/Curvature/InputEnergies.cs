using NetworkFilterActors.Graphs;

namespace NetworkFilterActors.Curvature;

/// <summary>All that a model of the curvature knows of the signals.</summary>
/// <param name="ByNode">Each node's sum of squared inputs, weighed as its outputs are.</param>
/// <param name="Samples">How many samples those are.</param>
/// <param name="OutputEnergy">The outputs' sum of squares.</param>
internal sealed record InputEnergies(double[] ByNode, int Samples, double OutputEnergy)
{
    public bool IsWeighted { get; init; }

    /// <summary>If not, the nodes without outputs are those that report no energy.</summary>
    public bool HasEveryOutput { get; init; } = true;

    /// <summary>The energies before each node was weighed by its own noise; null if all count alike.</summary>
    public double[]? Unweighed { get; init; }

    public bool CountsOutputsAlike => HasEveryOutput && Unweighed is null;

    public bool HasBothOutputs(ShiftSpace space, int edge) =>
        HasOutput(space.Source[edge]) && HasOutput(space.Target[edge]);

    /// <summary>The derivatives of the outputs that count.</summary>
    public FilterDerivatives AtTheOutputs(FilterDerivatives derivatives) =>
        CountsOutputsAlike
            ? derivatives
            : derivatives.After(SparseRows.Diagonal(ByNode.Select((_, node) => FactorOf(node))));

    /// <summary>
    /// Energies that differ only by chance count as equal: scaling by their noise would blur the directions of low
    /// curvature.
    /// </summary>
    public double[] Smoothed(Topology topology, int order)
    {
        // A node without outputs still has an input.
        double[] own = Unweighed ?? ByNode;
        double usual = own.Where((_, node) => HasOutput(node)).Average();
        double[] measured = [.. own.Select((energy, node) => HasOutput(node) ? energy : usual)];
        double mean = measured.Average();
        double variance = measured.Average(energy => (energy - mean) * (energy - mean));
        if (variance < 8 * mean * mean / Samples)
        {
            return Array.ConvertAll(measured, _ => mean);
        }

        return IsWeighted ? EvenedOut(measured, topology, order) : measured;
    }

    /// <summary>
    /// Under a weighting, an edge's curvature comes from the outputs around it too, and modest differences between
    /// nodes are better ignored.
    /// </summary>
    private static double[] EvenedOut(double[] energies, Topology topology, int order)
    {
        // Energies within this factor of the usual one may differ by the weights alone.
        const double Modest = 4;

        // Keeps a node with few outputs of its own from seeming to have no curvature.
        const double NeighboursShare = 0.1;
        double usual = Math.Max(energies.Order().ElementAt(energies.Length / 2), energies.Average() / Modest);
        for (int hop = 1; hop < Math.Max(2, order); hop++)
        {
            double[] before = energies;
            double Around(int node) =>
                topology.Neighbours(node).ToArray().Select(other => before[other]).DefaultIfEmpty().Average();
            energies = [.. before.Select((own, node) => Math.Max(own, NeighboursShare * Around(node)))];
        }

        return Array.ConvertAll(energies, energy =>
            energy > usual / Modest && energy < usual * Modest ? usual : energy
        );
    }

    private double FactorOf(int node) =>
        Unweighed?[node] > 0 ? Math.Sqrt(ByNode[node] / Unweighed[node])
        : HasOutput(node) ? 1
        : 0;

    private bool HasOutput(int node) => HasEveryOutput || ByNode[node] > 0;
}
