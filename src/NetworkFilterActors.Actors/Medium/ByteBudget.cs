namespace NetworkFilterActors.Actors.Medium;

/// <summary>
/// Lets messages leave until the next would pass a number of bytes, and none from then on. Any thread may call it.
/// </summary>
/// <param name="most">The number of bytes.</param>
/// <param name="spent">Called at every refusal.</param>
internal sealed class ByteBudget(long most, Action spent)
{
    private long _asked;

    public bool TryTake(long bytes)
    {
        bool fits = Interlocked.Add(ref _asked, bytes) <= most;
        if (!fits)
        {
            spent();
        }

        return fits;
    }
}
