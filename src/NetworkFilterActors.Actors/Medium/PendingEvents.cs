namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// Counts one process's starts, timers and copies of messages as they arise, and as they are handled or lost. When the
/// two sums over all processes are equal, nothing is left to happen.
/// </summary>
/// <param name="onSettled">Told how many are settled, each time one is.</param>
internal sealed class PendingEvents(Action<long> onSettled)
{
    private long _created;
    private long _settled;

    public long Created => Volatile.Read(ref _created);

    public long Settled => Volatile.Read(ref _settled);

    public void Create(int count = 1) => Interlocked.Add(ref _created, count);

    public void Settle() => onSettled(Interlocked.Increment(ref _settled));
}
