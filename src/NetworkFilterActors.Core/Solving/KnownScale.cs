using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Solving;

/// <summary>The user's weights of some edges, as the unit of all the others.</summary>
internal sealed class KnownScale(ShiftSpace space, IReadOnlyList<WeightedEdge> known)
{
    /// <summary>Known edges that the fit finds weaker than this share of the mean cannot fix a scale.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>
    /// A fitted weight may be this far from its known one if it has an interval, and this far if not.
    /// </summary>
    private const double Close = 0.01;
    private const double Roughly = 0.2;

    /// <summary>The known weight of each unknown, and 0 for the others.</summary>
    public double[] Weights
    {
        get
        {
            double[] byEdge = new double[space.EdgeCount];
            foreach ((int edge, double weight) in OnEdges)
            {
                byEdge[edge] = weight;
            }

            return space.Build(p => byEdge[space.ModelEdge(p)]);
        }
    }

    private IEnumerable<(int Edge, double Weight)> OnEdges =>
        known
            .Select(edge =>
                (Edge: space.Topology.Graph.IndexOfLink(space.Family, edge.Source, edge.Target), edge.Weight)
            )
            .Where(edge => edge.Edge >= 0)
            .Distinct();

    public static KnownScale? Of(FitOptions options, Unknowns unknowns) =>
        options.KnownWeights is { } known ? new KnownScale(unknowns.Layout, known) : null;

    /// <summary>
    /// What to divide found weights by to bring them closest to the known ones; null if nothing does.
    /// </summary>
    public double? Divisor(double[] found)
    {
        double[] given = Weights;
        double divisor = Simd.Dot(given, found) / Simd.Dot(given, given);
        double size = (space.IsSigned ? Math.Abs(divisor) : divisor) * given.Max(Math.Abs);
        return size > LeastShare * space.MeanMagnitude(found) ? divisor : null;
    }

    public IEnumerable<string> Warnings(FilterModel model, IReadOnlyList<WeightInterval> intervals)
    {
        if (Divisor(space.Build(p => model.Weights[space.ModelEdge(p)])) is null)
        {
            return
            [
                "The fit finds no weight of the known sign on the known edges, so the weights keep a mean "
                    + "magnitude of 1.",
            ];
        }

        bool IsOff((int Edge, double Weight) given)
        {
            double? width = intervals[given.Edge].High - intervals[given.Edge].Low;
            double allowed = width is null
                ? Roughly * Math.Abs(given.Weight)
                : width.Value + Close * Math.Abs(given.Weight);
            return intervals[given.Edge].IsDetermined == false
                || Math.Abs(model.Weights[given.Edge] - given.Weight) > allowed;
        }

        string[] off =
        [
            .. OnEdges
                .Where(IsOff)
                .Select(given => $"{model.NameOf(given.Edge)} ({model.Weights[given.Edge]:G4} for {given.Weight:G4})"),
        ];
        return off.Length == 0
            ? []
            : [$"The data does not bear out some known weights, so the scale may be off: {Plural.FirstFew(off)}."];
    }
}
