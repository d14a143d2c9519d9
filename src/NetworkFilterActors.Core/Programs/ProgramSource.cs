namespace NetworkFilterActors.Programs;

/// <summary>A program that has been made ready for one run, in one process.</summary>
internal interface IProgramSource : IDisposable
{
    /// <summary>What to tell the user when an event gets no answer.</summary>
    string WhyHung => "If it needs longer, raise --deadline.";

    /// <summary>Since it last said that it is still at work.</summary>
    double SecondsSilent => double.PositiveInfinity;

    /// <summary>Its debugger has the terminal.</summary>
    bool IsPaused => false;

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
