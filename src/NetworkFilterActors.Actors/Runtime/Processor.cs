using Akka.Actor;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>To a node: one of its computations is done, and what came of it can leave.</summary>
/// <param name="EndsAt">When, in true time.</param>
/// <param name="Crashes">How often the node had crashed when it began.</param>
internal sealed record Computation(double EndsAt, int Crashes) : INoSerializationVerificationNeeded
{
    public List<Action> Sends { get; } = [];
}

/// <summary>
/// The processor of one life of a node, where computing takes time. It does one computation after another. Meanwhile
/// the node's events wait, and so does all that it sends.
/// </summary>
internal sealed class Processor
{
    private readonly Queue<object> _waiting = new();

    /// <summary>The last that it has begun, until that is done.</summary>
    public Computation? Latest { get; set; }

    /// <summary>Keeps an event for later if the processor is busy, and returns whether it did.</summary>
    public bool Holds(object happening)
    {
        if (Latest is not null)
        {
            _waiting.Enqueue(happening);
        }

        return Latest is not null;
    }

    /// <summary>Null while it is busy, and once no event waits.</summary>
    public object? NextEvent() => Latest is null && _waiting.TryDequeue(out object? next) ? next : null;
}
