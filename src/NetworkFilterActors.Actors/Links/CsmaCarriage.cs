using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>
/// The cost of collecting on a contended channel, which no formula gives. It is simulated on the same radios, with
/// fewer frames if there are very many, and scaled.
/// </summary>
internal sealed class CsmaCarriage(MediumSettings settings) : Carriage
{
    /// <summary>Keeps the pricing to about a second: the most frames times hops that are simulated.</summary>
    private const long MostHops = 100_000;

    private (long Frames, CollectingCost Cost)? _latest;

    public override CollectingCost Collect(Topology topology, long bytesPerNode)
    {
        long hopsPerFrame = Math.Max(1, Forwarded(topology, 1).Sum());
        long frames = Math.Clamp(MostHops / hopsPerFrame, 1, Math.Max(1, settings.Radio!.FramesOf(bytesPerNode)));
        _latest = _latest?.Frames == frames ? _latest : (frames, new Trial(settings, topology, frames).Run());

        CollectingCost tried = _latest.Value.Cost;
        double Scaled(double cost) => cost * bytesPerNode / (frames * settings.Radio.PayloadBytes);
        return new CollectingCost(Array.ConvertAll(tried.Bytes, Scaled), Array.ConvertAll(tried.Joules!, Scaled));
    }

    /// <summary>
    /// Each node sends its parent what it holds. As in a fit, a frame is sent again until it has arrived.
    /// </summary>
    private sealed class Trial : IFrameSource
    {
        /// <summary>A link that delivers nothing has no finite price.</summary>
        private const double LeastDelivery = 0.01;

        private readonly MediumSettings _settings;
        private readonly Topology _topology;
        private readonly VirtualClock _clock = new();
        private readonly NetworkMonitor _monitor;
        private readonly CsmaAir _air;
        private readonly SeededRandom _random;
        private readonly long[] _held;
        private readonly Frame?[] _lastArrived;

        public Trial(MediumSettings settings, Topology topology, long frames)
        {
            (_settings, _topology, _random) = (settings, topology, new SeededRandom(settings.Seed, -8));
            _monitor = new NetworkMonitor(settings, _clock, topology.Name);
            _air = new CsmaAir(settings, topology, _clock, _monitor, this);
            _held = [.. Enumerable.Repeat(frames, topology.Count)];
            _lastArrived = new Frame?[topology.Count];
        }

        public CollectingCost Run()
        {
            int[] nodes = [.. Enumerable.Range(0, _topology.Count)];
            Array.ForEach(nodes, _air.Wake);
            while (_clock.RunNext()) { }

            return new CollectingCost(
                Array.ConvertAll(nodes, node => (double)_monitor.Meter.BytesSentBy(node)),
                Array.ConvertAll(nodes, node => _monitor.Meter.JoulesOf(node)!.Value)
            );
        }

        public Frame? Next(int node) =>
            _held[node] > 0 && _topology.Parent[node] is not Topology.NoParent and var parent
                ? new Frame(node, parent, _settings.Radio!.PayloadBytes)
                : null;

        public bool Loses(Frame frame, int from, int to) =>
            !_random.Chance(Math.Max(LeastDelivery, _settings.MeanDelivery(from, to)));

        /// <summary>A copy comes when an acknowledgement was lost.</summary>
        public void Received(Frame frame, int node)
        {
            if (!ReferenceEquals(_lastArrived[frame.From], frame))
            {
                _lastArrived[frame.From] = frame;
                _held[frame.From]--;
                _held[node]++;
                _air.Wake(node);
            }
        }

        public void Finished(Frame frame, bool hasSucceeded) { }
    }
}
