using NetworkFilterActors.Engines;

namespace NetworkFilterActors.Actors.Protocol;

/// <summary>
/// What outlives a coordinator's crash: the job, the counter that must never run backward, and the outcome.
/// </summary>
internal sealed class RunContext(Job job, Routes routes, Timeouts timeouts)
{
    public Job Job => job;

    public Routes Routes => routes;

    public Timeouts Timeouts => timeouts;

    public int Epoch { get; set; }

    public TaskCompletionSource<FitResult> Outcome { get; } = new();

    /// <summary>Ends the run, unless it has ended.</summary>
    public void Fail(Exception failure) => Outcome.TrySetException(failure);

    public CancellationTokenRegistration CancelOn(CancellationToken cancellation) =>
        cancellation.Register(() => Outcome.TrySetCanceled(cancellation));
}
