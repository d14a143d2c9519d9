using NetworkFilterActors.Passes.Weighing;

namespace NetworkFilterActors.Core.Tests;

public class LossTests
{
    [Theory]
    [InlineData(0.5, 0.25)]
    [InlineData(6, 36)]
    [InlineData(1e6, 36)]
    public void An_outlier_costs_no_more_than_a_residual_of_three_deviations(double residual, double loss) =>
        Assert.Equal(loss, Math.Pow(residual * LossFormulas.ForOutlier(residual, deviation: 2), 2), 1e-9);

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(1e9)]
    public void Whatever_the_gaps_add_a_weighed_residual_has_the_variance_of_the_noise(double fromGaps) =>
        Assert.Equal(2, (2 + fromGaps) * Math.Pow(LossFormulas.ForGaps(noise: 2, fromGaps), 2), 1e-9);

    [Fact]
    public void A_node_without_residuals_counts_for_nothing() => Assert.Equal(0, LossFormulas.ForNoise(0));
}
