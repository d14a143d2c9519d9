namespace NetworkFilterActors.Stages;

/// <summary>What a run may still spend. Null is no limit.</summary>
internal readonly record struct Budget(long? Bytes, double? Seconds)
{
    /// <summary>What earlier processes of a resumed run have left.</summary>
    public static Budget Left(FitOptions options, long bytesSpent, double secondsSpent) =>
        new(options.MaxBytes - bytesSpent, options.MaxTime?.TotalSeconds - secondsSpent);
}
