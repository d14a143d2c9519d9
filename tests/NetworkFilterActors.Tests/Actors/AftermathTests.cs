using NetworkFilterActors.Core.Tests;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Streams;
using NetworkFilterActors.Synthesis;
using NetworkFilterActors.Tests;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Actors.Tests;

/// <summary>What a watch does beyond one clean change. Suite watch-after has more seeds.</summary>
public class AftermathTests
{
    private static readonly Graph Path = Graph.FromEdges(4, [(0, 1), (1, 2), (2, 3)]);

    [Theory]
    [InlineData("frozen", 0)]
    [InlineData("restored", 1)]
    [InlineData("from-zero", 2)]
    [InlineData("tripled", 4)]
    [InlineData("in-calibration", 1)]
    [InlineData("two-adjacent", 3)]
    [InlineData("two-apart", 2)]
    public void The_true_alarms_come_and_no_others(string kind, int seed)
    {
        var run = new Aftermath(kind, seed);

        Assert.True(run.IsExact, $"{run}");
    }

    [Fact]
    public async Task A_change_that_no_weights_explain_gives_one_alarm_and_one_warning()
    {
        var model = new FilterModel(Path, ShiftFamily.Laplacian, [1, 1, 1], [0, 1]);
        var random = new SeededRandom(1);
        StreamRow Row(int t)
        {
            double[] x = random.Gaussians(4, 1);
            double Flow(int from) =>
                x[from] - x[from + 1] is var drop && t >= 400 && from > 0 ? (from - 1) * Math.Tanh(3 * drop) : drop;
            double[] y = [Flow(0), Flow(1) - Flow(0), Flow(2) - Flow(1), -Flow(2)];
            return new StreamRow(x, [.. y.Select(value => value + 0.02 * random.NextGaussian())]);
        }

        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(model, Enumerable.Range(0, 2000).Select(Row));

        Assert.Equal(("1", "2"), (Assert.Single(alarms).Source, alarms[0].Target));
        Assert.Contains("no longer fits", Assert.Single(watch.Warnings));
    }

    [Fact]
    public async Task Edges_whose_cut_would_be_lost_in_the_noise_are_named()
    {
        var shape = new CaseOptions
        {
            Nodes = 40,
            Degree = 39,
            Order = 2,
            Samples = 1,
            SnrDb = 20,
            StreamRows = 240,
            Change = ChangeKind.None,
        };
        FilterModel truth = SyntheticCase.Generate(shape, 0).Truth;

        NetworkWatch watch = (await Watch(truth, ChangingStream.After(truth, shape, 0).Rows)).Watch;

        Assert.Contains("cannot be watched", Assert.Single(watch.Warnings));
    }

    [Theory]
    [InlineData(DynamicsOrder.FirstOrder)]
    [InlineData(DynamicsOrder.SecondOrder)]
    public async Task A_physical_network_is_watched_through_its_window(DynamicsOrder order)
    {
        FitOptions options = PhysicalFitTests.Options(order);
        Problem past = PhysicalFitTests.Recording(order);
        Problem later = PhysicalFitTests.Recording(order, rows: 3000, halvedFrom: 2000);
        FilterModel model = (await Identification.FitAsync(past, options, new DirectEngine())).Model;
        StreamRow Row(int t) =>
            new([.. later.X.Select((node, index) => (t + index) % 97 == 0 ? double.NaN : node[t])])
            {
                Drives = [later.Drives[0].Values.Select(node => node[t]).ToArray()],
            };

        (NetworkWatch watch, WatchAlarm[] alarms) = await Watch(model, Enumerable.Range(0, 2999).Select(Row));

        Assert.Equal(("2", "3"), (Assert.Single(alarms).Source, alarms[0].Target));
        Assert.InRange(alarms[0].SinceRow, 1950, 2050);
        Assert.Equal(0.5, watch.Model.Weights[4] / model.Weights[4], 0.05);
        Assert.Empty(watch.Warnings);
    }

    [Theory]
    [InlineData("both", false, 20)]
    [InlineData("both", true, 20)]
    [InlineData("inputs", false, 19)]
    [InlineData("inputs", true, 0)]
    [InlineData("one", false, 0)]
    public void Rows_stand_still_if_all_repeat_or_most_of_a_group_that_used_to_move(
        string held,
        bool isCalibrating,
        int rows
    )
    {
        StreamRow Row(int t) => new([1, held == "one" ? t : 2, held == "one" ? -t : 3], [held == "both" ? 0 : t]);

        Stillness end = Enumerable
            .Range(0, 21)
            .Aggregate(Stillness.None, (last, t) => last.After(Row(t), isCalibrating));

        Assert.Equal(rows, end.Rows);
    }

    [Theory]
    [InlineData(true, 0.1, false)]
    [InlineData(true, 1.0, true)]
    [InlineData(false, 0.1, true)]
    [InlineData(false, 1.0, false)]
    public void A_refitted_weight_is_named_if_it_is_news_or_has_returned(bool wasTold, double end, bool isNamed)
    {
        var correction = new Correction();
        correction.Add(before: 1, after: 0.5, since: 7, wasTold);
        correction.Add(before: 0.5, end, since: 30, isTold: false);

        Assert.Equal(isNamed, correction.Untold(neighbour: 0, end, notable: 0.35) is not null);
    }

    private static async Task<(NetworkWatch Watch, WatchAlarm[] Alarms)> Watch(
        FilterModel model,
        IEnumerable<StreamRow> rows
    )
    {
        var watch = new NetworkWatch(model, new SimulatedEngine());
        return (watch, await watch.AlarmsAsync(rows.ToAsyncEnumerable()).ToArrayAsync());
    }
}
