namespace NetworkFilterActors.Actors.Faults;

/// <summary>A fault in what some nodes measure. The loader applies it, and the network never meets it.</summary>
internal abstract class OnSensor : FaultType
{
    public override string[] Keys => ["from-row", "nodes", "count", "size"];

    public override bool ChangesValues => true;

    /// <summary>What it does to a node's output: stick, or add a drift or noise of these sizes.</summary>
    public abstract (bool IsStuck, double Drift, double Noise) Effect(Fault fault);
}

internal sealed class StuckSensor : OnSensor
{
    public override string[] Keys => ["from-row", "nodes", "count"];

    public override (bool IsStuck, double Drift, double Noise) Effect(Fault fault) => (true, 0, 0);
}

internal sealed class DriftingSensor : OnSensor
{
    public override (bool IsStuck, double Drift, double Noise) Effect(Fault fault) => (false, fault.Size, 0);
}

internal sealed class NoisySensor : OnSensor
{
    public override (bool IsStuck, double Drift, double Noise) Effect(Fault fault) => (false, 0, fault.Size);
}
