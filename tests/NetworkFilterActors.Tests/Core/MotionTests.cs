using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

/// <summary>One body on one edge, whose motion has a formula.</summary>
public class MotionTests
{
    private const double Step = 0.1;

    [Theory]
    [InlineData(3)]
    [InlineData(400)]
    public void A_heated_room_nears_its_steady_state_even_if_it_is_stiff(double wall)
    {
        const double Capacity = 2,
            Leak = 0.5,
            Heater = 4;
        FilterModel room = Body(DynamicsOrder.FirstOrder, wall, Capacity, Leak) with
        {
            Drives = [new DriveEffect("heater", [0, 1])],
        };
        double[][] series = [Rows(_ => 10), Rows(t => t == 0 ? 1 : double.NaN)];

        double[][] run = room.DrivenBy([new Drive("heater", [Rows(_ => Heater)])]).FillGaps(series);

        double steady = (10 * wall + Heater) / (wall + Leak);
        PassBench.AssertClose(Rows(t => steady + (1 - steady) * Math.Exp(-(wall + Leak) / Capacity * t)), run[1], 1e-5);
    }

    [Fact]
    public void A_room_follows_a_boundary_that_rises_with_a_lag()
    {
        double[][] series = [Rows(t => t), Rows(t => t - 2.0 / 3)];

        double[][] ahead = Body(DynamicsOrder.FirstOrder, 3, 2, 0).Forecast(series, horizon: 5);

        PassBench.AssertClose(series[1][5..], ahead[1][..^5]);
    }

    [Fact]
    public void A_stored_spring_finds_its_speed_from_the_rows_and_swings_on()
    {
        const double Stiffness = 8,
            Mass = 2,
            Damping = 0.4,
            Decay = Damping / (2 * Mass);
        double frequency = Math.Sqrt(Stiffness / Mass - Decay * Decay);
        double[][] series = [Rows(_ => 0), Rows(t => Math.Exp(-Decay * t) * Math.Sin(frequency * t))];
        using var scratch = new Scratch();
        ModelFile.Write(scratch["model.json"], Body(DynamicsOrder.SecondOrder, Stiffness, Mass, Damping));

        double[][] ahead = ModelFile.Read(scratch["model.json"]).Forecast(series, horizon: 20);

        PassBench.AssertClose(series[1][30..], ahead[1][10..^20], 1e-3);
    }

    private static double[] Rows(Func<double, double> atTime) =>
        [.. Enumerable.Range(0, 60).Select(t => atTime(t * Step))];

    private static FilterModel Body(DynamicsOrder order, double weight, double capacity, double friction) =>
        new(Graph.FromEdges(2, [(0, 1)]), ShiftFamily.Laplacian, [weight], [0, -1])
        {
            Offsets = [0, 0],
            Boundary = [0],
            Dynamics = new Dynamics(order, Step, [0, capacity]) { Friction = [0, friction] },
        };
}
