namespace NetworkFilterActors;

/// <summary>A cycle in a series.</summary>
/// <param name="Period">Its length, in rows.</param>
/// <param name="Waves">
/// For each node, the factors a1, b1, a2, b2 and so on of a_j cos(2 pi j t / period) + b_j sin(2 pi j t / period),
/// where t counts rows from the first training row.
/// </param>
public sealed record Season(double Period, IReadOnlyList<IReadOnlyList<double>> Waves);

/// <summary>A steady rise or fall in a series, which a forecast lets level off.</summary>
/// <param name="Slopes">For each node, the rise in one row.</param>
/// <param name="Damping">Each step of a forecast rises by this share of what the step before it did.</param>
public sealed record Trend(IReadOnlyList<double> Slopes, double Damping);

/// <summary>How far a model's forecasts were off on the rows that it was fitted on.</summary>
/// <param name="Spreads">For each step ahead and then each node, the root mean square error.</param>
/// <param name="Quantiles">
/// For each step ahead, the errors over their nodes' spreads at each of the <see cref="Probabilities"/>.
/// </param>
public sealed record ForecastErrors(
    IReadOnlyList<IReadOnlyList<double>> Spreads,
    IReadOnlyList<IReadOnlyList<double>> Quantiles
)
{
    /// <summary>Where the quantiles are known. Between them they are interpolated.</summary>
    public static IReadOnlyList<double> Probabilities { get; } =
    [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999];

    /// <summary>The training values were never negative, so no forecast or quantile is.</summary>
    public bool IsNonNegative { get; init; }

    /// <summary>The positions of the nodes that had no training value. They get no forecast.</summary>
    internal IReadOnlyList<int> Unobserved { get; init; } = [];

    /// <summary>Null if the errors are alike at every level and time.</summary>
    internal Prediction.ErrorScale? Scale { get; init; }
}

/// <summary>When the rows of a series are.</summary>
/// <param name="Unit">
/// What is counted: "seconds", "local seconds", "months", "numbers", or some days, as in "working days".
/// </param>
/// <param name="First">The first training row's time, in that unit.</param>
/// <param name="Step">The time from one row to the next.</param>
public sealed record SeriesClock(string Unit, double First, double Step);

/// <summary>The root mean square errors of the forecasts of one step ahead, on the held-out rows.</summary>
/// <param name="Step">How many rows ahead.</param>
/// <param name="Model">The fitted model.</param>
/// <param name="LastValue">The last value, repeated.</param>
/// <param name="NoEdges">The same model with no edges.</param>
/// <param name="FixedWeights">The same model on weights that were not fitted.</param>
/// <param name="Coverage">The share of the values within the model's 90% intervals.</param>
public sealed record StepScores(
    int Step,
    double Model,
    double LastValue,
    double NoEdges,
    double FixedWeights,
    double Coverage
);
