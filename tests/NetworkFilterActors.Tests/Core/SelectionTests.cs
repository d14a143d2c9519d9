using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Solving.Selection;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Core.Tests;

/// <summary>The rules that choose a model.</summary>
public class SelectionTests
{
    /// <summary>With 10,000 values to validate on, its margin is 0.05%.</summary>
    private static readonly ChoiceRule Pairs = new(isSeries: false, validationRows: 100, nodes: 100);

    [Theory]
    [InlineData(0.9996, 1)]
    [InlineData(0.9994, 3)]
    public void A_higher_order_must_win_by_the_margin(double itsError, int chosen) =>
        Assert.Equal(chosen, Pairs.Choose([Fitted(3, itsError), Fitted(1, 1)]).Trial.Order);

    [Fact]
    public void Of_equal_errors_the_family_with_less_freedom_wins_before_the_lower_order() =>
        Assert.Equal(
            ShiftFamily.Laplacian,
            Pairs.Choose([Fitted(1, 1, ShiftFamily.Symmetric), Fitted(4, 1)]).Trial.Shift
        );

    [Fact]
    public void Exact_fits_choose_the_lowest_order() =>
        Assert.Equal(2, Pairs.Choose([Fitted(1, 0.3), Fitted(3, 0), Fitted(2, 0)]).Trial.Order);

    [Theory]
    [InlineData(100, 0.9, 0.9, false)]
    [InlineData(100, 0.5, 1.01, true)]
    [InlineData(20, 0.9, 0.9, true)]
    [InlineData(20, 0.8, 0.8, false)]
    public void Weights_must_beat_the_prior_on_every_fold_and_by_more_on_a_short_tail(
        int rows,
        double first,
        double second,
        bool keepsPrior
    )
    {
        Candidate fitted = Stopped(steps: 5, Math.Sqrt(first * second)) with { FoldErrors = [first, second] };
        Candidate prior = Stopped(steps: 0, 1) with { FoldErrors = [1, 1] };
        Assert.Equal(keepsPrior, new ChoiceRule(isSeries: true, rows, nodes: 100).Choose([fitted, prior]).KeepsPrior);
    }

    [Theory]
    [InlineData(new[] { 1, 0.6, 0.506, 0.504, 0.5 }, 3)]
    [InlineData(new[] { 1, 0.995, 0.992, 0.991, 0.99 }, 3)]
    [InlineData(new[] { 1, 1.1, 1.2 }, 0)]
    public void A_descent_stops_at_the_first_step_with_most_of_the_gain(double[] errors, int steps) =>
        Assert.Equal(
            steps,
            ChoiceRule.StoppingPoint([.. errors.Select((error, step) => Stopped(step, error))]).Trial.Iterations
        );

    [Theory]
    [InlineData(7, 0)]
    [InlineData(24, 0)]
    [InlineData(52.18, 0.1)]
    public async Task A_period_is_found_and_is_whole_where_it_can_be(double period, double tolerance)
    {
        const int Rows = 600;
        var random = new SeededRandom(1);
        double[] Series(int node) =>
            [.. random.Gaussians(Rows, 0.3).Select((noise, t) => noise + Math.Sin(node + Math.Tau * t / period))];
        var problem = Problem.FromSeries(Graph.FromEdges(3, [(0, 1), (1, 2)]), [Series(0), Series(1), Series(2)]);

        double[] found = await new PeriodFinder(OnNetwork.Context(problem, new FitOptions()), (rows, harmonics) =>
            new SeasonPart(rows, harmonics)
        ).FindAsync();

        Assert.Equal(period, found[0], tolerance);
    }

    private static Candidate Fitted(int order, double error, ShiftFamily family = ShiftFamily.Laplacian) =>
        new(new ModelTrial(family, order, error, 10), [error], new[] { 1.0 });

    private static Candidate Stopped(int steps, double error) =>
        new(new ModelTrial(ShiftFamily.Laplacian, 1, error, steps), [error], Weights: null);
}
