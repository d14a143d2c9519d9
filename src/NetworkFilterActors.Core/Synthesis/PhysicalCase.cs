using MathNet.Numerics.Statistics;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Synthesis;

/// <summary>A recording of a physical network. Its first node is the boundary, and each other one is pushed.</summary>
internal sealed class PhysicalCase(CaseOptions options, SeededRandom random)
{
    /// <summary>The seconds between rows.</summary>
    public const double Step = 0.05;

    public (Problem Problem, FilterModel Truth) On(FilterModel drawn)
    {
        double[] AtInnerNodes(Func<double> draw) => [.. drawn.Graph.Nodes.Select((_, node) => node == 0 ? 0 : draw())];
        var truth = new FilterModel(drawn.Graph, ShiftFamily.Laplacian, drawn.Weights, [0, -1])
        {
            Offsets = AtInnerNodes(() => 0),
            Boundary = [0],
            Drives = [new DriveEffect("push", AtInnerNodes(() => 1))],
            Dynamics = new(options.Dynamics!.Value, Step, AtInnerNodes(() => Math.Exp(random.Between(-0.7, 0.7))))
            {
                Friction = AtInnerNodes(() => random.Between(0.05, 0.3)),
            },
        };
        var push = new Drive("push", [.. truth.Graph.Nodes.Select(_ => Wandering(memory: 4))]);
        double[] atRestAndThenUnknown = [0, .. Enumerable.Repeat(double.NaN, options.Samples - 1)];
        double[][] series = truth
            .DrivenBy([push])
            .FillGaps([Wandering(memory: 10), .. Enumerable.Repeat(atRestAndThenUnknown, options.Nodes - 1)]);
        foreach (double[] sensor in options.SnrDb is null ? [] : series)
        {
            double deviation = sensor.PopulationStandardDeviation() * Math.Pow(10, -options.SnrDb!.Value / 20);
            Simd.AddScaled(sensor, deviation, random.Gaussians(sensor.Length, 1));
        }

        return (Problem.FromSeries(truth.Graph, series).With(push), truth);
    }

    /// <summary>Smooth noise of about deviation 1, which forgets in so many rows.</summary>
    private double[] Wandering(int memory)
    {
        (double once, double twice, double fresh) = (0, 0, 1.0 / memory);
        return Array.ConvertAll(random.Gaussians(options.Samples, 2 * Math.Sqrt(memory)), white =>
            twice += fresh * ((once += fresh * (white - once)) - twice)
        );
    }
}
