using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Passes.Physical;
using NetworkFilterActors.Solving.Checking;

namespace NetworkFilterActors.Solving.Physical;

/// <summary>
/// How far a physical network's weights can be trusted. Real sensors never fit exactly, so a residual beyond their
/// noise only withholds the verdict. What makes it doubtful are weights that cannot be, or that do not last.
/// </summary>
/// <param name="space">The unknowns.</param>
/// <param name="choice">The weights, which may be negative.</param>
/// <param name="nodes">What the nodes make of the weights that are written.</param>
/// <param name="isDetermined">For each unknown.</param>
/// <param name="fifths">The weights without each fifth of the rows in turn.</param>
internal sealed class PhysicalChecks(
    ShiftSpace space,
    WindowChoice choice,
    NodeOutcome?[] nodes,
    bool[] isDetermined,
    List<double[]> fifths
)
{
    /// <summary>No fifth of the rows may move the weights by more than this share.</summary>
    private const double MostMovement = 0.3;

    /// <summary>A residual may be so many times what the noise gives at a typical node, and so many at any.</summary>
    private const double UsualExcess = 2.5;

    private const double MostExcess = 8;

    /// <summary>The rules for the derivative may leave this share of its energy.</summary>
    private const double Discretization = 1e-4;

    private const string CheckThePhysics =
        "Check that the boundary is whole, that all that pushes the nodes is given, and whether they leak.";

    private readonly double[] _squares = choice.SquaredErrors;

    public Uncertainty Uncertainty =>
        new(isDetermined, space.Map(Margin), null)
        {
            ExpectedError = ShareOfWeights(p => _squares[p]),
            Movement = Movement,
        };

    private double? Movement => fifths.Max(fifth => ShareOfWeights(p => Apart(fifth, p)));

    /// <summary>Those of the nodes whose residuals are beyond the noise, the worst first.</summary>
    private string[] Noisy => Names(node => Excess(node) > UsualExcess);

    public Verdict Verdict()
    {
        string[] negative = [.. space.Edges.Where(p => choice.Weights[p] + Margin(p) < 0).Select(NameOf)];
        int moved = space.Edges.MaxBy(p => isDetermined[p] ? fifths.Max(fifth => Apart(fifth, p)) : 0);
        double unexplained = nodes.OfType<NodeOutcome>().Select(node => node.Residual / node.Energy).Median();
        double[] excesses = [.. nodes.OfType<NodeOutcome>().Select(Excess)];
        string? doubt =
            negative is [_, ..] ? $"the weight of {Plural.FirstFew(negative)} wants to be negative, and is held at 0"
            : Names(node => node.Gain <= 0) is [_, ..] light ? $"the capacity of {Quoted(light)} comes out negative"
            : Movement > MostMovement
                ? $"the weights move between stretches of the recording, most of all at {NameOf(moved)}"
            : unexplained > 0.5 ? $"the model leaves {unexplained:P0} of a typical node's motion unexplained"
            : null;
        return doubt is not null ? new(VerdictKind.Doubtful, doubt, CheckThePhysics) { Nodes = Noisy }
            : excesses.Median() > UsualExcess || excesses.Max() > MostExcess
                ? new(
                    VerdictKind.Unknown,
                    "the weights are steady, but the residual is more than white noise in the sensors, most of "
                        + $"all at {Quoted(Noisy)}",
                    $"Measured data is usually so. {CheckThePhysics}"
                )
                {
                    Nodes = Noisy,
                }
            : new(
                VerdictKind.Holds,
                "the residual is what white noise in the sensors leaves, and the weights are steady"
            );
    }

    private static double Excess(NodeOutcome node) => node.Residual / (node.FromNoise + Discretization * node.Energy);

    private static string Quoted(string[] names) => Plural.FirstFew(names, show: name => $"'{name}'");

    private double Margin(int p) => StudentT.InvCDF(0, 1, SmoothingPass.Stretches - 1, 0.975) * Math.Sqrt(_squares[p]);

    private double Apart(double[] fifth, int p) => Math.Pow(fifth[p] - choice.Weights[p], 2);

    private string NameOf(int p) =>
        $"'{space.Topology.Name(space.Source[p])}'-'{space.Topology.Name(space.Target[p])}'";

    private string[] Names(Func<NodeOutcome, bool> isNamed) =>
        [
            .. from node in nodes.Index()
            where node.Item is not null && isNamed(node.Item)
            orderby Excess(node.Item!) descending
            select space.Topology.Name(node.Index),
        ];

    /// <summary>The root of a sum of squares over the determined weights, beside their own.</summary>
    private double? ShareOfWeights(Func<int, double> square)
    {
        int[] counted = [.. space.Edges.Where(p => isDetermined[p])];
        double share = Math.Sqrt(counted.Sum(square) / counted.Sum(p => choice.Weights[p] * choice.Weights[p]));
        return double.IsFinite(share) ? Math.Min(share, 10) : null;
    }
}
