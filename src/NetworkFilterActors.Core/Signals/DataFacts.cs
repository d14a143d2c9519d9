namespace NetworkFilterActors.Signals;

/// <summary>What the loader tells the coordinator of the data. Its size does not depend on the graph.</summary>
/// <param name="Outputs">How many outputs are known among the fitted samples.</param>
/// <param name="HasGuessedInputs">Whether any sample has a missing input.</param>
/// <param name="HasMissingOutputs">Whether any has a missing output.</param>
/// <param name="HasEveryRow">No sample was dropped, so the one before is the row before.</param>
internal sealed record DataFacts(long Outputs, bool HasGuessedInputs, bool HasMissingOutputs, bool HasEveryRow)
{
    /// <summary>How many inputs are known among the fitted samples.</summary>
    public long Inputs { get; init; }

    /// <summary>False if some node has no known input at all.</summary>
    public bool IsEveryNodeMetered { get; init; } = true;

    /// <summary>Likewise for the outputs.</summary>
    public bool IsEveryOutputMetered { get; init; } = true;

    /// <summary>False if some nodes' outputs are all left out.</summary>
    public bool HasEveryOutput { get; init; } = true;

    public DataKind Kind { get; init; }

    public KnownNoise InputNoise { get; init; }

    public KnownNoise OutputNoise { get; init; }

    /// <summary>With X and Y swapped, a missing input is a missing output, and the other way round.</summary>
    public DataFacts Swapped() =>
        new(Inputs, HasGuessedInputs: HasMissingOutputs, HasMissingOutputs: HasGuessedInputs, HasEveryRow)
        {
            Inputs = Outputs,
            IsEveryNodeMetered = IsEveryOutputMetered,
            HasEveryOutput = IsEveryNodeMetered && IsEveryOutputMetered,
            InputNoise = OutputNoise,
            OutputNoise = InputNoise,
        };
}

/// <summary>What kind of data a fit is given.</summary>
internal readonly record struct DataKind(bool IsSeries, bool HasOutsideInputs);

/// <summary>Whether the nodes were told the noise in a signal.</summary>
internal enum KnownNoise
{
    No,
    Zero,
    Yes,
}
