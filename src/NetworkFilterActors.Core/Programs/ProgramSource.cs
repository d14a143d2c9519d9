namespace NetworkFilterActors.Programs;

/// <summary>A program that has been made ready for one run, in one process.</summary>
internal interface IProgramSource : IDisposable
{
    NodeProgram Create();

    /// <summary>No event follows. It throws if the program's last deeds were wrong.</summary>
    void Finish();
}

internal sealed class InProcessSource(Func<NodeProgram> create) : IProgramSource
{
    public NodeProgram Create() => create();

    public void Finish() { }

    public void Dispose() { }
}
