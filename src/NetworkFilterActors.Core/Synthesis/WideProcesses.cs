using MathNet.Numerics.Statistics;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Synthesis;

/// <summary>Gives a drawn model the wider parts that the options ask for, and draws signals that suit it.</summary>
internal sealed class WideProcesses(CaseOptions options, SeededRandom random)
{
    /// <summary>The most that a series' filter may amplify, over all its lags.</summary>
    private const double StableGain = 0.9;
    private const int Harmonics = 2;
    private const int SettlingRows = 100;

    public FilterModel Widen(FilterModel model)
    {
        double[] PerNode(Func<double> draw) => [.. model.Graph.Nodes.Select(_ => draw())];
        model = model with
        {
            IsInverse = options.IsInverse,
            Taps = options is { IsInverse: true, Taps: null } ? InvertibleTaps(model) : model.Taps,
            EarlierTaps =
            [
                .. Enumerable.Range(1, options.Lags - 1).Select(lag => Gaussian(model.Taps.Count, 3.0 / (lag + 1))),
            ],
            Scales = options.HasScales ? PerNode(() => Math.Pow(10, random.Between(-2, 2))) : null,
        };
        double[] InUnits(int count, int node, double deviation) =>
            Gaussian(count, deviation * (model.Scales?[node] ?? 1));
        IEnumerable<int> nodes = Enumerable.Range(0, model.Graph.Nodes.Count);
        model = model with
        {
            Bias = options.HasBias ? [.. nodes.SelectMany(node => InUnits(1, node, deviation: 10))] : null,
            Offsets = options.IsSeries ? [.. nodes.SelectMany(node => InUnits(1, node, deviation: 10))] : null,
            Seasons = options.Season is { } period
                ? [new Season(period, [.. nodes.Select(node => InUnits(2 * Harmonics, node, deviation: 2))])]
                : [],
        };
        return options is { IsSeries: true, Taps: null } ? Stabilized(model) : model;
    }

    /// <summary>Gaussian. They balance for a singular filter, and have exactly the spread of a node's scale.</summary>
    public double[][] Inputs(FilterModel model)
    {
        double[][] x = [.. model.Graph.Nodes.Select(_ => Gaussian(options.Samples, 1))];
        for (int t = 0; model is { IsInverse: true, Taps: [0, ..] } && t < options.Samples; t++)
        {
            double mean = x.Average(node => node[t]);
            Array.ForEach(x, node => node[t] -= mean);
        }

        double[] Spread(double[] values, double scale)
        {
            double deviation = values.Length > 1 ? values.PopulationStandardDeviation() : 1;
            return Array.ConvertAll(values, value => value * scale / deviation);
        }

        return model.Scales is null ? x : [.. x.Zip(model.Scales, Spread)];
    }

    /// <summary>
    /// Each row is the forecast from those before, plus Gaussian noise of the size of the node's scale.
    /// </summary>
    public double[][] Series(Func<int, FilterModel> modelAt, int firstRow = 0)
    {
        FilterModel model = modelAt(0);
        int rows = SettlingRows + options.Samples;
        double[][] series = [.. model.Graph.Nodes.Select((_, node) => Gaussian(rows, model.Scales?[node] ?? 1))];
        for (int t = 1; t < rows; t++)
        {
            int from = Math.Max(0, t - model.Lags);
            double[][] next = modelAt(t - SettlingRows)
                .Forecast(Array.ConvertAll(series, node => node[from..t]), firstRow: firstRow + from - SettlingRows);
            foreach ((double[] node, double[] forecast) in series.Zip(next))
            {
                node[t] += forecast[^1];
            }
        }

        return series.All(node => Math.Abs(node[^1]) < Limits.Magnitude)
            ? Array.ConvertAll(series, node => node[SettlingRows..])
            : throw new InputException("With these taps the series grows without bound. Give smaller ones.");
    }

    private double[] Gaussian(int count, double deviation) => random.Gaussians(count, deviation);

    /// <summary>No eigenvalue of S is larger.</summary>
    private static double Radius(FilterModel model)
    {
        double[] sums = Array.ConvertAll(model.ShiftDiagonal(), Math.Abs);
        foreach ((int source, int target, double weight) in model.WeightedEdges)
        {
            sums[target] += Math.Abs(weight);
            sums[source] += model.Shift == ShiftFamily.Directed ? 0 : Math.Abs(weight);
        }

        return sums.Max();
    }

    private static FilterModel Stabilized(FilterModel model)
    {
        double radius = Radius(model);
        double gain = model.EarlierTaps.Prepend(model.Taps).Sum(taps => taps.Sum(Math.Abs));
        double[] Shrunk(IReadOnlyList<double> taps) =>
            [.. taps.Select((tap, k) => tap * StableGain / gain / Math.Pow(radius, k))];
        return model with { Taps = Shrunk(model.Taps), EarlierTaps = [.. model.EarlierTaps.Select(Shrunk)] };
    }

    /// <summary>A product of factors 1 + a S, none of which has a root in the spectrum.</summary>
    private double[] InvertibleTaps(FilterModel model)
    {
        double steepest = model.Shift == ShiftFamily.Laplacian ? 5.0 / model.Order : -0.9 / Radius(model);
        double[] taps = [1];
        for (int k = 0; k < model.Order; k++)
        {
            double slope = steepest * random.Between(0.5, 1);
            taps = [.. taps.Append(0).Zip(taps.Prepend(0), (own, lower) => own + slope * lower)];
        }

        return taps;
    }
}
