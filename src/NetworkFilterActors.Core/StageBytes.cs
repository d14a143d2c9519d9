namespace NetworkFilterActors;

/// <summary>The stage of a fit that a pass belongs to.</summary>
internal enum Stage : byte
{
    Descending,
    Flooding,
    Choosing,
    Checking,
    Scoring,
}

/// <summary>A coordinated fit's bytes, by what they were for.</summary>
/// <param name="Flooding">Flooding the inputs, for condensed passes.</param>
/// <param name="Choosing">Choosing the order and the shift.</param>
/// <param name="Descending">The starts and their descents, and any elections.</param>
/// <param name="Checking">Looking for outliers and noise, testing the model, and the intervals.</param>
/// <param name="Scoring">Scaling the weights, and scoring the model and its baselines.</param>
public readonly record struct StageBytes(long Flooding, long Choosing, long Descending, long Checking, long Scoring)
{
    internal static StageBytes Of(ReadOnlySpan<long> byStage) =>
        new(
            byStage[(int)Stage.Flooding],
            byStage[(int)Stage.Choosing],
            byStage[(int)Stage.Descending],
            byStage[(int)Stage.Checking],
            byStage[(int)Stage.Scoring]
        );

    /// <summary>In the order of <see cref="Stage"/>.</summary>
    internal long[] ByStage() => [Descending, Flooding, Choosing, Checking, Scoring];

    internal StageBytes Plus(StageBytes other) => Of([.. ByStage().Zip(other.ByStage(), (a, b) => a + b)]);
}
