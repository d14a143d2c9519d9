using NetworkFilterActors.Actors.Medium;
using NetworkFilterActors.Graphs;
using NetworkFilterActors.Numerics;

namespace NetworkFilterActors.Actors.Links;

/// <summary>A frame that a node wants to send.</summary>
/// <param name="From">The sender.</param>
/// <param name="To">Its receiver, which acknowledges it; null for a broadcast, which goes once.</param>
/// <param name="Payload">Its bytes, without the header.</param>
internal record Frame(int From, int? To, long Payload);

/// <summary>What is above the radios: it has the frames, and learns what became of them.</summary>
internal interface IFrameSource
{
    /// <summary>The next frame of a node whose radio is free; null if it has none.</summary>
    Frame? Next(int node);

    /// <summary>A node that is no longer up sends nothing more of a frame that it had begun.</summary>
    bool IsWanted(Frame frame) => true;

    /// <summary>Whether a fault takes a frame or its acknowledgement that no collision took.</summary>
    bool Loses(Frame frame, int from, int to);

    void Received(Frame frame, int node);

    /// <summary>The frame is done with: sent, and acknowledged if it had to be, or given up.</summary>
    void Finished(Frame frame, bool hasSucceeded);
}

/// <summary>
/// Unslotted CSMA/CA of IEEE 802.15.4, frame by frame, with the standard's defaults. A radio waits a random number of
/// backoff periods and then checks the channel. If a neighbour is sending, it waits again, for up to twice as long.
/// Nodes that do not hear each other can send at once, and collide at a neighbour of both.
/// </summary>
internal sealed class CsmaAir
{
    private const int LeastExponent = 3;
    private const int MostExponent = 5;
    private const int MostBackoffs = 4;
    private const int MostPauseDoublings = 14;

    // Times, in the bytes that could be sent in them. A byte is two symbols, or 32 us at 250 kbit/s.
    private const int BackoffPeriod = 10;
    private const int ChannelCheck = 4;
    private const int Turnaround = 6;
    private const int ShortSpace = 6;
    private const int LongSpace = 20;

    /// <summary>A frame of up to so many bytes on the air is followed by only the short space.</summary>
    private const int LongestShortFrame = 24;

    private readonly Radio _radio;
    private readonly double _secondsPerByte;
    private readonly Clock _clock;
    private readonly NetworkMonitor _monitor;
    private readonly IFrameSource _source;
    private readonly Station[] _stations;
    private readonly Action<int, object> _step;

    public CsmaAir(MediumSettings settings, Topology topology, Clock clock, NetworkMonitor monitor, IFrameSource source)
    {
        (_radio, _secondsPerByte) = (settings.Radio!, 8 / settings.Bandwidth);
        (_clock, _monitor, _source) = (clock, monitor, source);
        _step = (node, step) => ((Action<Station>)step)(_stations![node]);
        Station StationOf(int node) =>
            new(node, [.. topology.Neighbours(node)], new Transceiver(settings.Bandwidth))
            {
                Random = new SeededRandom(settings.Seed, -100 - node),
            };
        _stations = [.. Enumerable.Range(0, topology.Count).Select(StationOf)];
    }

    /// <summary>About what one full frame takes on an idle channel.</summary>
    public double SecondsPerFrame =>
        _secondsPerByte * (_radio.PayloadBytes + _radio.HeaderBytes + (BackoffPeriod << LeastExponent));

    /// <summary>A node has new frames.</summary>
    public void Wake(int node)
    {
        if (!_stations[node].IsAtWork)
        {
            TakeNext(_stations[node]);
        }
    }

    /// <summary>
    /// A neighbour is sending, or was so lately that it may only be waiting for its next frame's turn.
    /// </summary>
    public bool HearsTraffic(int node) =>
        _clock.Now < _stations[node].Radio.HearsUntil + _secondsPerByte * (LongSpace + (BackoffPeriod << MostExponent));

    private void After(double bytes, Station station, Action<Station> step) =>
        _clock.After(bytes * _secondsPerByte, new Errand(_step, station.Node, step));

    private void TakeNext(Station station)
    {
        (station.Frame, station.Tries) = (_source.Next(station.Node), 0);
        station.IsAtWork = station.Frame is not null;
        if (station.IsAtWork)
        {
            BeginTry(station);
        }
    }

    private void BeginTry(Station station)
    {
        (station.Tries, station.Backoffs) = (station.Tries + 1, 0);
        BackOff(station);
    }

    private void BackOff(Station station)
    {
        int periods = station.Random.Next(1 << Math.Min(LeastExponent + station.Backoffs, MostExponent));
        After(periods * BackoffPeriod + ChannelCheck, station, EndCheck);
    }

