namespace NetworkFilterActors.Actors.Medium;

/// <summary>Counts the messages, bytes and energy of one process's actors. Any thread may call it.</summary>
internal sealed class TrafficMeter(MediumSettings settings, Clock clock)
{
    /// <summary>By sender's address + 1. Only the sender writes its entry, so no locks are needed.</summary>
    private readonly Sender[] _sent = new Sender[settings.Nodes + 1];

    /// <summary>Those of stages that their senders have left.</summary>
    private readonly long[] _stageBytes = new long[Enum.GetValues<Stage>().Length];
    private long _frames;
    private long _loaded;
    private long _crossed;

    /// <summary>All but the rounds, which no sender counts.</summary>
    public Traffic Total
    {
        get
        {
            long messages = 0;
            long bytes = 0;
            long toCoordinator = 0;
            long[] byStage = [.. _stageBytes];
            long busiest = 0;
            long observed = 0;
            for (int i = 0; i < _sent.Length; i++)
            {
                Sender sender = _sent[i];
                messages += sender.Messages;
                bytes += sender.Bytes;
                toCoordinator += sender.ToCoordinator;
                byStage[(int)sender.Stage] += sender.Bytes - sender.BytesBeforeStage;
                observed += sender.ObserverBytes;
                busiest = i > 0 ? Math.Max(busiest, sender.Bytes) : 0;
            }

            var total = new Traffic
            {
                Messages = messages,
                Bytes = bytes,
                CoordinatorBytes = toCoordinator,
                LoaderBytes = _loaded,
                ProcessBytes = _crossed,
                SetupBytes = byStage[(int)Stage.Flooding],
                Stages = StageBytes.Of(byStage),
                ObserverBytes = observed,
                BusiestNodeBytes = busiest,
            };
            return settings.Radio is null ? total : WithEnergy(total);
        }
    }

    public long BytesSentBy(int node) => _sent[node + 1].Bytes;

    public long MessagesSentBy(int node) => _sent[node + 1].Messages;

    /// <summary>Null without a radio.</summary>
    public double? JoulesOf(int node) => settings.Joules(_sent[node + 1].Bytes, _sent[node + 1].HeardBytes, clock.Now);

    /// <summary>With a radio, the bytes count only once they are <see cref="Aired"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Sent(int from, int copies, long size)
    {
        ref Sender sender = ref _sent[from + 1];
        sender.Messages += copies;
        sender.Bytes += settings.Radio is null ? copies * size : 0;
    }

    /// <summary>These bytes were for the coordinator, fixed or elected. Only that address's actor may say so.</summary>
    public void ReachedCoordinator(int address, long bytes) => _sent[address + 1].ToCoordinator += bytes;

    /// <summary>These went to the observer, beside the network.</summary>
    public void Observed(int from, long bytes) => _sent[from + 1].ObserverBytes += bytes;

    /// <summary>A node has put frames on the air.</summary>
    public void Aired(int node, long frames, long bytes)
    {
        _frames += frames;
        _sent[node + 1].Bytes += bytes;
    }

    public void Heard(int node, long bytes) => _sent[node + 1].HeardBytes += bytes;

    public void Loaded(long bytes) => Interlocked.Add(ref _loaded, bytes);

    public void Crossed(long bytes) => Interlocked.Add(ref _crossed, bytes);

    /// <summary>What an actor sends from now on belongs to this stage.</summary>
    public void Enter(int address, Stage stage)
    {
        ref Sender sender = ref _sent[address + 1];
        if (sender.Stage != stage)
        {
            Interlocked.Add(ref _stageBytes[(int)sender.Stage], sender.Bytes - sender.BytesBeforeStage);
            (sender.Stage, sender.BytesBeforeStage) = (stage, sender.Bytes);
        }
    }

    private Traffic WithEnergy(Traffic traffic)
    {
        double?[] joules = [.. Enumerable.Range(0, settings.Nodes).Select(JoulesOf)];
        return traffic with { Frames = _frames, Joules = joules.Sum(), BusiestNodeJoules = joules.Max() };
    }

    private struct Sender
    {
        public long Messages;
        public long Bytes;
        public long ToCoordinator;
        public long HeardBytes;
        public long ObserverBytes;
        public long BytesBeforeStage;
        public Stage Stage;
    }
}
