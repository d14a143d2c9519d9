using System.Globalization;
using System.Text.Json.Nodes;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

public sealed class ForecastCommandTests : IDisposable
{
    private const string Forecast = "forecast --graph case/edges.csv --series series.csv --engine direct --out out";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("yyyy-MM-dd", 1, 0, "2020-04-30", "2020-05-01")]
    [InlineData("dd.MM.yyyy HH:mm", 1.0 / 24, 0, "2020-01-06 00:00:00", "2020-01-06 01:00:00")]
    [InlineData("yyyy-MM", 0, 1, "2030-01-01", "2030-02-01")]
    public void The_steps_after_the_data_get_their_dates(
        string format,
        double days,
        int months,
        string first,
        string second
    )
    {
        WriteSeries(row =>
            new DateTime(2020, 1, 1)
                .AddMonths(months * row)
                .AddHours(Math.Round(24 * days * row))
                .ToString(format, CultureInfo.InvariantCulture)
        );
        _scratch.Nfa($"{Forecast} --horizon 2").Succeeded();
        string[][] lines = Cells("out/forecast.csv");
        Assert.Equal(["step", "time", "node", "forecast", "low", "high"], lines[0]);
        Assert.Equal([first, second], lines.Skip(1).Select(line => line[1]).Distinct());
        Assert.All(lines.Skip(1), line => Assert.InRange(Number(line[3]), Number(line[4]), Number(line[5])));
    }

    [Fact]
    public async Task The_library_fits_the_command_lines_model()
    {
        WriteSeries(row => FormattableString.Invariant($"{new DateTime(2020, 1, 1).AddMonths(row):yyyy-MM-dd}"));
        LoadedProblem loaded = new ProblemFiles
        {
            Graph = _scratch["case/edges.csv"],
            Series = _scratch["series.csv"],
        }.Load();
        var options = new FitOptions
        {
            Widen = true,
            Horizon = 1,
            LikelySeasons = loaded.LikelySeasons,
            Clock = loaded.Clock,
        };

        FitResult result = await Identification.FitAsync(loaded.Problem, options, new DirectEngine());
        _scratch.Nfa(Forecast).Succeeded();

        ModelFile.Write(_scratch["library.json"], result.Model);
        Assert.NotNull(result.Model.Clock);
        Assert.Equal(_scratch.Read("out/model.json"), _scratch.Read("library.json"));
    }

    [Fact]
    public void Predict_gives_the_same_forecast_from_a_later_part_of_the_series()
    {
        WriteSeries(row => FormattableString.Invariant($"{new DateTime(2020, 1, 1).AddMonths(row):yyyy-MM-dd}"));
        Outcome outcome = _scratch.Nfa($"{Forecast} --horizon 3 --holdout 0.2").Succeeded();
        Assert.Contains("a season of 12 rows", outcome.Output);
        Assert.Equal(3, _scratch.Json("out/summary.json")["steps"].AsArray().Count);

        string[] lines = _scratch.Read("series.csv").Split('\n');
        _scratch.Write("late.csv", string.Join('\n', [lines[0], .. lines[90..]]));
        _scratch
            .Nfa("predict --model out/model.json --x late.csv --horizon 3 --quantile 0.95 --out high.csv")
            .Succeeded();
        Assert.Equal(
            Cells("out/forecast.csv").Where(line => line[0] == "3").Select(line => line[5]),
            Cells("high.csv")[^1]
        );
        _scratch.Nfa("report out").Succeeded();
        _scratch.Nfa("export --model out/model.json --out fitted.graphml").Succeeded();
    }

    [Fact]
    public void Known_weights_are_read_from_a_file()
    {
        _scratch.Nfa("generate --nodes 10 --samples 60 --inverse --taps 0,1 --out case").Succeeded();
        JsonNode edge = _scratch.Json("case/truth.json")["edges"].AsArray().MaxBy(edge => (double)edge["weight"]);
        _scratch.Write("known.csv", $"source,target,weight\n{edge["target"]},{edge["source"]},{edge["weight"]}\n");
        _scratch
            .Nfa(
                "fit --graph case/edges.csv --x case/x.csv --y case/y.csv --widen --known known.csv --truth "
                    + "case/truth.json --out out"
            )
            .Succeeded();
        Assert.All(Cells("out/edges.csv").Skip(1), line => Assert.Equal(Number(line[3]), Number(line[2]), 6));
    }

    [Theory]
    [InlineData("forecast --x case/x.csv --y case/y.csv", "Give --series")]
    [InlineData("fit --x case/x.csv --y case/y.csv --inverse --lags 2", "--lags cannot go with --inverse")]
    [InlineData("fit --series case/x.csv --season 1", "--season: season is 1")]
    [InlineData("fit --series case/x.csv --season 500", "at most the 19 rows")]
    [InlineData("fit --series case/x.csv --lags 24", "at most the 19 rows")]
    [InlineData("fit --series case/x.csv --inverse", "--inverse cannot go with --series")]
    public void Parts_that_do_not_fit_together_are_refused(string command, string complaint)
    {
        _scratch.Nfa("generate --nodes 8 --samples 20 --out case").Succeeded();
        Outcome outcome = _scratch.Nfa($"{command} --graph case/edges.csv --out out");
        Assert.Equal(2, outcome.Code);
        Assert.Contains(complaint, outcome.Errors);
    }

    [Theory]
    [InlineData("series", "--horizon 2 --quantile 0.9")]
    [InlineData("inverse", "")]
    public void Models_of_format_2_open_whole_and_predict_as_they_did(string name, string flags)
    {
        _scratch.CopyIn(Repository.Fixture("format-2"));
        ModelFile.Write(_scratch["again.json"], ModelFile.Read(_scratch[$"{name}.model.json"]));
        Assert.Equal(_scratch.Read($"{name}.model.json"), _scratch.Read("again.json"));
        _scratch.Nfa($"predict --model {name}.model.json --x inputs.csv {flags} --out now.csv").Succeeded();
        IEnumerable<double> Values(string file) => Cells(file).Skip(1).SelectMany(line => line.Select(Number));
        Assert.Equal(Values($"{name}.predicted.csv"), Values("now.csv"), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private string[][] Cells(string file) => [.. File.ReadLines(_scratch[file]).Select(line => line.Split(','))];

    private void WriteSeries(Func<int, string> time)
    {
        _scratch.Nfa("generate --nodes 8 --samples 120 --order 1 --season 12 --out case").Succeeded();
        IEnumerable<string> lines = File.ReadLines(_scratch["case/series.csv"])
            .Select((line, row) => $"{(row == 0 ? "date" : time(row - 1))},{line}");
        _scratch.Write("series.csv", string.Join('\n', lines));
    }
}
