namespace NetworkFilterActors.Stages;

/// <summary>What a run may still spend. Null is no limit.</summary>
internal readonly record struct Budget(long? Bytes, double? Seconds)
{
    public bool IsSet => Bytes is not null || Seconds is not null;

    /// <summary>What earlier processes of a resumed run have left.</summary>
    public static Budget Left(FitOptions options, long bytesSpent, double secondsSpent) =>
        new(options.MaxBytes - bytesSpent, options.MaxTime?.TotalSeconds - secondsSpent);

    public static void Validate(FitOptions options)
    {
        InputException.Require(options.MaxBytes is null or > 0, "max-bytes", options.MaxBytes, "above 0");
        InputException.Require(!(options.MaxTime <= TimeSpan.Zero), "max-time", options.MaxTime, "above 0");
        bool searchesForms =
            options
            is { Widen: true }
                or { ChoosesLags: true }
                or { FindsSeason: true }
                or { Season: > 0 }
                or { Trend: true }
                or { Inverse: true };
        if (searchesForms && Left(options, 0, 0).IsSet)
        {
            throw new InputException(
                "--max-bytes and --max-time cannot go with --widen, --inverse, --season, --trend or --lags auto, "
                    + "since those fit several forms of model whose costs do not compare. Use --max-iterations."
            );
        }
    }
}