    private void EndCheck(Station station)
    {
        if (!_source.IsWanted(station.Frame!))
        {
            Finish(station, hasSucceeded: false, space: 0);
            return;
        }

        _monitor.Meter.Heard(station.Node, ChannelCheck);
        double checkedFrom = _clock.Now - ChannelCheck * _secondsPerByte;
        if (Math.Max(station.Radio.HearsUntil, station.Radio.DeafUntil) <= checkedFrom)
        {
            Transmit(station, BytesOf(station.Frame!), EndFrame);
        }
        else if (++station.Backoffs <= MostBackoffs)
        {
            BackOff(station);
        }
        else
        {
            _monitor.FoundNoChannel();
            Finish(station, hasSucceeded: false, space: 0);
        }
    }

    /// <summary>Turns the radio round, and puts some bytes on the air.</summary>
    private void Transmit(Station station, long bytes, Action<Station> end)
    {
        if (_monitor.Budget?.TryTake(bytes) == false)
        {
            return;
        }

        _monitor.Meter.Aired(station.Node, frames: 1, bytes);
        station.Radio.TurnToSend(_clock.Now + (Turnaround + bytes) * _secondsPerByte);
        After(Turnaround, station, _ =>
        {
            double until = _clock.Now + bytes * _secondsPerByte;
            Array.ForEach(station.Neighbours, other =>
                _stations[other].Radio.FrameBegins(station.Node, _clock.Now, until)
            );
            After(bytes, station, end);
        });
    }

    private void EndFrame(Station station)
    {
        Frame frame = station.Frame!;
        List<int> receivers = Hearers(station, frame, frame.To, BytesOf(frame));
        receivers.ForEach(receiver => _source.Received(frame, receiver));
        if (frame.To is null)
        {
            Finish(station, hasSucceeded: true, SpaceAfter(frame));
        }
        else if (receivers is [var receiver])
        {
            Transmit(_stations[receiver], _radio.AcknowledgementBytes, answering =>
                EndAcknowledgement(answering, station)
            );
        }
        else
        {
            WaitInVain(station, Turnaround + _radio.AcknowledgementBytes + BackoffPeriod);
        }
    }

    private void EndAcknowledgement(Station answering, Station sender)
    {
        if (Hearers(answering, sender.Frame!, sender.Node, _radio.AcknowledgementBytes) is [])
        {
            WaitInVain(sender, BackoffPeriod);
        }
        else
        {
            Finish(sender, hasSucceeded: true, SpaceAfter(sender.Frame!));
        }
    }

    private void WaitInVain(Station station, int bytes)
    {
        _monitor.Meter.Heard(station.Node, bytes);
        After(
            bytes,
            station,
            station.Tries < _radio.Tries ? BeginTry : _ => Finish(station, hasSucceeded: false, space: 0)
        );
    }

    /// <summary>Ends a transmission at every neighbour, and returns those that it was for and that got it.</summary>
    private List<int> Hearers(Station sender, Frame frame, int? addressee, long bytes)
    {
        List<int> hearers = [];
        foreach (int neighbour in sender.Neighbours)
        {
            double survival = _stations[neighbour].Radio.FrameEnds(sender.Node, _clock.Now);
            if ((addressee ?? neighbour) != neighbour)
            {
                continue;
            }

            _monitor.Meter.Heard(neighbour, survival > 0 ? bytes : 0);
            if (survival < 1 && !_stations[neighbour].Random.Chance(survival))
            {
                _monitor.Collided();
            }
            else if (!_source.Loses(frame, sender.Node, neighbour))
            {
                hearers.Add(neighbour);
            }
        }

        return hearers;
    }

    private void Finish(Station station, bool hasSucceeded, int space)
    {
        _source.Finished(station.Frame!, hasSucceeded);
        bool isForOne = station.Frame!.To is not null;
        After(isForOne ? space + Pause(station, hasSucceeded) : space, station, TakeNext);
    }

    /// <summary>
    /// The standard's backoffs are shorter than a frame, so nodes that cannot hear each other would collide for ever.
    /// As a network stack does, a node therefore pauses after a frame that was never acknowledged, and the longer the
    /// more of those it has had.
    /// </summary>
    private double Pause(Station station, bool hasSucceeded)
    {
        station.Failures = Math.Clamp(station.Failures + (hasSucceeded ? -2 : 1), 0, MostPauseDoublings);
        return hasSucceeded ? 0 : station.Random.Between(0, 1 << station.Failures) * BytesOf(station.Frame!);
    }

    private long BytesOf(Frame frame) => frame.Payload + _radio.HeaderBytes;

    private int SpaceAfter(Frame frame) => BytesOf(frame) <= LongestShortFrame ? ShortSpace : LongSpace;

    private sealed record Station(int Node, int[] Neighbours, Transceiver Radio)
    {
        public required SeededRandom Random { get; init; }

        /// <summary>It has a frame in hand, or keeps the space after one.</summary>
        public bool IsAtWork { get; set; }

        public Frame? Frame { get; set; }

        public int Tries { get; set; }

        public int Backoffs { get; set; }

        public int Failures { get; set; }
    }
}
