namespace NetworkFilterActors.Signals;

/// <summary>What the loader tells the coordinator of the data. Its size does not depend on the graph.</summary>
/// <param name="Outputs">How many outputs are known among the fitted samples.</param>
/// <param name="HasGuessedInputs">Whether any sample has a missing input.</param>
/// <param name="HasMissingOutputs">Whether any has a missing output.</param>
/// <param name="HasEveryRow">No sample was dropped, so the one before is the row before.</param>
internal sealed record DataFacts(long Outputs, bool HasGuessedInputs, bool HasMissingOutputs, bool HasEveryRow)
{
    public KnownNoise InputNoise { get; init; }

    public KnownNoise OutputNoise { get; init; }
}

/// <summary>Whether the nodes were told the noise in a signal.</summary>
internal enum KnownNoise
{
    No,
    Zero,
    Yes,
}
