using NetworkFilterActors.Cli.Runs;
using NetworkFilterActors.Cli.Terminal;
using NetworkFilterActors.Solving;
using NetworkFilterActors.Synthesis;

namespace NetworkFilterActors.Cli.Tests;

public class EarlierReleaseTests
{
    [Theory]
    [InlineData(1, true)]
    [InlineData(2, false)]
    public void An_old_checkpoint_is_kept_only_for_the_same_data(int seedNow, bool isKept)
    {
        var options = new FitOptions
        {
            Order = 2,
            Shift = ShiftFamily.Laplacian,
            Starts = [StartKind.Unit],
        };
        Problem Data(int seed) => SyntheticCase.Generate(new CaseOptions { Nodes = 10, Samples = 40 }, seed).Problem;
        var stored = new SolverState { IsOfFirstRelease = true };
        Identification.Fit(Data(1), options, new DirectEngine(), stored, default);

        SolverState state = EarlierRelease.Check(
            stored,
            new RunInputs(Data(seedNow), options, null, [], []),
            new Shell(new Screen(TextWriter.Null, TextWriter.Null))
        );
        Assert.Equal(isKept, state.Trace.Count > 0);
    }
}
