using NetworkFilterActors.Actors.Hosting;
using NetworkFilterActors.Actors.Medium;

namespace NetworkFilterActors.Actors.Runtime;

/// <summary>A node's actor. It takes no event while it is computing.</summary>
internal abstract class HostedActor : BundledActor
{
    private readonly int _address;
    private readonly Processor? _processor;

    protected HostedActor(int address, Link link)
    {
        (_address, Link, _processor) = (address, link, link.ProcessorOf(address));
        Gate = _processor is null ? null : TakeInTurn;
    }

    protected Link Link { get; }

    /// <summary>A crash ends the computation. The events that had waited for it reach the next life.</summary>
    protected override void PreRestart(Exception reason, object message)
    {
        _processor?.Latest = null;
        while (_processor?.NextEvent() is { } waiting)
        {
            Link.Tell(_address, waiting);
        }

        base.PreRestart(reason, message);
    }

    private void TakeInTurn(object happening)
    {
        if (happening is Computation done)
        {
            Link.Finish(_address, done);
            while (_processor!.NextEvent() is { } waiting)
            {
                Handle(waiting);
            }
        }
        else if ((happening is Message sent && sent.Is(Handling.OutOfBand)) || !_processor!.Holds(happening))
        {
            Handle(happening);
        }
    }
}
