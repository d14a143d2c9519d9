using System.Globalization;
using MathNet.Numerics.LinearAlgebra;
using NetworkFilterActors.Formats;
using NetworkFilterActors.Tests;

namespace NetworkFilterActors.Cli.Tests;

/// <summary>Inverse models, noise and drives, from files.</summary>
public sealed class MeasuredCommandTests : IDisposable
{
    private const string Pairs = "fit --graph g/edges.csv --x g/x.csv --y g/y.csv --engine direct --out out";
    private const string Complete = "generate --nodes 12 --degree 11 --decades 0 --inverse --samples 100 --out g";
    private const string Driven =
        "--graph edges.csv --series series.csv --drive heaters.csv --drive weather.csv --order 1 --shift "
        + "laplacian --validation 0";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void An_inverse_with_two_eigenvalues_predicts_the_dense_solution()
    {
        _scratch.CopyIn(Repository.Fixture("inverse-cases/inverse-predict"));
        _scratch.Nfa("predict --model model.json --x x.csv --out y.csv").Succeeded();
        Matrix<double> laplacian = CreateMatrix.Dense<double>(12, 12, (i, j) => i == j ? 11 : -1);
        Matrix<double> filter = CreateMatrix.DenseIdentity<double>(12) + 10 * laplacian + 10 * laplacian * laplacian;
        Matrix<double> dense = CreateMatrix.DenseOfRowArrays(Numbers("x.csv")) * filter.Inverse();
        Assert.InRange((dense - CreateMatrix.DenseOfRowArrays(Numbers("y.csv"))).FrobeniusNorm(), 0, 1e-8);
    }

    [Fact]
    public void An_exact_inverse_at_too_high_an_order_keeps_its_model()
    {
        _scratch.Nfa($"{Complete} --taps 1,1").Succeeded();
        _scratch.Nfa($"{Pairs} --inverse --order 2 --shift laplacian").Succeeded();
        Assert.InRange((double)_scratch.Json("out/summary.json")["nmse"], 0, 1e-12);
    }

    [Fact]
    public void Three_samples_give_a_finite_score_and_say_that_they_are_too_few()
    {
        _scratch.CopyIn(Repository.Fixture("inverse-cases/inverse-nan"));
        Outcome outcome = _scratch
            .Nfa(
                "fit --graph edges.csv --x x.csv --y y.csv --order 2 --inverse --max-iterations 40 "
                    + "--random-starts 0 --engine direct --out out"
            )
            .Succeeded();
        Assert.True(double.IsFinite((double)_scratch.Json("out/summary.json")["nmse"]));
        Assert.Contains("too few", outcome.Output);
        Assert.DoesNotContain("NaN", outcome.Output + outcome.Errors);
    }

    [Fact]
    public void Power_flow_is_fitted_with_a_bus_unmetered_and_the_truth_is_put_on_its_scale()
    {
        _scratch.Nfa("generate --nodes 12 --decades 0.5 --inverse --taps 0,1 --samples 100 --out g").Succeeded();
        _scratch.Write(
            "g/x.csv",
            string.Join(
                '\n',
                File.ReadLines(_scratch["g/x.csv"]).Select((line, row) => row == 0 ? line : line[line.IndexOf(',')..])
            )
        );
        _scratch.Nfa($"{Pairs} --inverse --order 1 --shift laplacian --truth g/truth.json").Succeeded();
        Assert.All(Column("out/edges.csv", "weight").Zip(Column("out/edges.csv", "scaled_truth")), edge =>
            Assert.Equal(edge.Second, edge.First, 1e-6)
        );
    }

    [Fact]
    public void Known_noise_is_reported_and_kept_directions_are_fitted_as_directed()
    {
        _scratch.Nfa("generate --nodes 10 --order 1 --snr-db 30 --out g").Succeeded();
        _scratch.Write(
            "noise.csv",
            "node,deviation\n" + string.Concat(Enumerable.Range(0, 10).Select(node => $"n{node},0.02\n"))
        );
        _scratch.Nfa($"{Pairs} --order 1 --noise-x 0.01 --noise-y noise.csv --keep-directions").Succeeded();
        var summary = _scratch.Json("out/summary.json");
        Assert.Equal(0.01, (double)summary["noise"]["x"], 1e-9);
        Assert.Equal(0.02, (double)summary["noise"]["y"], 1e-9);
        Assert.Equal("directed", (string)summary["shift"]);
    }

