using MathNet.Numerics.Statistics;

namespace NetworkFilterActors.Prediction;

/// <summary>
/// What makes one forecast's error larger or smaller than usual. One thing is its level: counts err most at their
/// peaks, and road speeds in a jam. The other is how the node's latest forecasts have fared, since a series has calm
/// spells and rough ones.
/// </summary>
/// <param name="Means">Each node's mean over the training rows.</param>
/// <param name="Deviations">Its standard deviation there.</param>
/// <param name="Slopes">
/// For each step ahead: the share by which the spread grows as the forecast rises by one deviation.
/// </param>
/// <param name="UsualMisses">
/// Each node's mean absolute error of one step, at the mean level; null if the series has no spells.
/// </param>
internal sealed record ErrorScale(
    IReadOnlyList<double> Means,
    IReadOnlyList<double> Deviations,
    IReadOnlyList<double> Slopes,
    IReadOnlyList<double>? UsualMisses
)
{
    /// <summary>
    /// A spell is judged by so many latest errors. From 12 to 48 gave about the same interval scores on weekly counts.
    /// </summary>
    public const int SpellRows = 20;

    /// <summary>
    /// So many usual errors are counted beside them, which steadies the judgement where few are known.
    /// </summary>
    private const int PriorRows = 4;

    /// <summary>Keeps an interval from closing where a line reaches 0.</summary>
    private const double LeastFactor = 0.25;

    /// <summary>In standard errors. It is high, since errors at neighbouring nodes and times go together.</summary>
    private const double Significant = 4;

    /// <summary>A smaller error is that of a gap which was filled with its own forecast.</summary>
    private const double NoError = 1e-9;

    public bool HasEffect => UsualMisses is not null || Slopes.Any(slope => slope != 0);

    /// <summary>With no effect yet.</summary>
    public static ErrorScale Of(double[][] series)
    {
        double[][] known = Array.ConvertAll(series, node => node.Where(double.IsFinite).DefaultIfEmpty().ToArray());
        return new ErrorScale(
            Array.ConvertAll(known, node => node.Mean()),
            Array.ConvertAll(known, node => node.PopulationStandardDeviation()),
            [],
            null
        );
    }

    public double ByLevel(int step, int node, double forecast) =>
        Math.Max(LeastFactor, 1 + Slopes[step - 1] * Height(node, forecast));

    /// <summary>
    /// For each node and origin, its latest errors against its usual ones. Nothing after the origin counts.
    /// </summary>
    /// <param name="misses">The errors of one step.</param>
    /// <param name="rows">How many origins there are.</param>
    public double[][] BySpell(IEnumerable<Miss[]> misses, int rows) =>
        [.. misses.Select((own, node) => BySpell(node, own, rows))];

    /// <summary>With the slope of one more step.</summary>
    public ErrorScale WithStep(Miss[][] misses) =>
        this with
        {
            Slopes = [.. Slopes, SlopeOfSizes(misses, (node, miss) => Height(node, miss.Forecast))],
        };

    /// <summary>With spells, if large errors of one step follow large ones.</summary>
    public ErrorScale WithAnySpells(Miss[][] misses, int rows)
    {
        Miss[][] levelled =
        [
            .. misses.Select((own, node) => Array.ConvertAll(own, miss => miss with { Error = Levelled(node, miss) })),
        ];
        ErrorScale with = this with
        {
            UsualMisses = Array.ConvertAll(levelled, own => own.Select(miss => miss.Error).DefaultIfEmpty().Average()),
        };
        double[][] spells = with.BySpell(misses, rows);
        return SlopeOfSizes(levelled, (node, miss) => spells[node][miss.Origin]) > 0 ? with : this;
    }

    /// <summary>
    /// Regresses the errors' sizes, each against its node's usual one, on a cause. It gives 0 if the slope could be
    /// chance.
    /// </summary>
    private static double SlopeOfSizes(Miss[][] misses, Func<int, Miss, double> causeOf)
    {
        (double both, double causes, double sizes, long count) = (0, 0, 0, 0);
        foreach ((int node, Miss[] own) in misses.Index().Where(entry => entry.Item.Any(miss => miss.Error != 0)))
        {
            double usualSize = own.Average(miss => Math.Abs(miss.Error));
            double usualCause = own.Average(miss => causeOf(node, miss));
            foreach (Miss miss in own)
            {
                double cause = causeOf(node, miss) - usualCause;
                double size = Math.Abs(miss.Error) / usualSize - 1;
                both += cause * size;
                causes += cause * cause;
                sizes += size * size;
                count++;
            }
        }

        return Math.Abs(both) > Significant * Math.Sqrt(causes * sizes / count) ? both / causes : 0;
    }

    private double Height(int node, double forecast) =>
        Deviations[node] > 0 ? (forecast - Means[node]) / Deviations[node] : 0;

    private double Levelled(int node, Miss miss) => Math.Abs(miss.Error) / ByLevel(step: 1, node, miss.Forecast);

    private double[] BySpell(int node, Miss[] misses, int rows)
    {
        // An error is known from the row after its origin.
        double[] sizes = new double[rows];
        foreach (Miss miss in UsualMisses?[node] > 0 ? misses : [])
        {
            sizes[miss.Origin + 1] = Levelled(node, miss) / UsualMisses![node];
        }

        double[] factors = new double[rows];
        for (int origin = 0; origin < rows; origin++)
        {
            (double sum, int count) = (PriorRows, PriorRows);
            foreach (double size in sizes.AsSpan(Math.Max(0, origin + 1 - SpellRows)..(origin + 1)))
            {
                (sum, count) = size > NoError ? (sum + size, count + 1) : (sum, count);
            }

            factors[origin] = sum / count;
        }

        return factors;
    }
}

/// <summary>A forecast, the row that it was made from, and by how much the value exceeded it.</summary>
internal readonly record struct Miss(int Origin, double Forecast, double Error);
