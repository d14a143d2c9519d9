namespace NetworkFilterActors.Actors.Faults;

/// <summary>What an actor runs on, as far as faults can touch it. It outlasts the actor's crashes.</summary>
internal sealed class Machine
{
    /// <summary>It sends and hears nothing before then; about <see cref="double.MaxValue"/> if it is dead.</summary>
    public double DownUntil { get; private set; } = double.NegativeInfinity;

    /// <summary>How often it has crashed. What it had not sent by a crash is never sent.</summary>
    public int Crashes { get; private set; }

    public double CrashedAt { get; private set; }

    /// <summary>Whether its latest crash took its storage.</summary>
    public bool HasLostStorage { get; private set; }

    /// <summary>The first of these is what it does to the values for its neighbours.</summary>
    public Lie[] Lies { get; set; } = [];

    /// <summary>The seconds that its clock and its timers count in one true second.</summary>
    public double ClockRate { get; set; } = 1;

    public void Crash(double now, double downtime, bool takesStorage) =>
        (Crashes, CrashedAt, DownUntil, HasLostStorage) = (Crashes + 1, now, now + downtime, takesStorage);
}
