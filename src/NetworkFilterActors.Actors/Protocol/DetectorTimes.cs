namespace NetworkFilterActors.Actors.Protocol;

/// <summary>How an actor tells that another has fallen silent. Times are in seconds.</summary>
/// <param name="LeastWait">See <see cref="WaitLimits.Resend"/>.</param>
/// <param name="Round">When a stall counts as a new round.</param>
/// <param name="Deadline">When a suspect is written off.</param>
/// <param name="LongestSuspense">The longest that it may take to suspect one. It knows nothing of the faults.</param>
internal sealed record DetectorTimes(double LeastWait, double Round, double Deadline, double LongestSuspense)
{
    /// <summary>
    /// One silence may have to pass before a second is noticed, so a run that can survive them waits this long.
    /// </summary>
    public double LongestRecovery => 3 * Deadline;
}
