using NetworkFilterActors.Numerics;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Actors.Tests;

public class PrecisionTests
{
    private static readonly SyntheticCase Made = SyntheticCase.Generate(
        new CaseOptions
        {
            Nodes = 14,
            Samples = 400,
            Order = 2,
            SnrDb = 30,
        },
        1
    );

    private static readonly FitOptions Options = new()
    {
        Order = 2,
        Shift = ShiftFamily.Laplacian,
        RandomStarts = 0,
    };

    [Theory]
    [InlineData(PassMode.Samples, CoordinatorKind.Fixed)]
    [InlineData(PassMode.Condensed, CoordinatorKind.Fixed)]
    [InlineData(PassMode.Condensed, CoordinatorKind.Elected)]
    public async Task Sixteen_bits_cost_fewer_bytes_and_no_accuracy_and_loss_changes_nothing(
        PassMode passes,
        CoordinatorKind coordinator
    )
    {
        Task<FitResult> Fit(NetworkOptions network) =>
            Identification.FitAsync(Made.Problem, Options with { Passes = passes }, new SimulatedEngine(network));
        var network = new NetworkOptions { Coordinator = coordinator };
        FitResult full = await Fit(network);
        FitResult narrow = await Fit(network with { Precision = 16 });
        FitResult lossy = await Fit(
            network with
            {
                Precision = 16,
                Faults = [new(FaultKind.Loss) { Probability = 0.1 }],
            }
        );
        Assert.InRange(Measured.Error(Made.Truth, narrow), 0, 1.2 * Measured.Error(Made.Truth, full));
        Assert.Equal(VerdictKind.Holds, narrow.Verdict.Kind);
        Assert.Equal(narrow.Model.Weights, lossy.Model.Weights);
        Assert.InRange(narrow.Statistics.Traffic.SetupBytes, 0, 0.35 * full.Statistics.Traffic.SetupBytes);
        Assert.InRange(narrow.Statistics.Traffic.CollectBytes, 0, 0.26 * full.Statistics.Traffic.CollectBytes);
    }

    [Fact]
    public void A_programs_numbers_keep_their_own_sizes()
    {
        double[] values = [7, 1e6 / 3, 0.5];
        Rounding.ToFloatingPoint(values, 16);
        Assert.Equal([7, 333_312, 0.5], values);
    }
}