    [Theory]
    [InlineData("--engine direct")]
    [InlineData("--engine simulated --loss 0.1 --crashes 2")]
    [InlineData("--engine simulated --coordinator elected")]
    [InlineData("--engine cluster --workers 2")]
    public void A_forecast_takes_its_drives_future_values_by_their_dates(string engine)
    {
        double[][] truth = WriteDrivenSeries();
        _scratch.Nfa($"forecast {Driven} --horizon 3 --widen no {engine} --out out").Succeeded();
        Assert.Equal(truth[^3..].SelectMany(row => row), Column("out/forecast.csv", "forecast"), (a, b) =>
            Math.Abs(a - b) < 1e-5
        );
        Assert.Equal(3, (int)_scratch.Json("out/model.json")["format"]);
    }

    [Fact]
    public void A_stored_model_of_format_3_predicts_from_its_drives_and_not_without()
    {
        double[][] truth = WriteDrivenSeries();
        string stored = File.ReadAllText(Repository.Fixture("format-3/driven.model.json"));
        ModelFile.Write(_scratch["again.json"], ModelFile.Read(_scratch.Write("model.json", stored)));
        Assert.Equal(stored, _scratch.Read("again.json"));
        const string Predict = "predict --model model.json --x series.csv --horizon 3 --out y.csv";
        Assert.Contains("2 drives (heaters, weather)", _scratch.Nfa(Predict).Errors);
        _scratch.Nfa($"{Predict} --drive weather.csv --drive heaters.csv").Succeeded();
        Assert.Equal(truth[3..].SelectMany(row => row), Numbers("y.csv").SelectMany(row => row), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private double[][] Numbers(string file) =>
        [.. File.ReadLines(_scratch[file]).Skip(1).Select(line => Array.ConvertAll(line.Split(','), Number))];

    private double[] Column(string file, string name)
    {
        string[][] lines = [.. File.ReadLines(_scratch[file]).Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(line => Number(line[Array.IndexOf(lines[0], name)]))];
    }

    /// <summary>
    /// Three rooms in a row, two of them heated. The drives begin five days early, and the series ends three early.
    /// </summary>
    private double[][] WriteDrivenSeries()
    {
        static double[] Heaters(int t) => [t % 7 < 3 ? 1 : 0, t % 5 == 0 ? 1 : 0];
        static double[] Weather(int t) => [Math.Sin(t / 3.0)];
        List<double[]> rows =
        [
            [1, 2, 3],
        ];
        for (int t = 0; t < 62; t++)
        {
            (double a, double b, double c, double outside) = (rows[t][0], rows[t][1], rows[t][2], 0.1 * Weather(t)[0]);
            rows.Add([
                0.9 * a + 0.1 * (b - a) + 0.5 * Heaters(t)[0] + outside,
                0.9 * b + 0.1 * (a - b) + 0.3 * (c - b) + outside,
                0.9 * c + 0.3 * (b - c) + 2 * Heaters(t)[1] + outside,
            ]);
        }

        void Write(string file, string header, int first, int count, Func<int, double[]> row) =>
            _scratch.Write(
                file,
                $"date,{header}\n"
                    + string.Concat(
                        Enumerable
                            .Range(first, count)
                            .Select(t =>
                                FormattableString.Invariant($"{new DateTime(2020, 1, 10).AddDays(t):yyyy-MM-dd},")
                                + string.Join(',', row(t).Select(value => value.ToString(CultureInfo.InvariantCulture)))
                                + "\n"
                            )
                    )
            );
        _scratch.Write("edges.csv", "source,target\nhall,den\nden,attic\n");
        Write("series.csv", "hall,den,attic", 0, 60, t => rows[t]);
        Write("heaters.csv", "hall,attic", -5, 67, Heaters);
        Write("weather.csv", "outdoor", -5, 67, Weather);
        return [.. rows];
    }
}
