using System.Text.RegularExpressions;
using NetworkFilterActors.Actors;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;
using NetworkFilterActors.Parts;
using NetworkFilterActors.Streams;
using NetworkFilterActors.Tests;
using NetworkFilterActors.Watching;

namespace NetworkFilterActors.Core.Tests;

public class PartTests
{
    private const int Rows = 90;
    private static readonly Graph Ring = Graph.FromEdges(4, [(0, 1), (1, 2), (2, 3), (0, 3)]);

    private static readonly FitOptions Quick = new()
    {
        Order = 1,
        Shift = ShiftFamily.Laplacian,
        Validation = 0,
        MaxIterations = 2,
        Starts = [StartKind.Unit],
        Checks = false,
    };

    private static readonly Dictionary<
        string,
        (Func<FitOptions, FitOptions> Ask, Func<FitResult, bool> IsHonoured)
    > Options = new()
    {
        ["--bias"] = (fit => fit with { Bias = true }, result => result.Model.Bias is not null),
        ["--scale-nodes"] = (fit => fit with { ScaleNodes = true }, result => result.Model.Scales is not null),
        ["--lags"] = (fit => fit with { Lags = 2 }, result => result.Model.Lags == 2),
        ["--season"] = (fit => fit with { Season = 12 }, result => result.Model.Seasons is [_]),
        ["--trend"] = (fit => fit with { Trend = true }, result => result.Model.Trend is not null),
        ["--drive"] = (fit => fit, result => result.Model.Drives is [_]),
        ["--inverse"] = (fit => fit with { Inverse = true }, result => result.Model.IsInverse),
        ["--noise-x"] = (fit => fit with { NoiseX = Deviation.Of(0.01) }, result => result.Noise.X > 0),
    };

    public static IEnumerable<object[]> Pairs =>
        [
            .. from first in Options.Keys
            from second in Options.Keys
            where string.CompareOrdinal(first, second) < 0
            from coordinator in Enum.GetValues<CoordinatorKind>()
            select new object[] { first, second, coordinator },
        ];

    [Theory]
    [InlineData("--bias")]
    [InlineData("--scale-nodes")]
    [InlineData("--lags")]
    [InlineData("--season")]
    [InlineData("--trend")]
    [InlineData("--drive")]
    [InlineData("--bias --scale-nodes --lags")]
    [InlineData("--season --trend --scale-nodes --lags")]
    [InlineData("--drive --scale-nodes --lags")]
    public async Task Fit_predict_and_watch_leave_the_same_residuals(string flags)
    {
        (Problem problem, FitOptions options) = Case(flags.Split(' '));
        FitResult fit = await Identification.FitAsync(problem, options, new DirectEngine());
        int lead = problem.IsSeries ? 1 : 0;
        int[] scored = [.. Enumerable.Range(lead + fit.Model.Lags - 1, fit.Samples)];

        double[][] predicted = fit.Model.Predict(problem.X);
        double[][] watched = WatchedResiduals(fit.Model, problem);

        Assert.All(Enumerable.Range(0, 4), node =>
        {
            double[] residuals = [.. scored.Select(t => problem.Y[node][t] - predicted[node][t - lead])];
            Assert.Equal(fit.NodeErrors[node], residuals.Average(residual => residual * residual), 1e-9);
            Assert.Equal(residuals, scored.Select(t => watched[node][t]), (a, b) => Math.Abs(a - b) < 1e-9);
        });
    }

    [Theory]
    [MemberData(nameof(Pairs))]
    public async Task Two_options_are_both_honoured_or_else_refused_by_name(
        string first,
        string second,
        CoordinatorKind coordinator
    )
    {
        (Problem problem, FitOptions options) = Case([first, second]);
        var engine = new SimulatedEngine(new NetworkOptions { Coordinator = coordinator });
        string[] given = [first, second];
        bool Has(params string[] any) => given.Intersect(any).Any();
        bool clashes =
            (Has("--bias", "--inverse") && problem.IsSeries)
            || (Has("--drive") && Has("--season", "--trend"))
            || (Has("--noise-x") && Has("--lags", "--season", "--trend"))
            || (Has("--inverse") && (Has("--lags") || coordinator == CoordinatorKind.Elected));

        Task<FitResult> fitting = Identification.FitAsync(problem, options, engine);

        if (clashes)
        {
            Assert.Matches($"{first}|{second}", (await Assert.ThrowsAsync<InputException>(() => fitting)).Message);
            return;
        }

        FitResult result = await fitting;
        Assert.All(given, option => Assert.True(Options[option].IsHonoured(result), option));
    }

    [Fact]
    public async Task A_search_leaves_out_what_cannot_go_with_a_given_option_and_says_so()
    {
        (Problem problem, FitOptions options) = Case(["--season"]);
        options = options with { Season = null, Widen = true, Validation = null };

        FitResult free = await Identification.FitAsync(problem, options, new DirectEngine());
        FitResult noisy = await Identification.FitAsync(problem, Options["--noise-x"].Ask(options), new DirectEngine());

        Assert.NotEmpty(free.Model.Seasons);
        Assert.Empty(noisy.Model.Seasons);
        Assert.True(noisy.Noise.X > 0);
        Assert.Contains(noisy.Notes, note => note.StartsWith("--season was not tried", StringComparison.Ordinal));
    }

    [Fact]
    public void A_season_is_the_sum_of_its_harmonics()
    {
        double[][] levels = [new double[5]];
        new SeasonPart().AddLevels(
            [
                [7, 1, 2, 3, 4],
            ],
            levels,
            firstRow: 100,
            step: 2
        );

        Assert.All(levels[0].Index(), level =>
        {
            double angle = Math.Tau * (102 + level.Index) / 7;
            double expected = Math.Cos(angle) + 2 * Math.Sin(angle) + 3 * Math.Cos(2 * angle) + 4 * Math.Sin(2 * angle);
            Assert.Equal(expected, level.Item, 1e-12);
        });
    }

    [Fact]
    public void Each_step_ahead_a_trend_rises_by_a_share_of_the_step_before()
    {
        double[][] levels = [new double[1]];
        new TrendPart().AddLevels(
            [
                [2, 0.5],
            ],
            levels,
            firstRow: 10,
            step: 3
        );
        Assert.Equal(2 * (10 + 1 + 0.5 + 0.25), levels[0][0], 1e-12);
    }

    [Theory]
    [InlineData("trend")]
    [InlineData("season")]
    [InlineData("drive")]
    public void A_part_is_named_in_at_most_five_files_of_the_folders(string part)
    {
        string core = Path.Combine(Repository.Root, "src", "NetworkFilterActors.Core");
        string[] naming =
        [
            .. from folder in Directory.GetDirectories(core)
            where Path.GetFileName(folder) is not ("bin" or "obj")
            from file in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            where Regex.Replace(File.ReadAllText(file), "//.*", "").Contains(part, StringComparison.OrdinalIgnoreCase)
            select Path.GetFileName(file),
        ];

        Assert.True(naming.Length is >= 1 and <= 5, string.Join(", ", naming));
    }

    private static (Problem Problem, FitOptions Options) Case(string[] flags)
    {
        var random = new SeededRandom(3);
        double[] Signal(int node) =>
            [
                .. random
                    .Gaussians(Rows, 0.3 * (node + 1))
                    .Select((noise, t) => noise + node + 0.01 * t + 3 * Math.Sin(node + Math.Tau * t / 12)),
            ];
        double[][] x = [.. Enumerable.Range(0, 4).Select(Signal)];
        double[][] y = new FilterModel(Ring, ShiftFamily.Laplacian, [1, 2, 1, 3], [1, 0.2]).Predict(x);
        Array.ForEach(y, node => Simd.AddScaled(node, 1, random.Gaussians(Rows, 0.05)));
        Problem problem = flags.Intersect(["--season", "--trend", "--drive"]).Any()
            ? Problem.FromSeries(Ring, x)
            : Problem.FromPairs(Ring, x, y);
        problem = flags.Contains("--drive") ? problem.With(new Drive("sun", [random.Gaussians(Rows, 1)])) : problem;
        return (problem, flags.Aggregate(Quick, (options, flag) => Options[flag].Ask(options)));
    }

    /// <summary>What the watching nodes have after their exchanges, in the signals' units.</summary>
    private static double[][] WatchedResiduals(FilterModel model, Problem problem)
    {
        var topology = new Topology(Ring);
        OwnSignals Taken(int node)
        {
            var written = new Tape();
            WatchedParts.Write(model, FittedParts.Of(model), node, written);
            NodeShare share = Shares.Of(model, topology, new WatchOptions(), Array.IndexOf(topology.GraphIndex, node));
            var parts = new WatchedParts();
            parts.SetUp(new Tape(written.Written.ToArray()), share);
            IEnumerable<double[]> others = problem.IsSeries
                ? problem.Drives.Select(drive => drive.At(node))
                : [problem.Y[node]];
            double[] values =
            [
                .. Enumerable.Range(0, Rows),
                .. problem.X[node],
                .. others.SelectMany(signal => signal),
            ];
            var own = new OwnSignals(share, parts);
            own.Take(new MeasuredRows(1, 0, Rows, values));
            return own;
        }

        OwnSignals[] nodes = [.. Enumerable.Range(0, 4).Select(Taken)];
        double[][] shifted = new FilterModel(Ring, model.Shift, model.Weights, [0, 1]).Predict([
            .. nodes.Select(own => own.Terms[1]),
        ]);
        return
        [
            .. nodes.Zip(shifted, (own, sum) =>
                sum.Select((value, t) => own.Unit * (own.Targets[t] - own.Terms[0][t] - value)).ToArray()
            ),
        ];
    }
}
